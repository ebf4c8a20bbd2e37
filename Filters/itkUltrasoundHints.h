// SPDX-License-Identifier: Apache-2.0
#ifndef itkUltrasoundHints_h
#define itkUltrasoundHints_h

#include "itkImageRegion.h"

#include <vector>

namespace itk
{
/** \class UltrasoundHints
 * \brief What a scanner's header says of its pixels. UltrasoundDicomSource reads it, and it can be filled in by hand.
 *
 * Regions are in the image's own indices along its first two axes, and hold for every slice and frame.
 *
 * \ingroup Despeckle
 */
struct UltrasoundHints
{
  /** Nothing outside these is filtered, and each scan among them gets its own model. None stands for everywhere. */
  std::vector<ImageRegion<2>> TissueRegions;

  /** Spectral Doppler, M-mode and all else that must stay as it is. */
  std::vector<ImageRegion<2>> ExcludedRegions;

  /** The pixels have been through lossy compression, so black is not quite black, and annotation not quite still. */
  bool Lossy{};

  /** In MHz; 0 where it is not known. */
  double ProbeFrequency{};
};
} // namespace itk

#endif
