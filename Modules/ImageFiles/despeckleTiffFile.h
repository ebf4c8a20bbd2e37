#ifndef despeckleTiffFile_h
#define despeckleTiffFile_h

#include "despeckleImageFormats.h"

#if __has_include("itk_tiff.h")
#include "itk_tiff.h"
#else
#include <tiffio.h>
#endif

// What the reader and the writer of TIFF share.
namespace despeckle
{
/** A file that libtiff holds open. Its errors, and its warnings of pixels that it makes up, become std::runtime_errors.
 */
class TiffFile
{
public:
  /** `failure` starts each message. */
  TiffFile(const fs::path & path, const char * mode, std::string failure);
  TiffFile(const TiffFile &) = delete;
  TiffFile &
  operator=(const TiffFile &) = delete;
  ~TiffFile();

  TIFF *
  Handle() const
  {
    return m_Handle;
  }

  /** Throws unless the calls since the last of these went well. */
  void
  Require(bool succeeded) const;

  /** For faults in tags that the pixels do not need. */
  static void
  ForgetComplaints();

  /** Of the present page. */
  template <typename TValue>
  TValue
  Get(std::uint32_t tag, TValue absent = {}) const
  {
    TIFFGetField(m_Handle, tag, &absent);
    return absent;
  }
  std::string
  Text(std::uint32_t tag) const;

private:
  std::string m_Failure;
  TIFF *      m_Handle;
};

/** Text, or a list of whole numbers. */
struct TiffTag
{
  std::uint32_t number;
  TIFFDataType  type;
  std::uint32_t count;
  std::string   bytes;
};

/** Those of the present page that libtiff merely carries, such as its description and ImageJ's regions. */
std::vector<TiffTag>
CarriedTags(const TiffFile & file);

void
SetTag(const TiffFile & file, const TiffTag & tag);

/** A sample of 0 is black in a source, so it is turned over where a file has it white. */
void
TurnOver(std::uint8_t * pixels, const Layout & layout, unsigned bits);

/** Between signed words and those that have 32768 added, either way. */
void
ShiftWords(std::uint8_t * words, std::size_t bytes);

struct TiffFields
{
  /** For each page, if the source's pixels are as they were stored. Otherwise the descriptions would be wrong. */
  std::shared_ptr<const std::vector<std::vector<TiffTag>>> tags;
  std::array<float, 2>                                     resolution{};
  std::uint16_t                                            resolutionUnit{ RESUNIT_NONE };
  bool                                                     isWhiteAtZero{};
  bool                                                     isByPlane{};
  bool                                                     isBigEndian{};
  std::uint16_t                                            alpha{ EXTRASAMPLE_UNASSALPHA };
  /** 0 if it is not given. */
  std::uint16_t highestValue{};
  /** Its signed words are stored as ImageJ's description says. */
  bool isShifted{};
};
} // namespace despeckle

#endif
