#include "despeckleDicomPixels.h"

#include "despeckleDicomVendorVolumes.h"
#include "despeckleDicomDigest.h"
#include "despeckleDicomLoad.h"
#include "despeckleDicomSyntax.h"
#include "despeckleDicomTags.h"
#include "despeckleVideoReader.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcpixel.h>
#include <dcmtk/dcmdata/dcpixseq.h>
#include <dcmtk/dcmdata/dcpxitem.h>

#include <cstring>
#include <numeric>

namespace despeckle::dicom
{
namespace
{
[[noreturn]] void
Fail(const std::string & cause)
{
  throw std::runtime_error(cause);
}

unsigned
WholeNumberOf(DcmItem & dataset, const DcmTagKey & tag, unsigned highest, std::optional<unsigned> absent = std::nullopt)
{
  const std::optional<double> value = NumberOf(&dataset, tag);
  const std::string           name = DcmTag(tag).getTagName();
  if (!value && !absent)
  {
    Fail(name + " is missing");
  }
  if (value && (*value < 0 || *value > highest))
  {
    Fail(name + " is " + TextOf(&dataset, tag) + ", outside the limit of 0 to " + std::to_string(highest));
  }
  return value ? static_cast<unsigned>(*value) : *absent;
}

SampleLayout
ReadLayout(DcmItem & dataset, Codec codec)
{
  using Colour = SampleLayout::Colour;
  SampleLayout  layout;
  FrameFormat & format = layout.format;
  format.width = WholeNumberOf(dataset, DCM_Columns, LongestSide);
  format.height = WholeNumberOf(dataset, DCM_Rows, LongestSide);
  if (format.PixelCount() == 0 || format.PixelCount() > MostPixelsPerFrame)
  {
    Fail("a frame has " + std::to_string(format.PixelCount()) + " pixels, outside the limit of 1 to " +
         std::to_string(MostPixelsPerFrame));
  }
  format.channels = WholeNumberOf(dataset, DCM_SamplesPerPixel, 4, 1);
  if (codec == Codec::Video)
  {
    // FFmpeg hands out 8-bit grey or RGB, whatever the stream holds.
    format.channels = format.channels == 1 ? 1 : 3;
    layout.colour = format.channels == 1 ? Colour::Grey : Colour::Rgb;
    return layout;
  }
  format.bitsAllocated = WholeNumberOf(dataset, DCM_BitsAllocated, 64);
  format.bitsStored = WholeNumberOf(dataset, DCM_BitsStored, format.bitsAllocated, format.bitsAllocated);
  format.isSigned = format.channels == 1 && WholeNumberOf(dataset, DCM_PixelRepresentation, 1, 0) == 1;
  if (format.bitsStored == 0 || (format.bitsAllocated != 8 && (format.bitsAllocated != 16 || format.channels != 1)))
  {
    Fail("its samples have " + std::to_string(format.bitsStored) + " of " + std::to_string(format.bitsAllocated) +
         " bits; grey may have 8 or 16, and colour 8");
  }
  const unsigned highBit = WholeNumberOf(dataset, DCM_HighBit, 0xFFFF, 0);
  layout.highBit = highBit >= format.bitsStored && highBit < format.bitsAllocated ? highBit : format.bitsStored - 1;

  // JPEG 2000 and JPEG XL decode their own transforms to RGB.
  static const std::map<std::string, Colour> colours{ { "MONOCHROME2", Colour::Grey },
                                                      { "MONOCHROME1", Colour::InvertedGrey },
                                                      { "PALETTE COLOR", Colour::Palette },
                                                      { "RGB", Colour::Rgb },
                                                      { "YBR_RCT", Colour::Rgb },
                                                      { "YBR_ICT", Colour::Rgb },
                                                      { "XYB", Colour::Rgb },
                                                      { "YBR_FULL", Colour::YbrFull },
                                                      { "YBR_FULL_422", Colour::YbrFull },
                                                      { "YBR_PARTIAL_422", Colour::YbrPartial } };
  const std::string                          stated = TextOf(&dataset, DCM_PhotometricInterpretation);
  const std::string photometric = stated.empty() && CartesianOf(dataset) ? "MONOCHROME2" : stated;
  const auto        found = colours.find(photometric);
  if (found == colours.end() || format.channels != (found->second >= Colour::Rgb ? 3U : 1U))
  {
    Fail("its colour model, \"" + photometric + "\" with " + std::to_string(format.channels) +
         " samples a pixel, cannot be read");
  }
  layout.colour = found->second;
  if (codec == Codec::None && photometric.find("422") != std::string::npos && format.PixelCount() > 1)
  {
    layout.order = SampleLayout::Order::PairsSharingChroma;
  }
  else if (format.channels == 3 && NumberOf(&dataset, DCM_PlanarConfiguration) == 1)
  {
    layout.order = SampleLayout::Order::ByPlane;
  }
  return layout;
}

Codec
CodecOf(DcmFileFormat & file)
{
  const E_TransferSyntax syntax = file.getDataset()->getOriginalXfer();
  switch (syntax)
  {
    case EXS_RLELossless:
      return Codec::Rle;
    case EXS_JPEGProcess1:
    case EXS_JPEGProcess2_4:
    case EXS_JPEGProcess6_8:
    case EXS_JPEGProcess10_12:
    case EXS_JPEGProcess14:
    case EXS_JPEGProcess14SV1:
      return Codec::Jpeg;
    case EXS_JPEGLSLossless:
    case EXS_JPEGLSLossy:
      return Codec::JpegLs;
    case EXS_JPEG2000LosslessOnly:
    case EXS_JPEG2000:
      return IsJpegXl(TextOf(file.getMetaInfo(), DCM_TransferSyntaxUID)) ? Codec::JpegXl : Codec::Jpeg2000;
    default:
      break;
  }
  if (syntax >= EXS_MPEG2MainProfileAtMainLevel && syntax <= EXS_HEVCMain10ProfileLevel5_1)
  {
    return Codec::Video;
  }
  const std::string uid = TextOf(file.getMetaInfo(), DCM_TransferSyntaxUID);
  if (!IsEncapsulated(syntax) && (uid.empty() || DcmXfer(uid.c_str()).getXfer() != EXS_Unknown))
  {
    return Codec::None;
  }
  Fail("its pixels are encoded as " + EncodingName(uid) + ", which cannot be read; export it as JPEG or uncompressed");
}

/** By the first eight bytes of a fragment. */
bool
StartsFrame(Codec codec, const std::string & start)
{
  switch (codec)
  {
    case Codec::Rle:
      // Its number of segments, and the offset of the first, which is 64.
      return start.size() == 8 && start.substr(1) == std::string("\0\0\0@\0\0\0", 7);
    case Codec::Jpeg2000:
      return start.rfind("\xFF\x4F\xFF\x51", 0) == 0 || start.rfind("jP  ") == 4;
    case Codec::JpegXl:
      return start.rfind("\xFF\x0A", 0) == 0 || start.rfind("JXL ") == 4;
    default:
      return start.rfind("\xFF\xD8\xFF", 0) == 0;
  }
}

unsigned
FrameCountOf(DcmItem & dataset)
{
  const std::optional<Cartesian> cartesian = CartesianOf(dataset);
  const unsigned                 slices = cartesian ? cartesian->slices : 1;
  return slices * std::max(WholeNumberOf(dataset, DCM_NumberOfFrames, MostFrames / slices, 1), 1U);
}
} // namespace

Pixels::Pixels(DcmFileFormat & file, DcmItem & dataset)
  : m_Codec(CodecOf(file))
  , m_Layout(ReadLayout(dataset, m_Codec))
  , m_FrameCount(FrameCountOf(dataset))
{
  if (dataset.findAndGetElement(DCM_PixelData, m_Element).bad())
  {
    Fail("it has no pixels, so it may be truncated");
  }
  if (m_Layout.colour == SampleLayout::Colour::Palette)
  {
    m_Palette.emplace(dataset, m_Layout.format.isSigned);
  }
  if (auto * pixelData = dynamic_cast<DcmPixelData *>(m_Element); pixelData != nullptr && m_Codec != Codec::None)
  {
    FindFragments(*pixelData, file.getDataset()->getOriginalXfer());
    // A header that promises huge frames must show one, before memory is taken for several.
    if (const std::size_t bytes = m_Layout.FrameFormatOf().ByteCount(); bytes > std::size_t{ 16 } << 20U)
    {
      Read(0, UntouchedBytes(bytes).get());
    }
    return;
  }
  RequireDeclaredLength();
}

void
Pixels::RequireDeclaredLength()
{
  const std::size_t length = m_Element->getLengthField() == DCM_UndefinedLength ? 0 : m_Element->getLengthField();
  // A converter that decompresses JPEG may leave the 4:2:2 label on full-size colours.
  if (m_Layout.order == SampleLayout::Order::PairsSharingChroma && length >= m_Layout.format.ByteCount() * m_FrameCount)
  {
    m_Layout.order = SampleLayout::Order::ByPixel;
  }
  const std::size_t declared = m_Layout.ByteCount() * m_FrameCount;
  const std::string counts = std::to_string(length) + " bytes of " + std::to_string(declared);
  if (m_Codec != Codec::None || length < declared)
  {
    Fail("its pixels are truncated: " + counts);
  }
  // Less than a row or a column cannot come from a wrong size, and some scanners fill up to a whole block.
  const FrameFormat & format = m_Layout.format;
  const auto          isFilling = [&] {
    Bytes rest(length - declared);
    ReadPart(*m_Element, declared, rest.size(), rest.data());
    return std::all_of(rest.begin(), rest.end(), [](std::uint8_t byte) { return byte == 0; });
  };
  const bool fitsWider = length % (std::size_t{ format.height } * m_FrameCount) <= 1;
  if (length - declared >= std::max(std::min(format.width, format.height), 2U) &&
      (length - declared >= m_Layout.ByteCount() || fitsWider || !isFilling()))
  {
    Fail("it has more pixels than it declares: " + counts);
  }
}

void
Pixels::FindFragments(DcmPixelData & pixelData, E_TransferSyntax syntax)
{
  DcmPixelSequence * sequence = nullptr;
  if (pixelData.getEncapsulatedRepresentation(syntax, nullptr, sequence).bad() || sequence->card() < 2)
  {
    Fail("its compressed pixels are missing");
  }
  DcmObject * table = sequence->nextInContainer(nullptr);
  for (DcmObject * item = sequence->nextInContainer(table); item != nullptr; item = sequence->nextInContainer(item))
  {
    m_Fragments.push_back(static_cast<DcmPixelItem *>(item));
    m_CompressedBytes += item->getLengthField();
  }
  if (m_Codec == Codec::Video)
  {
    return;
  }
  m_Starts.resize(m_FrameCount);
  std::iota(m_Starts.begin(), m_Starts.end(), 0);
  if (m_FrameCount != m_Fragments.size())
  {
    // The table would hide frames that follow the last one declared.
    const std::vector<std::size_t> marked = StartsByMarker();
    const std::vector<std::size_t> listed = StartsByOffsetTable(*static_cast<DcmPixelItem *>(table));
    m_Starts = listed.size() == m_FrameCount && marked.size() <= m_FrameCount ? listed : marked;
  }
  if (m_Starts.size() != m_FrameCount)
  {
    Fail("it holds " + std::to_string(m_Starts.size()) + " compressed frames, but NumberOfFrames is " +
         std::to_string(m_FrameCount));
  }
  m_Starts.push_back(m_Fragments.size());
}

std::vector<std::size_t>
Pixels::StartsByOffsetTable(DcmPixelItem & table) const
{
  std::vector<std::size_t> starts;
  if (table.getLengthField() != 4 * m_FrameCount)
  {
    return starts;
  }
  std::vector<std::uint32_t> offsets(m_FrameCount);
  ReadPart(table, 0, 4 * offsets.size(), offsets.data());
  constexpr std::size_t itemHeaderBytes = 8;
  std::size_t           offset = 0;
  for (std::size_t fragment = 0; fragment < m_Fragments.size() && starts.size() < m_FrameCount; ++fragment)
  {
    if (offset == offsets[starts.size()])
    {
      starts.push_back(fragment);
    }
    offset += itemHeaderBytes + m_Fragments[fragment]->getLengthField();
  }
  return starts;
}

std::vector<std::size_t>
Pixels::StartsByMarker() const
{
  std::vector<std::size_t> starts{ 0 };
  for (std::size_t fragment = 1; fragment < m_Fragments.size(); ++fragment)
  {
    std::string start(std::min<std::size_t>(8, m_Fragments[fragment]->getLengthField()), '\0');
    ReadPart(*m_Fragments[fragment], 0, start.size(), start.data());
    if (StartsFrame(m_Codec, start))
    {
      starts.push_back(fragment);
    }
  }
  return starts;
}

double
Pixels::Ratio() const
{
  return static_cast<double>(m_Layout.format.ByteCount() * m_FrameCount) /
         static_cast<double>(std::max<std::size_t>(m_CompressedBytes, 1));
}

void
Pixels::ReadPart(DcmElement & element, std::size_t offset, std::size_t count, void * bytes) const
{
  const std::lock_guard lock(m_Mutex);
  if (count > 0)
  {
    Check(element.getPartialValue(
            bytes, static_cast<Uint32>(offset), static_cast<Uint32>(count), nullptr, EBO_LittleEndian),
          "its pixels cannot be read");
  }
}

void
Pixels::ReadVideoFrame(unsigned frame, std::uint8_t * result) const
{
  const std::lock_guard lock(m_VideoMutex);
  const FrameFormat &   format = m_Layout.format;
  if (!m_Video)
  {
    const HeldFile stream;
    for (DcmElement * fragment : m_Fragments)
    {
      constexpr std::size_t pieceBytes = 1U << 20U;
      for (std::size_t offset = 0; offset < fragment->getLengthField(); offset += pieceBytes)
      {
        std::string piece(std::min(pieceBytes, fragment->getLengthField() - offset), '\0');
        ReadPart(*fragment, offset, piece.size(), piece.data());
        if (!stream.Append(piece))
        {
          Fail("there is no room for its video in the folder for temporary files");
        }
      }
    }
    m_Video = OpenVideo(stream);
  }
  const despeckle::Layout & found = m_Video->layout;
  const Index               declared{ format.width, format.height, m_FrameCount };
  if (found.StackSize() != declared || found.channels > format.channels || found.type != SampleType::UInt8)
  {
    Fail("its video is " + SizeText(found.StackSize()) + (found.channels > 1 ? " in colour" : " in grey") +
         ", but the header says " + SizeText(declared) + (format.channels > 1 ? " in colour" : " in grey"));
  }
  PixelBuffer          room;
  const std::uint8_t * pixels = m_Video->read(frame, found.Whole().box, room).first;
  for (std::size_t k = 0; k < format.ByteCount(); ++k)
  {
    result[k] = pixels[found.channels == format.channels ? k : k / 3];
  }
  m_VideoDigests[frame] = Digest().Add(result, format.ByteCount()).Hex();
}

Bytes
Pixels::ReadStream(unsigned frame) const
{
  Bytes stream;
  for (std::size_t fragment = m_Starts[frame]; fragment < m_Starts[frame + 1]; ++fragment)
  {
    const std::size_t before = stream.size();
    stream.resize(before + m_Fragments[fragment]->getLengthField());
    ReadPart(*m_Fragments[fragment], 0, stream.size() - before, stream.data() + before);
  }
  return stream;
}

Bytes
Pixels::ReadSamples(unsigned frame, SampleLayout & layout) const
{
  layout = m_Layout;
  if (m_Codec != Codec::None)
  {
    return Decode(m_Codec, ReadStream(frame), layout);
  }
  Bytes samples(layout.ByteCount());
  ReadPart(*m_Element, frame * samples.size(), samples.size(), samples.data());
  return samples;
}

void
Pixels::Read(unsigned frame, void * result) const
{
  if (m_Codec == Codec::Video)
  {
    ReadVideoFrame(frame, static_cast<std::uint8_t *>(result));
    return;
  }
  SampleLayout layout;
  const Bytes  samples = ReadSamples(frame, layout);
  ToFrame(samples.data(), layout, GetPalette(), result);
}

bool
Pixels::Holds(unsigned frame, const void * pixels) const
{
  const std::size_t count = m_Layout.FrameFormatOf().ByteCount();
  if (const std::lock_guard lock(m_VideoMutex); m_VideoDigests.count(frame) > 0)
  {
    return m_VideoDigests[frame] == Digest().Add(pixels, count).Hex();
  }
  Bytes own(count);
  Read(frame, own.data());
  return std::memcmp(own.data(), pixels, count) == 0;
}
} // namespace despeckle::dicom
