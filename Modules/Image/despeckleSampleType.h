// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleSampleType_h
#define despeckleSampleType_h

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <type_traits>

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
  Float64,
  LongDouble,
  Bool
};

constexpr const char *
NameOf(SampleType type)
{
  return std::array{ "uint8",  "int8",  "uint16",  "int16",   "uint32",     "int32",
                     "uint64", "int64", "float32", "float64", "longdouble", "bool" }[static_cast<std::size_t>(type)];
}

/** Calls `use` with a zero of the type. */
template <typename TUse>
constexpr auto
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
    case SampleType::LongDouble:
      return use(0.0L);
    case SampleType::Bool:
      return use(false);
    default:
      return use(0.0);
  }
}


constexpr std::size_t
BytesOf(SampleType type)
{
  return WithSampleType(type, [](auto zero) { return sizeof zero; });
}

constexpr bool
IsSigned(SampleType type)
{
  return WithSampleType(type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
}

constexpr bool
IsFloating(SampleType type)
{
  return WithSampleType(type, [](auto zero) { return std::is_floating_point_v<decltype(zero)>; });
}

/** Throws std::runtime_error if there is no such type. */
constexpr SampleType
SampleTypeOf(std::size_t bytes, bool isSigned, bool isFloating)
{
  for (int number = 0; number < static_cast<int>(SampleType::Bool); ++number)
  {
    const auto type = static_cast<SampleType>(number);
    if (BytesOf(type) == bytes && IsSigned(type) == isSigned && IsFloating(type) == isFloating)
    {
      return type;
    }
  }
  throw std::runtime_error("its samples are of a type that cannot be filtered");
}

template <typename T>
constexpr SampleType SampleTypeFor = std::is_same_v<T, bool>
                                       ? SampleType::Bool
                                       : SampleTypeOf(sizeof(T), std::is_signed_v<T>, std::is_floating_point_v<T>);

/** Rounds to the nearest value of the type, and never wraps. NaN becomes 0 in an integer type. */
template <typename TResult, typename TValue>
TResult
ConvertPixel(TValue value)
{
  if constexpr (std::is_same_v<TResult, TValue> || std::is_floating_point_v<TResult>)
  {
    return static_cast<TResult>(value);
  }
  else
  {
    using Limits = std::numeric_limits<TResult>;
    const double rounded = std::floor(static_cast<double>(value) + 0.5);
    if (rounded >= static_cast<double>(Limits::max()))
    {
      return Limits::max();
    }
    if (rounded <= static_cast<double>(Limits::lowest()))
    {
      return Limits::lowest();
    }
    return std::isnan(rounded) ? TResult{} : static_cast<TResult>(rounded);
  }
}
} // namespace despeckle

#endif
