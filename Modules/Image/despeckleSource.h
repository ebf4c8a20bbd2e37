// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleSource_h
#define despeckleSource_h

#include "despeckleMark.h"
#include "despecklePixels.h"
#include "despeckleTimes.h"

#include <any>
#include <functional>
#include <optional>

namespace despeckle
{
/** A box of each frame, from `first` up to `end` in time. */
struct Part
{
  Box        box;
  Coordinate first{};
  Coordinate end{ 1 };

  bool
  Empty() const
  {
    return box.Empty() || end <= first;
  }
};

/** The axes. A picture is one frame of one slice, a clip has more frames, a volume more slices, and 4D more of both. */
struct Layout
{
  /** Of a frame, along x, y and z. */
  Index      size{ 1, 1, 1 };
  Coordinate frames{ 1 };
  SampleType type{};
  Coordinate channels{ 1 };

  bool
  IsVolume() const
  {
    return size[2] > 1;
  }
  Part
  Whole() const
  {
    return { { {}, size }, 0, frames };
  }
  /** With all frames' slices along the third axis, as files hold them. */
  Index
  StackSize() const
  {
    return { size[0], size[1], size[2] * frames };
  }
  Coordinate
  SliceBytes() const
  {
    return size[0] * size[1] * channels * static_cast<Coordinate>(BytesOf(type));
  }
};

/** "picture", "clip" or "volume", which 4D is too. */
const char *
KindOf(const Layout & layout);

/** Where the first pixel lies, and the steps from it, as ITK has them. */
struct Geometry
{
  unsigned              dimensions{ 2 };
  std::array<double, 3> spacing{ 1, 1, 1 };
  std::array<double, 3> origin{};
  /** The direction of each axis. */
  std::array<std::array<double, 3>, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
  /** False for an array or a PNG file, which cannot say where it lies. */
  bool isPlaced{};
};

/** What a header says of the pixels. */
struct Hints
{
  struct Range
  {
    double lowest{};
    double highest{};

    bool
    Holds(double value) const
    {
      return value >= lowest && value <= highest;
    }
  };

  /** What the screen is said to show. A trace is spectral Doppler or M-mode. */
  enum class Shows : std::uint8_t
  {
    Unknown,
    Scan,
    ScanAndTrace
  };

  /** What the words of a header say was examined. */
  enum class Names : std::uint8_t
  {
    Nothing,
    Lung,
    OtherOrgan
  };

  /** What the samples are. */
  enum class Signal : std::uint8_t
  {
    Unknown,
    /** They have been looked at, and are no raw echoes. */
    Picture,
    /** Levels from 0 to 255, which were made of raw echoes on the way here. */
    BMode,
    /** The rest are raw echoes. PLUS's three kinds have a line in each row. */
    RfLines,
    /** I and Q take turns in a row. */
    IqPairs,
    /** A row of I, and then one of Q. */
    IqRows,
    /** I and Q are the two channels. */
    Complex
  };

  /** Where tissue is, one box for each scan on the screen. Empty if it does not say. */
  std::vector<Box> views{};
  /** Where something else is. */
  std::vector<Box> excluded{};
  bool             lossy{};
  double           megahertz{};
  /** It has several values a pixel, and does not call them a colour. */
  bool  mayBeVectors{};
  Shows shows{};
  /** The grey values that fill the picture around the scan. */
  std::optional<Range> padding{};
  Names                names{};
  Signal               signal{};
};

/** What else a header says, which a result in any format keeps if it can. */
struct Metadata
{
  using Tags = std::vector<std::pair<std::string, std::string>>;

  struct Rescale
  {
    double slope{ 1 };
    double intercept{};
  };

  Times times{};
  /** Keys and values that mean nothing to the format, such as each frame's transforms in a tracked sweep. */
  Tags tags{};
  /** From the samples to the values that they stand for. */
  Rescale rescale{};
  /** So many low bits of a sample are in use. 0 for all. */
  unsigned significantBits{};
  /** The highest value of the type is white, as in a video. */
  bool spansAllBits{};
  /** How the pixels are turned for showing, as Exif numbers it. */
  unsigned orientation{ 1 };
  /** NIfTI has two transforms, and other tools may go by the other. */
  std::optional<Geometry> otherPlace{};
  Mark                    mark{};
  /** The names of what only the source's own format can hold. */
  std::vector<std::string> particulars{};
  /** What was left behind in reading. */
  std::vector<std::string> notes{};
};

/** For DICOM and video, whose tools make up a rate for a clip that has none. It leaves a note. */
void
ForgetImpossibleTimes(Metadata & metadata);

/** The key under which PLUS says whether its images are B-mode or raw echoes. */
constexpr const char * ImageTypeKey = "UltrasoundImageType";
constexpr const char * NrrdImageTypeKey = "ultrasound image type";
constexpr const char * BModeType = "BRIGHTNESS";

/** By the value of that key. PLUS calls any signal brightness that it knows nothing of, so that says nothing. */
Hints::Signal
SignalOf(const std::string & imageType);

/** Empty if there is no such tag. */
std::string
ValueOf(const Metadata::Tags & tags, const std::string & key);

/** Frames, wherever they are kept, and what is known about them. */
struct Source
{
  enum class Access : std::uint8_t
  {
    /** Whole slices in any order, on several threads at once: a file, or memory. */
    Slices,
    /** Any box, but on the caller's thread alone, and good only until the next read: a host's pipeline. */
    Boxes,
    /** Whole slices, but going back is slow: a video. */
    Sequential,
    /** Whole frames, each once and in order: a probe. */
    InOrder
  };

  /** Gives at least this box of a frame. The pixels may be put in `room`. */
  using Reader = std::function<PixelSpan(Coordinate time, const Box & box, PixelBuffer & room)>;

  Layout   layout;
  Reader   read;
  Access   access{};
  Geometry geometry{};
  Hints    hints{};
  Metadata metadata{};
  /** The format's name, and whatever else only a writer of that format understands. */
  std::string format{};
  std::any    fields{};
};

/** The pixels must outlive the source. Their slices are those of one volume. */
Source
SourceOf(const PixelSpan & pixels);

/** `read` writes the slices from `first` up to `end`, counted through all frames. */
Source
SourceOf(const Layout & layout, std::function<void(Coordinate first, Coordinate end, std::uint8_t * slices)> read);

/** The same slices, with this many to a frame. */
Source
Regrouped(Source source, Coordinate depth);
} // namespace despeckle

#endif
