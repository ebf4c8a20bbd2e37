#include "despeckleDicomWriter.h"

#include "despeckleByteRange.h"
#include "despeckleDicomDerivation.h"
#include "despeckleDicomDigest.h"
#include "despeckleDicomEncoder.h"
#include "despeckleDicomPixelModule.h"
#include "despeckleDicomPrivateData.h"
#include "despeckleDicomSynthesis.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcmetinf.h>

namespace despeckle::dicom
{
namespace
{
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "Samples and lengths are read and written as they lie in memory.");

/** Returns the count of bytes. */
std::size_t
Write(DcmObject & object, E_TransferSyntax syntax, StagedOutput & output)
{
  std::size_t written = 0;
  Serialize(object, syntax, [&](const void * bytes, std::size_t count) {
    output.Write(bytes, count);
    written += count;
  });
  return written;
}

void
StartElement(const DcmTagKey & tag, const char * representation, std::size_t length, StagedOutput & output)
{
  const std::array groupAndElement{ tag.getGroup(), tag.getElement() };
  output.Write(groupAndElement.data(), sizeof groupAndElement);
  if (representation != nullptr)
  {
    output.Write(std::array<char, 4>{ representation[0], representation[1], 0, 0 }.data(), 4);
  }
  const auto field = static_cast<std::uint32_t>(length);
  output.Write(&field, sizeof field);
}

void
StartUncompressed(const FrameFormat & format, unsigned frameCount, StagedOutput & output)
{
  const std::size_t length = format.ByteCount() * frameCount;
  if (length >= DCM_UndefinedLength - 1)
  {
    throw std::runtime_error("uncompressed, its pixels would pass DICOM's limit of 4 GiB; ask for RLE or JPEG-LS");
  }
  StartElement(DCM_PixelData, format.bitsAllocated == 16 ? "OW" : "OB", length + length % 2, output);
}
} // namespace

struct Writer::State
{
  State(File & from, Derivation how, Compression compression, StagedOutput & to)
    : source(from)
    , header(from.GetHeader())
    , derivation(std::move(how))
    , encoder(StorageFor(compression, *from.m_File, header, *from.m_Pixels), *from.m_Pixels)
    , storage(encoder.GetStorage())
    , output(to)
    , notes(storage.notes)
  {}

  void
  CopyElements()
  {
    DcmDataset & original = *source.m_File->getDataset();
    for (DcmObject * element = original.nextInContainer(nullptr); element != nullptr;
         element = original.nextInContainer(element))
    {
      if (!DescribesResult(element->getTag()))
      {
        continue;
      }
      std::unique_ptr<DcmElement> copy(static_cast<DcmElement *>(element->clone()));
      try
      {
        DecompressThumbnails(*copy, *source.m_File);
      }
      catch (const std::runtime_error & error)
      {
        if (!copy->canWriteXfer(storage.Syntax(), original.getOriginalXfer()))
        {
          notes.push_back("the element " + NameOf(element->getTag()) +
                          " is left out, for the picture in it cannot be read: " + error.what());
          continue;
        }
      }
      (element->getTag() < DCM_PixelData ? *file.getDataset() : trailer).insert(copy.release());
    }
  }

  /** A source that was corrected under its old UID must not give a result that an archive takes for one it has. */
  void
  DigestElements()
  {
    for (DcmDataset * part : { file.getDataset(), &trailer })
    {
      part->computeGroupLengthAndPadding(EGL_withoutGL);
      // Without representations, which some ways of transfer lose.
      const E_TransferSyntax syntax = part->canWriteXfer(EXS_LittleEndianImplicit, EXS_LittleEndianExplicit)
                                        ? EXS_LittleEndianImplicit
                                        : storage.Syntax();
      Serialize(*part, syntax, [&](const void * bytes, std::size_t count) { digest.Add(bytes, count); });
    }
  }

  /** What is known only after the last frame has a fixed length, so the header can then be written over itself. */
  std::size_t
  WriteHeader()
  {
    DcmDataset & dataset = *file.getDataset();
    Put(dataset, DCM_SOPInstanceUID, digest.Uid());
    RecordMaking(dataset, derivation.making);
    if (storage.isLossy)
    {
      SetLastRatio(dataset,
                   static_cast<double>(storage.layout.format.ByteCount() * header.frameCount) /
                     static_cast<double>(std::max<std::size_t>(encodedBytes, 1)));
    }
    dataset.computeGroupLengthAndPadding(EGL_withoutGL);
    file.getMetaInfo()->clear();
    return Write(file, storage.Syntax(), output);
  }

  void
  Finish()
  {
    if (storage.codec != Codec::None)
    {
      StartElement(DCM_SequenceDelimitationItem, nullptr, 0, output);
    }
    output.Write("", encodedBytes % 2);
    Write(trailer, storage.Syntax(), output);
    derivation.making.finalZeros = FinalZerosOf(ByteRange(output.Written()));
    output.Rewind();
    if (WriteHeader() != headerBytes)
    {
      throw std::logic_error("the result's header changed its length");
    }
    // Large elements are read from the source only as they are written.
    source.GetStamp().RequireUnchanged();
  }

  File &                   source;
  const Header &           header;
  Derivation               derivation;
  Encoder                  encoder;
  const Storage &          storage;
  StagedOutput &           output;
  std::vector<std::string> notes;
  DcmFileFormat            file;
  /** The private elements that follow the pixels. */
  DcmDataset  trailer;
  Digest      digest;
  std::size_t headerBytes{};
  std::size_t encodedBytes{};
  unsigned    written{};
};

Writer::Writer(File & source, Derivation derivation, Compression compression, StagedOutput & output)
  : m_State(std::make_unique<State>(source, std::move(derivation), compression, output))
{
  State &         state = *m_State;
  const Storage & storage = state.storage;
  DcmDataset &    dataset = *state.file.getDataset();
  const Making &  making = state.derivation.making;
  state.derivation.making.changed = false;
  state.digest.Add(state.derivation.seriesUid + ' ' +
                   (making.sourceUid.empty() ? making.sourceDigest : making.sourceUid));
  state.digest.Add(' ' + SizeText({ state.header.format.width, state.header.format.height, state.header.frameCount }));
  state.CopyElements();
  state.DigestElements();
  MarkAsDerived(dataset, source.m_Identity, state.derivation);
  if (state.header.lossy)
  {
    RecordLoss(dataset, *source.m_File, *source.m_Pixels);
  }
  if (source.m_Pixels->GetPalette() != nullptr && storage.layout.colour != SampleLayout::Colour::Palette)
  {
    ForgetPalette(dataset);
  }
  DescribePixels(dataset, storage);
  state.headerBytes = state.WriteHeader();
  if (storage.codec == Codec::None)
  {
    StartUncompressed(storage.layout.format, state.header.frameCount, output);
    return;
  }
  // Each frame is one fragment, so the offset table may be empty.
  StartElement(DCM_PixelData, "OB", DCM_UndefinedLength, output);
  StartElement(DCM_Item, nullptr, 0, output);
}

Writer::~Writer() = default;

Bytes
Writer::Encode(unsigned number, const void * frame) const
{
  return m_State->encoder.StoresFramesAsTheyAre() ? Bytes() : m_State->encoder.Encode(number, frame);
}

void
Writer::Append(const void * frame, const Bytes & encoded)
{
  State & state = *m_State;
  if (state.storage.codec != Codec::None)
  {
    StartElement(DCM_Item, nullptr, encoded.size(), state.output);
  }
  const bool        isPlain = state.encoder.StoresFramesAsTheyAre();
  const std::size_t count = isPlain ? state.header.format.ByteCount() : encoded.size();
  state.output.Write(isPlain ? frame : encoded.data(), count);
  state.encodedBytes += count;
  // The same pixels keep their UID in every lossless syntax.
  if (state.encoder.IsExact())
  {
    state.digest.Add(frame, state.header.format.ByteCount());
  }
  else
  {
    state.digest.Add(encoded.data(), encoded.size());
  }
  state.derivation.making.changed = HasChanged() || !state.source.m_Pixels->Holds(state.written, frame);
  if (++state.written == state.header.frameCount)
  {
    state.Finish();
  }
}

bool
Writer::HasChanged() const
{
  return m_State->derivation.making.changed.value();
}

const std::vector<std::string> &
Writer::Notes() const
{
  return m_State->notes;
}

void
StartSynthesis(const Synthesis & synthesis, StagedOutput & output)
{
  using Colour = SampleLayout::Colour;
  const FrameFormat & format = synthesis.format;
  DcmFileFormat       file;
  DescribeSynthesis(*file.getDataset(), synthesis);
  DescribePixels(*file.getDataset(),
                 SampleLayout{ format, format.bitsStored - 1, format.channels == 3 ? Colour::Rgb : Colour::Grey });
  Write(file, EXS_LittleEndianExplicit, output);
  StartUncompressed(format, synthesis.frameCount, output);
}
} // namespace despeckle::dicom
