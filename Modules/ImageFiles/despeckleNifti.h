#ifndef despeckleNifti_h
#define despeckleNifti_h

#include "despeckleStorage.h"
#include "despeckleVector.h"
#include "nifti1_io.h"

// What the reader and the writer of NIfTI share.
namespace despeckle
{
struct NiftiFields
{
  struct Extension
  {
    std::uint64_t code;
    std::string   bytes;
  };

  /** In the machine's byte order. */
  nifti_1_header         header;
  std::vector<Extension> extensions;
  Storage                storage;
  /** The source's samples have had the header's slope and intercept applied. */
  bool isRescaled;
};

constexpr std::array<std::pair<short, SampleType>, 10> NiftiTypes{ { { DT_UINT8, SampleType::UInt8 },
                                                                     { DT_INT8, SampleType::Int8 },
                                                                     { DT_UINT16, SampleType::UInt16 },
                                                                     { DT_INT16, SampleType::Int16 },
                                                                     { DT_UINT32, SampleType::UInt32 },
                                                                     { DT_INT32, SampleType::Int32 },
                                                                     { DT_UINT64, SampleType::UInt64 },
                                                                     { DT_INT64, SampleType::Int64 },
                                                                     { DT_FLOAT32, SampleType::Float32 },
                                                                     { DT_FLOAT64, SampleType::Float64 } } };

/** NIfTI's x and y run to the right and the front, and ITK's to the left and the back. */
constexpr std::array<double, 3> NiftiSigns{ -1, -1, 1 };

/** ITK takes no transform whose axes are not at right angles. */
inline bool
IsSheared(const Geometry & geometry)
{
  const auto & [x, y, z] = geometry.axes;
  return std::max({ std::abs(Dot(x, y)), std::abs(Dot(y, z)), std::abs(Dot(z, x)) }) > 1e-4;
}

/** The name of the intent of a vector that is a colour. NIfTI has codes for that, but ITK reads those as grey. */
constexpr std::string_view NiftiColourName = "RGB";

/** Copies samples between spans of one size and any types, and changes each on the way. */
template <typename TChange>
void
CopyChanged(const PixelSpan & source, const PixelSpan & result, const TChange & change)
{
  PixelBuffer room;
  for (const Index row : Rows(source.box))
  {
    const Box       line = BoxAt(row).WithAxisOf(source.box, 0);
    const PixelSpan values = room.Reset(line, SampleType::Float64, source.channels);
    CopyPixels(source, values, line);
    auto * first = values.At<double>(row);
    std::transform(first, first + line.Count() * source.channels, first, change);
    CopyPixels(values, result, line);
  }
}
} // namespace despeckle

#endif
