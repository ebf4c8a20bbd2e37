#ifndef despeckleDicomHeader_h
#define despeckleDicomHeader_h

#include "despeckleSource.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace despeckle::dicom
{
using Bytes = std::vector<std::uint8_t>;
using Vector = std::array<double, 3>;

/** Far above what scanners write. A file past them is refused before its pixels take any memory. */
constexpr unsigned    LongestSide = 16384;
constexpr std::size_t MostPixelsPerFrame = std::size_t{ 1 } << 26U;
constexpr unsigned    MostFrames = 100000;
constexpr unsigned    DeepestNesting = 64;

/** Frames as this module hands them out and takes them back, whatever the file holds: grey with 0 darkest, or 8-bit RGB
 * by pixel. Grey samples of 16 bits are in the machine's byte order. */
struct FrameFormat
{
  unsigned width{};
  unsigned height{};
  unsigned channels{ 1 };
  unsigned bitsAllocated{ 8 };
  unsigned bitsStored{ 8 };
  bool     isSigned{};

  std::size_t
  PixelCount() const
  {
    return std::size_t{ width } * height;
  }
  std::size_t
  ByteCount() const
  {
    return PixelCount() * channels * bitsAllocated / 8;
  }
  int
  LowestValue() const
  {
    return isSigned ? -(1 << (bitsStored - 1)) : 0;
  }
  int
  HighestValue() const
  {
    return LowestValue() + (1 << bitsStored) - 1;
  }
};

/** An item of the Sequence of Ultrasound Regions, clipped to the picture. */
struct Region
{
  enum class Content
  {
    Tissue,
    Flow,
    Waveform,
    NotTissue,
    Unknown
  };

  Content content{ Content::Unknown };
  Box     box;
  /** Where two overlap, the one that is high counts. */
  bool hasLowPriority{};
  /** Along x and y, for a region measured in cm both ways. */
  std::optional<std::array<double, 2>> millimetresPerPixel;
  /** 0 where it is not given. */
  double megahertz{};
  bool   wasTooLarge{};
};

/** Where a frame lies, in mm. */
struct Placement
{
  Vector position{};
  Vector alongRow{ 1, 0, 0 };
  Vector alongColumn{ 0, 1, 0 };

  Vector
  Normal() const;
  double
  Height() const;
};

/** Frames that belong together: a picture, a clip, or the slices of one volume in order. */
struct FrameGroup
{
  std::vector<unsigned> frames;
  /** One for each frame of a volume, and none for a clip. */
  std::vector<Placement> placements;
  bool                   isTissue{ true };
};

/** What one of our own results says of its making. */
struct Making
{
  std::string release;
  /** The method and its settings. */
  std::string settings;
  std::string sourceUid;
  /** These three are not in format 1. The slices are those of a series that were filtered together. */
  std::string         sourceDigest;
  std::size_t         slices{ 1 };
  std::optional<bool> changed;
  /** The zero bytes that the file ended in when it was written. From format 3 on. */
  std::optional<std::uint64_t> finalZeros{};
};

/** What a file is, which can be told even if its pixels cannot be read. Text is in UTF-8 where it can be. */
struct Identity
{
  std::string sopClassUid;
  std::string sopInstanceUid;
  std::string seriesUid;
  std::string studyUid;
  /** As it is stored. */
  std::string patientId;
  std::string modality;
  std::string scanner;
  std::string encoding;
  bool        hasPixels{};
  bool        isImageClass{};
  bool        isDirectory{};
  bool        isUltrasound{};
  /** A screen capture that does not say what it shows. */
  bool isUnlabelledCapture{};
  /** Only for our own results. */
  std::optional<Making> making;
};

struct Header
{
  FrameFormat format;
  unsigned    frameCount{ 1 };
  std::string photometric;
  bool        lossy{};
  bool        isVideo{};
  /** Its pixels hold calibrated values or an overlay too. */
  bool hasReservedValues{};
  /** Philips's export. Its slices count as frames here. */
  bool                isCartesian{};
  std::vector<Region> regions;
  /** By Image Type's fourth value. Both are false where it does not say. A trace is spectral Doppler or M-mode. */
  bool         showsScan{};
  bool         showsTrace{};
  Hints::Names names{};
  /** The lowest and the highest padding, as values of a frame. */
  std::optional<std::array<int, 2>> padding;
  /** Along x and y: in mm if calibrated, and otherwise only in proportion. */
  std::array<double, 2> spacing{ 1, 1 };
  bool                  calibrated{};
  /** 0 where they are not given. */
  double megahertz{};
  double millisecondsPerFrame{};
  double sliceSpacing{};
  /** The time of each frame. */
  std::vector<double> seconds;
  /** The slope and the intercept. */
  std::array<double, 2>    rescale{ 1, 0 };
  std::vector<FrameGroup>  groups;
  std::vector<std::string> warnings;
};
} // namespace despeckle::dicom

#endif
