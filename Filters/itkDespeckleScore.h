// SPDX-License-Identifier: Apache-2.0
#ifndef itkDespeckleScore_h
#define itkDespeckleScore_h

#include "despeckleScore.h"
#include "itkImage.h"

namespace itk
{
/** Copies the buffered pixels of a scalar image, for a despeckle::ScoreRequest.
 *
 * \code
 * const double psnr = despeckle::Score({ itk::ToGreyImage(*result), itk::ToGreyImage(*truth) }).psnr;
 * \endcode
 *
 * \ingroup Despeckle
 */
template <typename TPixel, unsigned int VDimension>
despeckle::GreyImage
ToGreyImage(const Image<TPixel, VDimension> & image)
{
  static_assert(VDimension == 2 || VDimension == 3, "Images must have two or three dimensions.");
  const auto &         region = image.GetBufferedRegion();
  despeckle::GreyImage grey{ { 1, 1, 1 },
                             { image.GetBufferPointer(), image.GetBufferPointer() + region.GetNumberOfPixels() } };
  std::copy_n(region.GetSize().begin(), VDimension, grey.size.begin());
  return grey;
}
} // namespace itk

#endif
