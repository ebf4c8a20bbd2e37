#include "despeckleTiffFile.h"

#include <cstring>
#include <mutex>
#include <utility>

namespace despeckle
{
namespace
{
/** The first on this thread. libtiff's handlers are the whole process's. */
std::string &
Complaint()
{
  thread_local std::string complaint;
  return complaint;
}

void
NoteError(const char *, const char * format, va_list values)
{
  std::array<char, 256> text{};
  std::vsnprintf(text.data(), text.size(), format, values);
  Complaint() = Complaint().empty() ? text.data() : Complaint();
}

/** The decoders' warnings are of short or overlong data. */
void
NoteWarning(const char * part, const char * format, va_list values)
{
  const std::string_view name = part != nullptr ? part : "";
  if (name == "JPEGLib" || name == "PackBitsDecode" || name == "LZWDecode" || name.rfind("Fax", 0) == 0)
  {
    NoteError(part, format, values);
  }
}

TIFF *
Open(const fs::path & path, const char * mode)
{
  static std::once_flag handled;
  std::call_once(handled, [] {
    TIFFSetErrorHandler(NoteError);
    TIFFSetWarningHandler(NoteWarning);
  });
  TiffFile::ForgetComplaints();
  return TIFFOpen(path.string().c_str(), mode);
}

bool
HasShortCount(const TIFFField * field)
{
  return TIFFFieldReadCount(field) != TIFF_VARIABLE2;
}
} // namespace

TiffFile::TiffFile(const fs::path & path, const char * mode, std::string failure)
  : m_Failure(std::move(failure))
  , m_Handle(Open(path, mode))
{
  if (m_Handle == nullptr)
  {
    Require(false);
  }
}

TiffFile::~TiffFile()
{
  TIFFClose(m_Handle);
  ForgetComplaints();
}

void
TiffFile::Require(bool succeeded) const
{
  const std::string complaint = std::exchange(Complaint(), {});
  // These are libtiff's words for colours and codecs that it lacks.
  if (complaint.rfind("Sorry", 0) == 0 || complaint.find(" is not configured") != std::string::npos ||
      complaint.find(" is not implemented") != std::string::npos)
  {
    throw std::runtime_error("it is a kind of TIFF that cannot be read (" + complaint + ")");
  }
  if (!succeeded || !complaint.empty())
  {
    throw std::runtime_error(m_Failure + (complaint.empty() ? "" : " (" + complaint + ")"));
  }
}

void
TiffFile::ForgetComplaints()
{
  Complaint().clear();
}

std::string
TiffFile::Text(std::uint32_t tag) const
{
  return Get<const char *>(tag, "");
}

std::vector<TiffTag>
CarriedTags(const TiffFile & file)
{
  std::vector<TiffTag> tags;
  for (int k = 0; k < TIFFGetTagListCount(file.Handle()); ++k)
  {
    const std::uint32_t number = TIFFGetTagListEntry(file.Handle(), k);
    const TIFFField *   field = TIFFFieldWithTag(file.Handle(), number);
    const TIFFDataType  type = TIFFFieldDataType(field);
    if (TIFFFieldPassCount(field) == 0 && type == TIFF_ASCII)
    {
      tags.push_back({ number, type, 0, file.Text(number) });
    }
    else if (TIFFFieldPassCount(field) != 0 && (type <= TIFF_LONG || type == TIFF_UNDEFINED || type == TIFF_DOUBLE))
    {
      // A short count fills the low half.
      std::uint32_t count = 0;
      const char *  bytes = nullptr;
      if (TIFFGetField(file.Handle(), number, &count, &bytes) == 1 && bytes != nullptr)
      {
        tags.push_back({ number, type, count, { bytes, bytes + count * TIFFDataWidth(type) } });
      }
    }
  }
  return tags;
}

void
SetTag(const TiffFile & file, const TiffTag & tag)
{
  if (TIFFFindField(file.Handle(), tag.number, TIFF_ANY) == nullptr)
  {
    const TIFFFieldInfo unknown{
      tag.number, TIFF_VARIABLE2, TIFF_VARIABLE2, tag.type, FIELD_CUSTOM, 1, 1, const_cast<char *>("private")
    };
    TIFFMergeFieldInfo(file.Handle(), &unknown, 1);
  }
  const TIFFField * field = TIFFFieldWithTag(file.Handle(), tag.number);
  if (TIFFFieldPassCount(field) == 0)
  {
    TIFFSetField(file.Handle(), tag.number, tag.bytes.c_str());
  }
  else
  {
    TIFFSetField(
      file.Handle(), tag.number, HasShortCount(field) ? tag.count & UINT16_MAX : tag.count, tag.bytes.data());
  }
}

void
ShiftWords(std::uint8_t * words, std::size_t bytes)
{
  for (std::size_t high = 1; high < bytes; high += 2)
  {
    words[high] ^= 0x80U;
  }
}

void
TurnOver(std::uint8_t * pixels, const Layout & layout, unsigned bits)
{
  const std::size_t width = BytesOf(layout.type);
  for (Coordinate pixel = 0; pixel < layout.size[0] * layout.size[1] && !IsFloating(layout.type); ++pixel)
  {
    for (unsigned byte = 0; 8 * byte < bits; ++byte)
    {
      pixels[pixel * layout.channels * width + byte] ^= 0xFFU >> (8 - std::min(bits - 8 * byte, 8U));
    }
  }
}
} // namespace despeckle
