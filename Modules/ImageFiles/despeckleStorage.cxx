#include "despeckleStorage.h"

#include "despeckleVector.h"

#include <cstring>

namespace despeckle
{
namespace
{
using Role = Storage::Role;

bool
IsInMemoryOrder(const Storage & storage)
{
  std::vector<Role> roles;
  for (const Storage::Axis & axis : storage.axes)
  {
    if (axis.size > 1)
    {
      roles.push_back(axis.role);
    }
  }
  return std::is_sorted(roles.begin(), roles.end());
}

/** Goes through the samples in the order of the file, and tells where each lies in memory. */
class Places
{
public:
  explicit Places(const Storage & storage)
  {
    for (const Storage::Axis & axis : storage.axes)
    {
      auto stride = static_cast<Coordinate>(BytesOf(storage.type));
      for (const Storage::Axis & other : storage.axes)
      {
        stride *= other.role < axis.role ? other.size : 1;
      }
      m_Counters.push_back({ axis.size, stride, 0 });
    }
  }

  Coordinate
  Next()
  {
    const Coordinate place = m_Place;
    for (Counter & counter : m_Counters)
    {
      m_Place += counter.stride;
      if (++counter.at < counter.size)
      {
        break;
      }
      m_Place -= counter.size * counter.stride;
      counter.at = 0;
    }
    return place;
  }

private:
  struct Counter
  {
    Coordinate size;
    Coordinate stride;
    Coordinate at;
  };

  std::vector<Counter> m_Counters;
  Coordinate           m_Place{};
};
} // namespace

Storage
Storage::For(const Layout & layout, unsigned spaceAxes)
{
  Storage storage{ {}, layout.type };
  if (layout.channels > 1)
  {
    storage.axes.push_back({ Role::Channel, layout.channels });
  }
  for (unsigned axis = 0; axis < spaceAxes; ++axis)
  {
    storage.axes.push_back({ std::array{ Role::X, Role::Y, Role::Z }[axis], layout.size[axis] });
  }
  if (layout.frames > 1)
  {
    storage.axes.push_back({ Role::Time, layout.frames });
  }
  return storage;
}

Storage
Storage::Resized(const Layout & layout) const
{
  Storage resized{ axes, layout.type };
  for (Axis & axis : resized.axes)
  {
    axis.size = axis.role == Role::X ? layout.size[0] : (axis.role == Role::Y ? layout.size[1] : axis.size);
  }
  return resized;
}

Layout
Storage::GetLayout() const
{
  const auto   sizeOf = [&](Role role) { return Find(role) < axes.size() ? axes[Find(role)].size : 1; };
  const Layout layout{
    { sizeOf(Role::X), sizeOf(Role::Y), sizeOf(Role::Z) }, sizeOf(Role::Time), type, sizeOf(Role::Channel)
  };
  RequireWithinLimits(layout);
  return layout;
}

std::string
Storage::SizesText(std::size_t first) const
{
  std::string text;
  for (std::size_t k = first; k < axes.size(); ++k)
  {
    text += " " + std::to_string(axes[k].size);
  }
  return text;
}

std::size_t
Storage::Find(Role role) const
{
  return std::find_if(axes.begin(), axes.end(), [=](const Axis & axis) { return axis.role == role; }) - axes.begin();
}

void
RequireDeclaredSize(std::uint64_t present, std::uint64_t declared, const Layout & layout)
{
  const std::string counts = std::to_string(present) + " bytes, where its header declares " + std::to_string(declared);
  if (present < declared)
  {
    throw std::runtime_error("its pixels are truncated: " + counts);
  }
  // Less than a row or a column cannot come from a wrong size.
  if (present - declared >=
      static_cast<std::uint64_t>(std::max<Coordinate>(std::min(layout.size[0], layout.size[1]), 3)))
  {
    throw std::runtime_error("it has more pixels than it declares: " + counts);
  }
}

Source
ReadStored(const Storage & storage, const ByteRange & bytes)
{
  const Layout     layout = storage.GetLayout();
  const Coordinate slices = layout.StackSize()[2];
  RequireDeclaredSize(bytes.Size(), layout.SliceBytes() * slices, layout);
  const auto read = [=, swaps = storage.isBigEndian](Coordinate first, Coordinate end, std::uint8_t * result) {
    bytes.Read(first * layout.SliceBytes(), (end - first) * layout.SliceBytes(), result);
    SwapBytes(result, swaps ? (end - first) * layout.SliceBytes() : 0, layout.type);
  };
  if (IsInMemoryOrder(storage))
  {
    return SourceOf(layout, read);
  }
  const auto                pixels = UntouchedBytes(layout.SliceBytes() * slices);
  std::vector<std::uint8_t> piece(layout.SliceBytes());
  Places                    places(storage);
  for (Coordinate number = 0; number < slices; ++number)
  {
    read(number, number + 1, piece.data());
    for (std::size_t k = 0, width = BytesOf(layout.type); k < piece.size(); k += width)
    {
      std::memcpy(pixels.get() + places.Next(), &piece[k], width);
    }
  }
  return SourceOwning(layout, pixels);
}

Encoder
WriteStored(const Storage & storage, ByteSink write)
{
  const Layout      layout = storage.GetLayout();
  const std::size_t sliceBytes = layout.SliceBytes();
  if (IsInMemoryOrder(storage))
  {
    return { [=, write = std::move(write)](const std::uint8_t * slice) { write(slice, sliceBytes); } };
  }
  const auto pixels = std::make_shared<std::vector<std::uint8_t>>();
  pixels->reserve(sliceBytes * layout.StackSize()[2]);
  return { [=](const std::uint8_t * slice) { pixels->insert(pixels->end(), slice, slice + sliceBytes); },
           [=, write = std::move(write)] {
             Places                    places(storage);
             std::vector<std::uint8_t> piece(sliceBytes);
             for (Coordinate number = 0; number < layout.StackSize()[2]; ++number)
             {
               for (std::size_t k = 0, width = BytesOf(layout.type); k < sliceBytes; k += width)
               {
                 std::memcpy(&piece[k], pixels->data() + places.Next(), width);
               }
               write(piece.data(), piece.size());
             }
           } };
}

void
SwapBytes(std::uint8_t * samples, std::size_t bytes, SampleType type)
{
  for (std::size_t k = 0, width = BytesOf(type); width > 1 && k < bytes; k += width)
  {
    std::reverse(samples + k, samples + k + width);
  }
}

Coordinate
SizeOfAxis(double number)
{
  if (!(number >= 1 && number <= INT32_MAX) || number != std::floor(number))
  {
    throw std::runtime_error("its size is missing or outside the limits, so its header may be truncated or damaged");
  }
  return static_cast<Coordinate>(number);
}

unsigned
SpaceAxesFor(const Source & source)
{
  const Geometry & geometry = source.geometry;
  const bool       isInPlane = geometry.origin[2] == 0 && geometry.axes[0][2] == 0 && geometry.axes[1][2] == 0;
  return source.layout.IsVolume() || !isInPlane || (geometry.dimensions == 3 && source.layout.frames == 1) ? 3 : 2;
}

void
SetStep(Geometry & geometry, unsigned axis, const std::array<double, 3> & step)
{
  if (const double length = std::hypot(step[0], step[1], step[2]); std::isnormal(length))
  {
    geometry.spacing[axis] = length;
    geometry.axes[axis] = { step[0] / length, step[1] / length, step[2] / length };
  }
}

void
CompleteAxes(Geometry & geometry)
{
  const auto & [a, b, unused] = geometry.axes;
  if (a[2] != 0 || b[2] != 0)
  {
    geometry.axes[2] = Cross(a, b);
  }
}
} // namespace despeckle
