#include "despecklePixels.h"

#include "despeckleBytes.h"
#include "despecklePlane.h"

#include <cstring>

namespace despeckle
{
namespace
{
template <typename TResult>
void
Widen(const PixelSpan & source, const Index & at, Coordinate count, TResult * result)
{
  WithSampleType(source.type, [&](auto zero) {
    const auto * values = source.At<decltype(zero)>(at);
    std::transform(values, values + count, result, [](auto value) { return static_cast<TResult>(value); });
  });
}
} // namespace

std::shared_ptr<std::uint8_t>
UntouchedBytes(std::size_t count)
{
  return { static_cast<std::uint8_t *>(operator new(count)), [](std::uint8_t * bytes) { operator delete(bytes); } };
}

void
CopyPixels(const PixelSpan & source, const PixelSpan & result, const Box & box)
{
  if (source.type == result.type)
  {
    for (const Index row : Rows(box))
    {
      std::memmove(result.At(row), source.At(row), box.Size(0) * source.PixelBytes());
    }
    return;
  }
  // By way of doubles, so that no loop is compiled for each pair of types.
  std::vector<double> values(box.Size(0) * source.channels);
  for (const Index row : Rows(box))
  {
    Widen(source, row, static_cast<Coordinate>(values.size()), values.data());
    WithSampleType(result.type, [&](auto zero) {
      using Sample = decltype(zero);
      std::transform(values.begin(), values.end(), result.At<Sample>(row), ConvertPixel<Sample, double>);
    });
  }
}

PixelBuffer
CopyOf(const PixelSpan & source, const Box & box)
{
  PixelBuffer copy(box, source.type, source.channels);
  CopyPixels(source, copy.Span(), box);
  return copy;
}

void
CopyChannel(const PixelSpan & source, Coordinate from, const PixelSpan & result, Coordinate to, const Box & box)
{
  WithSampleType(source.type, [&](auto zero) {
    for (const Index row : Rows(box))
    {
      const auto * values = source.At<decltype(zero)>(row) + from;
      auto *       copies = result.At<decltype(zero)>(row) + to;
      for (Coordinate x = 0; x < box.Size(0); ++x)
      {
        copies[x * result.channels] = values[x * source.channels];
      }
    }
  });
}

bool
AreEqual(const PixelSpan & a, const PixelSpan & b, const Box & box)
{
  bool areEqual = a.type == b.type;
  for (const Index row : Rows(box))
  {
    areEqual = areEqual && std::equal(a.At(row), a.At(row) + box.Size(0) * a.PixelBytes(), b.At(row));
  }
  return areEqual;
}

void
FillBytes(const PixelSpan & result, const Box & box, std::uint8_t value)
{
  for (const Index row : Rows(box))
  {
    std::memset(result.At(row), value, box.Size(0) * result.PixelBytes());
  }
}

void
ReadFloats(const PixelSpan & source, const Index & at, Coordinate count, float * result)
{
  if (source.type == SampleType::UInt8)
  {
    WidenBytes(source.At(at), count, result);
  }
  else
  {
    Widen(source, at, count, result);
  }
}

std::vector<float>
ToFloats(const PixelSpan & source)
{
  const Coordinate   count = source.box.Count() * source.channels;
  std::vector<float> values(count + MaximumLanes);
  ReadFloats(source, source.box.lower, count, values.data());
  values.resize(count);
  return values;
}
} // namespace despeckle
