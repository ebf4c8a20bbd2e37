#ifndef despeckleImageFormats_h
#define despeckleImageFormats_h

#include "despeckleByteRange.h"
#include "despeckleSource.h"

namespace despeckle
{
/** Where a format puts a result. */
struct Destination
{
  /** The result's own name, in lower case. */
  std::string name;
  ByteSink    write;
  /** Where a header is to stand alone: the name that it gives its pixel file. Empty otherwise. */
  std::string pixelFile;
  /** Into that file, or else behind the header. */
  ByteSink writePixels;
  /** In place of those, for a library that needs a name. */
  std::function<fs::path()> path;
};

/** Takes a result's slices in order. */
struct Encoder
{
  std::function<void(const std::uint8_t * slice)> append;
  std::function<void()>                           finish{ [] {} };
};

/** A kind of file other than DICOM. Its functions throw std::runtime_error, and leave naming the file to the caller. */
struct ImageFormat
{
  /** What it can say of a result, whichever format the source had. */
  enum Ability : std::uint16_t
  {
    Slices = 1U << 0U,
    /** That slices are no frames, and both at once. */
    Depth = 1U << 1U,
    Alpha = 1U << 2U,
    ExactPixels = 1U << 3U,
    Spacing = 1U << 4U,
    Place = 1U << 5U,
    EachTime = 1U << 6U,
    Tags = 1U << 7U,
    Orientation = 1U << 8U,
    Rescale = 1U << 9U,
    SignificantBits = 1U << 10U
  };

  bool
  Holds(Ability ability) const
  {
    return (abilities & ability) != 0;
  }

  std::string              name;
  std::vector<std::string> endings;
  Source (*open)(const fs::path & path);
  /** Null if it is only read. The source's layout has the result's type. */
  Encoder (*start)(const Source & source, const Destination & destination);
  /** Empty for a format that holds every type. */
  std::vector<SampleType> types;
  unsigned                abilities{};
  /** Optional. Notes on a result of this name, in lower case, beyond those that follow from the abilities. */
  std::vector<std::string> (*caveats)(const Source & source, const std::string & name){};
};

/** By the end of the name, in any case. Null for another. */
const ImageFormat *
FormatByName(const fs::path & path);

/** The format's ending that a name has, in lower case. Empty for another. */
std::string
EndingOf(const fs::path & path);

/** By the contents, then by the name. Null for another. */
const ImageFormat *
FormatOfFile(const fs::path & path);

/** Whether the name promises a well-known format that is not in the table, so that DICOM under it would mislead. */
bool
NamesForeignFormat(const fs::path & path);

std::string
LowerCase(const std::string & text);

/** Throws std::runtime_error for a size that no scan has. */
void
RequireWithinLimits(const Layout & layout);

/** For a picture that has been decoded, or any image that lies in memory. */
Source
SourceOwning(const Layout & layout, std::shared_ptr<std::uint8_t> pixels);

/** The fields that a source of this format has, or null. */
template <typename TFields>
const TFields *
FieldsOf(const Source & source)
{
  return std::any_cast<TFields>(&source.fields);
}
} // namespace despeckle

#endif
