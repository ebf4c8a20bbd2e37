#ifndef despeckleViews_h
#define despeckleViews_h

#include "despeckleBox.h"
#include "despeckleBytes.h"

#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

// Packed buffers of any pixel type, behind plain functions, so that only these few loops are compiled for each type.
namespace despeckle
{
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

/** Input pixels, and optionally a mask that is not 0 in tissue. Values that are not finite are never tissue. */
class ImageView
{
public:
  template <typename TPixel>
  ImageView(const TPixel * pixels, const Box & box)
    : m_Pixels(reinterpret_cast<const char *>(pixels))
    , m_Box(box)
    , m_PixelBytes(sizeof(TPixel))
    , m_Floating(std::is_floating_point_v<TPixel>)
    , m_Read([](const void * row, Coordinate count, float * result) {
      const auto * values = static_cast<const TPixel *>(row);
      if constexpr (std::is_same_v<TPixel, std::uint8_t>)
      {
        WidenBytes(values, count, result);
      }
      else
      {
        std::transform(values, values + count, result, [](TPixel value) { return static_cast<float>(value); });
      }
    })
  {}

  ImageView &
  WithMask(const std::uint8_t * mask, const Box & box)
  {
    m_Mask = mask;
    m_MaskBox = box;
    return *this;
  }

  bool
  IsFloating() const
  {
    return m_Floating;
  }
  bool
  MayHaveGaps() const
  {
    return m_Floating || m_Mask != nullptr;
  }

  const void *
  PixelsAt(const Index & at) const
  {
    return m_Pixels + m_Box.Offset(at[0], at[1], at[2]) * m_PixelBytes;
  }

  /** Null where there is no mask. */
  const std::uint8_t *
  MaskAt(const Index & at) const
  {
    return m_Mask != nullptr ? m_Mask + m_MaskBox.Offset(at[0], at[1], at[2]) : nullptr;
  }

  /** Reads part of a row, with NaN for all that is not tissue. */
  void
  Read(const Index & at, Coordinate count, float * result) const
  {
    m_Read(PixelsAt(at), count, result);
    if (MayHaveGaps())
    {
      MarkGaps(MaskAt(at), count, result);
    }
  }

private:
  const char * m_Pixels;
  Box          m_Box;
  Coordinate   m_PixelBytes;
  bool         m_Floating;
  void (*m_Read)(const void *, Coordinate, float *);
  const std::uint8_t * m_Mask{};
  Box                  m_MaskBox;
};

/** Where results go. */
class ResultView
{
public:
  /** Tissue moves from its input value towards the filtered one. All else keeps its exact input value. */
  template <typename TInput, typename TPixel>
  static ResultView
  ForPixels(TPixel * pixels, const Box & box)
  {
    return { pixels, box, sizeof(TPixel), &WritePixels<TInput, TPixel> };
  }

  /** Tissue gets the algorithm's value, and all else 0. */
  static ResultView
  ForLabels(std::uint8_t * labels, const Box & box)
  {
    return { labels, box, 1, &WriteLabels };
  }

  /** `filtered` is null for a stretch that stays as it is. */
  void
  Write(const ImageView & input, const Index & at, Coordinate count, const float * filtered, float share) const
  {
    m_Write(input.PixelsAt(at),
            input.MaskAt(at),
            filtered,
            share,
            count,
            m_Pixels + m_Box.Offset(at[0], at[1], at[2]) * m_PixelBytes);
  }

private:
  using WriteRow = void (*)(const void *, const std::uint8_t *, const float *, float, Coordinate, void *);

  ResultView(void * pixels, const Box & box, Coordinate pixelBytes, WriteRow write)
    : m_Pixels(static_cast<char *>(pixels))
    , m_Box(box)
    , m_PixelBytes(pixelBytes)
    , m_Write(write)
  {}

  template <typename TInput, typename TPixel>
  static void
  WritePixels(const void *         input,
              const std::uint8_t * mask,
              const float *        filtered,
              float                share,
              Coordinate           count,
              void *               output)
  {
    const auto * originals = static_cast<const TInput *>(input);
    auto *       results = static_cast<TPixel *>(output);
    if (filtered == nullptr)
    {
      std::transform(originals, originals + count, results, ConvertPixel<TPixel, TInput>);
    }
    else if constexpr (std::is_same_v<TInput, std::uint8_t> && std::is_same_v<TPixel, std::uint8_t>)
    {
      BlendBytes(originals, mask, filtered, share, count, results);
    }
    else
    {
      for (Coordinate x = 0; x < count; ++x)
      {
        const double blend =
          (1.0 - share) * static_cast<double>(originals[x]) + static_cast<double>(share) * filtered[x];
        const bool tissue = (mask == nullptr || mask[x] != 0) && std::isfinite(blend);
        results[x] = tissue ? ConvertPixel<TPixel>(blend) : ConvertPixel<TPixel>(originals[x]);
      }
    }
  }

  static void
  WriteLabels(const void *, const std::uint8_t * mask, const float * labels, float, Coordinate count, void * output)
  {
    for (Coordinate x = 0; x < count; ++x)
    {
      static_cast<std::uint8_t *>(output)[x] =
        labels != nullptr && (mask == nullptr || mask[x] != 0) ? static_cast<std::uint8_t>(labels[x]) : 0;
    }
  }

  char *     m_Pixels;
  Box        m_Box;
  Coordinate m_PixelBytes;
  WriteRow   m_Write;
};
} // namespace despeckle

#endif
