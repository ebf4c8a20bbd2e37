// SPDX-License-Identifier: Apache-2.0
#ifndef despecklePixels_h
#define despecklePixels_h

#include "despeckleBox.h"
#include "despeckleSampleType.h"

#include <memory>
#include <vector>

namespace despeckle
{
/** Packed pixels that somebody else owns, addressed by their position in the frame. It is null where there are none.
 * One channel is grey, three are RGB, and one more is alpha. */
struct PixelSpan
{
  std::uint8_t * first{};
  Box            box;
  SampleType     type{};
  Coordinate     channels{ 1 };

  /** Whoever gets the span of constant samples only reads them. */
  template <typename TSample>
  static PixelSpan
  Of(const TSample * samples, const Box & box, Coordinate channels = 1)
  {
    return { reinterpret_cast<std::uint8_t *>(const_cast<TSample *>(samples)), box, SampleTypeFor<TSample>, channels };
  }

  explicit operator bool() const { return first != nullptr; }

  Coordinate
  PixelBytes() const
  {
    return channels * static_cast<Coordinate>(BytesOf(type));
  }

  Coordinate
  ByteCount() const
  {
    return box.Count() * PixelBytes();
  }

  template <typename TSample = std::uint8_t>
  TSample *
  At(const Index & at) const
  {
    return reinterpret_cast<TSample *>(first + box.Offset(at[0], at[1], at[2]) * PixelBytes());
  }

  /** The same pixels, each at its position plus `shift`. */
  PixelSpan
  Moved(const Index & shift) const
  {
    return { first, box.Shifted(shift), type, channels };
  }

  /** Slice `z` alone, as a picture: at depth 0. */
  PixelSpan
  Slice(Coordinate z) const
  {
    return first != nullptr
             ? PixelSpan{ At({ box.lower[0], box.lower[1], z }), box.WithAxisOf(BoxAt({}), 2), type, channels }
             : PixelSpan();
  }
};

/** Owns packed pixels. */
class PixelBuffer
{
public:
  PixelBuffer() = default;

  /** The pixels start at 0. */
  explicit PixelBuffer(const Box & box, SampleType type = SampleType::UInt8, Coordinate channels = 1)
  {
    Reset(box, type, channels);
  }

  /** Uses the memory again, whatever it holds. */
  PixelSpan
  Reset(const Box & box, SampleType type = SampleType::UInt8, Coordinate channels = 1)
  {
    m_Shape = { nullptr, box, type, channels };
    // Growing in place would hold the old pixels beside the new.
    if (static_cast<std::size_t>(m_Shape.ByteCount()) > m_Bytes.capacity())
    {
      m_Bytes = std::vector<std::uint8_t>();
    }
    m_Bytes.resize(m_Shape.ByteCount());
    return Span();
  }

  PixelSpan
  Span() const
  {
    return { const_cast<std::uint8_t *>(m_Bytes.data()), m_Shape.box, m_Shape.type, m_Shape.channels };
  }

  const Box &
  Bounds() const
  {
    return m_Shape.box;
  }

  const std::vector<std::uint8_t> &
  Bytes() const
  {
    return m_Bytes;
  }

  /** Of a picture of bytes. */
  std::uint8_t &
  At(Coordinate x, Coordinate y, Coordinate channel = 0) const
  {
    return Span().At({ x, y, 0 })[channel];
  }

private:
  PixelSpan                 m_Shape;
  std::vector<std::uint8_t> m_Bytes;
};

/** Memory that costs nothing until it is written, so that a header may promise what its file does not hold. */
std::shared_ptr<std::uint8_t>
UntouchedBytes(std::size_t count);

/** Copies a box between spans with as many channels. Integers are rounded and clamped. */
void
CopyPixels(const PixelSpan & source, const PixelSpan & result, const Box & box);

PixelBuffer
CopyOf(const PixelSpan & source, const Box & box);

/** Copies one channel of a box between spans of one type. */
void
CopyChannel(const PixelSpan & source, Coordinate from, const PixelSpan & result, Coordinate to, const Box & box);

/** Whether a box holds the same values, of the same type, in spans with as many channels. */
bool
AreEqual(const PixelSpan & a, const PixelSpan & b, const Box & box);

/** Sets every byte of a box. */
void
FillBytes(const PixelSpan & result, const Box & box, std::uint8_t value);

/** Reads so many samples, from a pixel on. The result needs room for MaximumLanes more. */
void
ReadFloats(const PixelSpan & source, const Index & at, Coordinate count, float * result);

std::vector<float>
ToFloats(const PixelSpan & source);
} // namespace despeckle

#endif
