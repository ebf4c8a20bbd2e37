#ifndef despeckleTextHeader_h
#define despeckleTextHeader_h

#include "despeckleByteRange.h"
#include "despeckleSampleType.h"

#include <optional>

namespace despeckle
{
/** The lines at the start of a NRRD or MetaImage file. Their own libraries take a time that grows with the square of
 * the number of lines, and a tracked sweep has several for each frame. */
struct TextHeader
{
  enum class Dialect : std::uint8_t
  {
    Nrrd,
    MetaImage
  };

  struct Line
  {
    /** A field of NRRD is in lower case with no blanks, and a comment has none. */
    std::string key;
    std::string value;
    /** One of NRRD's pairs of a key and a value, which mean nothing to the format. */
    bool        isTag{};
    std::string text;
  };

  /** It takes whatever it can make out. */
  TextHeader(const fs::path & file, Dialect dialect);

  /** Of the first of these fields that is there. */
  std::string
  Value(std::initializer_list<std::string_view> keys) const;
  std::vector<double>
  Numbers(std::initializer_list<std::string_view> keys) const;

  /** What follows the header, or else each pixel file. Throws std::runtime_error if any is missing. */
  std::vector<ByteRange>
  Data() const;

  fs::path          path;
  std::vector<Line> lines;
  /** Where the pixels start, if they are in this file. */
  std::optional<std::uint64_t> end;
  /** The last may be missing. */
  std::vector<fs::path> pixelFiles;
};

/** Throws std::runtime_error if a comma in a field of so many numbers may be a decimal one. A result keeps the field,
 * and ITK would misread that too. */
void
RequireDecimalPoints(std::string_view field, const std::string & text, std::size_t count);

/** Samples that are written as numbers, in the machine's form. */
ByteRange
ParseSamples(const ByteRange & text, SampleType type);

/** So many bytes after those to be skipped, or for -1 the last so many. */
ByteRange
Skipping(const ByteRange & bytes, double skipped, std::uint64_t count);
} // namespace despeckle

#endif
