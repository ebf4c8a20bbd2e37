#ifndef despeckleStorage_h
#define despeckleStorage_h

#include "despeckleImageFormats.h"

namespace despeckle
{
/** How the samples of an image lie in a row of bytes, as in NRRD, MetaImage and NIfTI. */
struct Storage
{
  /** In the order in which frames are held in memory. An idle axis has one step. */
  enum class Role : std::uint8_t
  {
    Channel,
    X,
    Y,
    Z,
    Time,
    Idle
  };

  struct Axis
  {
    Role       role;
    Coordinate size;
  };

  /** With the channels first if there are several, so many axes of space, and time if there are frames. */
  static Storage
  For(const Layout & layout, unsigned spaceAxes);

  /** The same axes, for a result of this layout's type, rows and columns. */
  Storage
  Resized(const Layout & layout) const;

  /** Throws std::runtime_error for a size past the limits. */
  Layout
  GetLayout() const;

  /** Those of the axes from this one on, each after a blank. */
  std::string
  SizesText(std::size_t first = 0) const;

  /** The number of the axis with this role, or else the number of axes. */
  std::size_t
  Find(Role role) const;

  /** The fastest first. */
  std::vector<Axis> axes;
  SampleType        type{};
  bool              isBigEndian{};
};

/** The source's own fields, unless its I and Q have become one channel, so that its header has an axis too many. */
template <typename TFields>
const TFields *
FittingFieldsOf(const Source & source)
{
  const auto * own = FieldsOf<TFields>(source);
  return own != nullptr && own->storage.GetLayout().channels == source.layout.channels ? own : nullptr;
}

/** Throws std::runtime_error unless so many bytes are what the layout declares, give or take a line's end. */
void
RequireDeclaredSize(std::uint64_t present, std::uint64_t declared, const Layout & layout);

/** Slices are read as they are wanted if each lies in one piece. Otherwise all are read at once. */
Source
ReadStored(const Storage & storage, const ByteRange & bytes);

/** Likewise, slices are written as they come, or else after the last. They keep the machine's byte order. */
Encoder
WriteStored(const Storage & storage, ByteSink write);

/** Between the machine's byte order, which is little-endian, and the other. */
void
SwapBytes(std::uint8_t * samples, std::size_t bytes, SampleType type);

/** A size that a header gives. Throws std::runtime_error unless it is a whole number above 0. */
Coordinate
SizeOfAxis(double number);

/** How many axes of space a header needs for this image. A clip in a plane needs two. */
unsigned
SpaceAxesFor(const Source & source);

/** Sets an axis's spacing and direction from the step between two pixels. One of no length leaves both as they are. */
void
SetStep(Geometry & geometry, unsigned axis, const std::array<double, 3> & step);

/** For a file that gives the directions of the first two axes alone. */
void
CompleteAxes(Geometry & geometry);
} // namespace despeckle

#endif
