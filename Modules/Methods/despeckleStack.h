#ifndef despeckleStack_h
#define despeckleStack_h

#include "despeckleBox.h"

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <vector>

namespace despeckle
{
enum class SampleType : std::uint8_t
{
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float32,
  Float64
};

/** Calls `use` with a zero of the type. */
template <typename TUse>
auto
WithSampleType(SampleType type, const TUse & use)
{
  switch (type)
  {
    case SampleType::UInt8:
      return use(std::uint8_t{});
    case SampleType::Int8:
      return use(std::int8_t{});
    case SampleType::UInt16:
      return use(std::uint16_t{});
    case SampleType::Int16:
      return use(std::int16_t{});
    case SampleType::UInt32:
      return use(std::uint32_t{});
    case SampleType::Int32:
      return use(std::int32_t{});
    case SampleType::UInt64:
      return use(std::uint64_t{});
    case SampleType::Int64:
      return use(std::int64_t{});
    case SampleType::Float32:
      return use(0.0F);
    default:
      return use(0.0);
  }
}

/** Throws std::runtime_error if there is no such type. */
inline SampleType
SampleTypeOf(std::size_t bytes, bool isSigned, bool isFloating)
{
  for (auto number = static_cast<int>(SampleType::UInt8); number <= static_cast<int>(SampleType::Float64); ++number)
  {
    const auto matches = [=](auto zero) {
      return sizeof zero == bytes && std::is_signed_v<decltype(zero)> == isSigned &&
             std::is_floating_point_v<decltype(zero)> == isFloating;
    };
    if (WithSampleType(static_cast<SampleType>(number), matches))
    {
      return static_cast<SampleType>(number);
    }
  }
  throw std::runtime_error("its samples are of a type that cannot be filtered");
}

/** Packed slices of packed pixels. One channel is grey, three are RGB, and one more is alpha. */
struct StackLayout
{
  Index      size{ 1, 1, 1 };
  SampleType type{};
  Coordinate channels{ 1 };

  Coordinate
  SlicePixels() const
  {
    return size[0] * size[1];
  }
  Coordinate
  SliceBytes() const
  {
    return SlicePixels() * channels * WithSampleType(type, [](auto zero) { return Coordinate{ sizeof zero }; });
  }
};

/** Writes the slices from `first` up to `end`. It may be called from several threads at once. */
using SliceReader = std::function<void(Coordinate first, Coordinate end, void * slices)>;

/** A picture, a clip or a volume, wherever it is kept, and what is known about it. */
struct Stack
{
  StackLayout layout;
  SliceReader read;
  bool        isVolume{};
  /** Where the scanner says that tissue is, one box for each scan on the screen. Empty if it does not say. */
  std::vector<Box> views{};
  /** Where it says that something else is. */
  std::vector<Box> excluded{};
  bool             lossy{};
  double           megahertz{};
};

/** Which pixels to filter. */
struct Masking
{
  enum class Mode : std::uint8_t
  {
    Automatic,
    None,
    Given
  };

  Mode mode{};
  /** For Given: one byte a pixel, not 0 in tissue. */
  SliceReader read;
};
} // namespace despeckle

#endif
