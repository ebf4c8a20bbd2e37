#include "despeckleDicomFile.h"

#include "despeckleDicomExam.h"
#include "despeckleDicomGeometry.h"
#include "despeckleDicomLoad.h"
#include "despeckleDicomPixels.h"
#include "despeckleDicomPrivateData.h"
#include "despeckleDicomReservedValues.h"
#include "despeckleDicomSyntax.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcdict.h>
#include <dcmtk/oflog/oflog.h>

#include <charconv>
#include <fstream>
#include <sstream>

namespace despeckle::dicom
{
namespace
{
/** Image Type's fourth value is a set of flags in hexadecimal: PS3.3 C.8.5.6.1.1. */
void
ReadModes(DcmItem & dataset, Header & header)
{
  constexpr unsigned traces = 0x2U | 0x4U | 0x8U | 0x20U;
  OFString           text;
  unsigned           flags = 0;
  if (TextOf(&dataset, DCM_Modality) == "US" && dataset.findAndGetOFString(DCM_ImageType, text, 3).good() &&
      text.size() == 4 &&
      std::from_chars(text.c_str(), text.c_str() + text.size(), flags, 16).ptr == text.c_str() + text.size())
  {
    header.showsTrace = (flags & traces) != 0;
    header.showsScan = (flags & ~traces) != 0;
  }
}

std::optional<std::array<int, 2>>
PaddingOf(DcmItem & dataset, const SampleLayout & layout)
{
  const std::optional<double> value = NumberOf(&dataset, DCM_PixelPaddingValue);
  const bool                  inverted = layout.colour == SampleLayout::Colour::InvertedGrey;
  if (!value || (layout.colour != SampleLayout::Colour::Grey && !inverted))
  {
    return std::nullopt;
  }
  const FrameFormat & format = layout.format;
  const auto          inFrame = [&](double stored) {
    // Writers mix up US and SS here, so the word is read as the pixels are.
    const auto word = static_cast<std::uint16_t>(static_cast<int>(std::clamp<double>(stored, INT16_MIN, UINT16_MAX)));
    const int  number = format.isSigned ? static_cast<std::int16_t>(word) : word;
    return inverted ? format.LowestValue() + format.HighestValue() - number : number;
  };
  const int first = inFrame(*value);
  const int last = inFrame(NumberOf(&dataset, DCM_PixelPaddingRangeLimit).value_or(*value));
  return std::array{ std::min(first, last), std::max(first, last) };
}
} // namespace

bool
LooksLikeDicom(const std::filesystem::path & path)
{
  constexpr std::size_t preamble = 128;
  std::string           start(preamble + 4, '\0');
  std::ifstream         stream(path, std::ios::binary);
  stream.read(start.data(), static_cast<std::streamsize>(start.size()));
  if (start.compare(preamble, 4, "DICM") == 0)
  {
    return true;
  }
  // A low element of the meta or the identifying group, then a value representation or a short length.
  const auto byte = [&](std::size_t place) { return static_cast<std::uint8_t>(start[place]); };
  const bool little = (byte(0) == 2 || byte(0) == 8) && byte(1) == 0 && byte(3) == 0;
  const bool big = byte(0) == 0 && byte(1) == 8 && byte(2) == 0;
  const bool explicitVr = std::isupper(byte(4)) != 0 && std::isupper(byte(5)) != 0;
  return stream.gcount() >= 8 &&
         ((little && byte(5) == 0 && byte(6) == 0 && byte(7) == 0) || ((little || big) && explicitVr));
}

void
SilenceToolkit()
{
  OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL);
}

void
UseDictionary(const std::filesystem::path & path)
{
  DcmDataDictionary & dictionary = dcmDataDict.wrlock();
  if (!dictionary.isDictionaryLoaded())
  {
    dictionary.loadDictionary(path.c_str());
  }
  dcmDataDict.wrunlock();
}

File::File(std::filesystem::path path)
  : m_Stamp(std::move(path))
  , m_File(Load(Path(), m_Header.warnings))
  , m_Identity(Identify(*m_File))
{}

File::~File() = default;

const Header &
File::GetHeader()
{
  if (!m_Pixels)
  {
    DcmDataset * dataset = m_File->getDataset();
    auto         pixels = std::make_unique<Pixels>(*m_File, *dataset);
    m_Header.format = pixels->Layout().FrameFormatOf();
    m_Header.frameCount = pixels->FrameCount();
    m_Header.isVideo = pixels->GetCodec() == Codec::Video;
    if (m_Header.isVideo && dataset->tagExistsWithValue(DCM_MultiplexedAudioChannelsDescriptionCodeSequence))
    {
      m_Header.warnings.emplace_back("the video's sound is not kept");
    }
    m_Header.photometric = TextOf(dataset, DCM_PhotometricInterpretation);
    // The general JPEG 2000 syntax may hold a reversible stream, so there the header has the last word.
    const std::string      stated = TextOf(dataset, DCM_LossyImageCompression);
    const E_TransferSyntax syntax = dataset->getOriginalXfer();
    m_Header.lossy = stated == "01" || (MayBeLossy(syntax) && (syntax != EXS_JPEG2000 || stated != "00"));
    ReadGeometry(*dataset, m_Header);
    ReadModes(*dataset, m_Header);
    m_Header.names = ReadNamedOrgan(*dataset);
    m_Header.padding = PaddingOf(*dataset, pixels->Layout());
    m_Header.hasReservedValues = !ReservedValues(*dataset, m_Header, pixels->Layout()).Empty();
    WarnOfRawData(*dataset, m_Header.warnings);
    m_Pixels = std::move(pixels);
  }
  return m_Header;
}

void
File::ReadFrame(unsigned frame, void * result) const
{
  m_Pixels->Read(frame, result);
  m_Stamp.RequireUnchanged();
}

std::vector<std::vector<std::string>>
File::ReferencedFiles() const
{
  std::vector<std::vector<std::string>> files;
  for (DcmItem * record : ItemsOf(m_File->getDataset(), DCM_DirectoryRecordSequence))
  {
    std::istringstream       id(TextOf(record, DCM_ReferencedFileID));
    std::vector<std::string> parts;
    for (std::string part; std::getline(id, part, '\\');)
    {
      parts.push_back(part);
    }
    if (!parts.empty())
    {
      files.push_back(parts);
    }
  }
  return files;
}
} // namespace despeckle::dicom
