#include "despeckleDicomWriter.h"

#include "despeckleDicomDerivation.h"
#include "despeckleDicomPixels.h"
#include "despeckleDicomSynthesis.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcwcache.h>

namespace despeckle::dicom
{
namespace
{
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "Samples and lengths are read and written as they lie in memory.");

constexpr std::uint32_t PixelDataTag = 0x7FE00010;
constexpr std::uint32_t ItemTag = 0xFFFEE000;
constexpr std::uint32_t SequenceEndTag = 0xFFFEE0DD;

E_TransferSyntax
SyntaxOf(Compression compression)
{
  if (compression == Compression::None)
  {
    return EXS_LittleEndianExplicit;
  }
  return compression == Compression::Rle ? EXS_RLELossless : EXS_JPEGLSLossless;
}

void
Serialize(DcmObject & object, E_TransferSyntax syntax, const Writer::Sink & sink)
{
  Bytes                 buffer(std::size_t{ 1 } << 16U);
  DcmOutputBufferStream stream(buffer.data(), static_cast<offile_off_t>(buffer.size()));
  DcmWriteCache         cache;
  object.transferInit();
  OFCondition result = EC_StreamNotifyClient;
  while (result == EC_StreamNotifyClient)
  {
    result = object.write(stream, syntax, EET_ExplicitLength, &cache);
    void *       bytes = nullptr;
    offile_off_t count = 0;
    stream.flushBuffer(bytes, count);
    sink(bytes, static_cast<std::size_t>(count));
  }
  object.transferEnd();
  Check(result, "the header cannot be written");
}

void
DescribePixels(DcmItem & dataset, const FrameFormat & format, bool inverted)
{
  const auto put = [&](const DcmTagKey & tag, unsigned value) {
    dataset.putAndInsertUint16(tag, static_cast<Uint16>(value));
  };
  dataset.putAndInsertString(DCM_PhotometricInterpretation,
                             format.channels == 3 ? "RGB" : (inverted ? "MONOCHROME1" : "MONOCHROME2"));
  put(DCM_SamplesPerPixel, format.channels);
  put(DCM_Columns, format.width);
  put(DCM_Rows, format.height);
  put(DCM_BitsAllocated, format.bitsAllocated);
  put(DCM_BitsStored, format.bitsStored);
  put(DCM_HighBit, format.bitsStored - 1);
  put(DCM_PixelRepresentation, format.isSigned ? 1 : 0);
  if (format.channels == 3)
  {
    put(DCM_PlanarConfiguration, 0);
  }
  else
  {
    dataset.findAndDeleteElement(DCM_PlanarConfiguration);
  }
}
} // namespace

Writer::Writer(File & source, const Derivation & derivation, Compression compression, Sink sink)
  : m_Format(source.GetHeader().format)
  , m_Inverted(source.m_Pixels->Layout().colour == SampleLayout::Colour::InvertedGrey)
  , m_FrameCount(source.m_Header.frameCount)
  , m_Compression(compression)
  , m_Sink(std::move(sink))
  , m_Trailer(std::make_unique<DcmDataset>())
  , m_Source(source.GetStamp())
{
  if (source.m_Header.isCartesian && compression != Compression::None)
  {
    throw std::runtime_error("Philips's Cartesian volumes have no compressed form");
  }
  DcmFileFormat file;
  DcmDataset &  original = *source.m_File->getDataset();
  for (DcmObject * element = original.nextInContainer(nullptr); element != nullptr;
       element = original.nextInContainer(element))
  {
    // Pixels nested in a private sequence, such as a thumbnail, may be compressed in a way that this file is not.
    if (DescribesResult(element->getTag()) && element->canWriteXfer(SyntaxOf(compression), original.getOriginalXfer()))
    {
      (element->getTag() < DCM_PixelData ? *file.getDataset() : *m_Trailer)
        .insert(static_cast<DcmElement *>(element->clone()));
    }
  }
  m_Trailer->computeGroupLengthAndPadding(EGL_withoutGL);
  MarkAsDerived(*file.getDataset(), source.m_Identity, derivation);
  if (source.m_Header.lossy)
  {
    RecordLoss(*file.getDataset(), *source.m_File, *source.m_Pixels);
  }
  if (source.m_Pixels->Layout().colour == SampleLayout::Colour::Palette)
  {
    ForgetPalette(*file.getDataset());
  }
  WriteHeader(file);
}

Writer::Writer(const Synthesis & synthesis, Compression compression, Sink sink)
  : m_Format(synthesis.format)
  , m_FrameCount(synthesis.frameCount)
  , m_Compression(compression)
  , m_Sink(std::move(sink))
  , m_Trailer(std::make_unique<DcmDataset>())
{
  DcmFileFormat file;
  DescribeSynthesis(*file.getDataset(), synthesis);
  WriteHeader(file);
}

Writer::~Writer() = default;

void
Writer::WriteHeader(DcmFileFormat & file)
{
  const std::size_t length = m_Format.ByteCount() * m_FrameCount;
  if (m_Compression == Compression::None && length >= DCM_UndefinedLength - 1)
  {
    throw std::runtime_error("uncompressed, its pixels would pass DICOM's limit of 4 GiB; ask for RLE or JPEG-LS");
  }
  DescribePixels(*file.getDataset(), m_Format, m_Inverted);
  file.getDataset()->computeGroupLengthAndPadding(EGL_withoutGL);
  Serialize(file, SyntaxOf(m_Compression), m_Sink);
  if (m_Compression == Compression::None)
  {
    WriteElementStart(
      PixelDataTag, m_Format.bitsAllocated == 16 ? "OW" : "OB", static_cast<std::uint32_t>(length + length % 2));
  }
  else
  {
    // Each frame is one fragment, so the offset table may be empty.
    WriteElementStart(PixelDataTag, "OB", DCM_UndefinedLength);
    WriteElementStart(ItemTag, nullptr, 0);
  }
}

void
Writer::WriteElementStart(std::uint32_t tag, const char * representation, std::uint32_t length)
{
  const std::array<std::uint16_t, 2> groupAndElement{ static_cast<std::uint16_t>(tag >> 16U),
                                                      static_cast<std::uint16_t>(tag) };
  m_Sink(groupAndElement.data(), sizeof groupAndElement);
  if (representation != nullptr)
  {
    m_Sink(std::array<char, 4>{ representation[0], representation[1], 0, 0 }.data(), 4);
  }
  m_Sink(&length, sizeof length);
}

Bytes
Writer::Encode(const void * frame) const
{
  Bytes samples = ToSamples(frame, m_Format, m_Inverted);
  if (m_Compression == Compression::None)
  {
    return samples;
  }
  return dicom::Encode(m_Compression == Compression::Rle ? Codec::Rle : Codec::JpegLs, std::move(samples), m_Format);
}

void
Writer::Append(const Bytes & encoded)
{
  if (m_Compression != Compression::None)
  {
    WriteElementStart(ItemTag, nullptr, static_cast<std::uint32_t>(encoded.size()));
  }
  m_Sink(encoded.data(), encoded.size());
  if (++m_Written < m_FrameCount)
  {
    return;
  }
  if (m_Compression != Compression::None)
  {
    WriteElementStart(SequenceEndTag, nullptr, 0);
  }
  else
  {
    m_Sink("", m_Format.ByteCount() * m_FrameCount % 2);
  }
  Serialize(*m_Trailer, SyntaxOf(m_Compression), m_Sink);
  if (m_Source)
  {
    m_Source->RequireUnchanged();
  }
}
} // namespace despeckle::dicom
