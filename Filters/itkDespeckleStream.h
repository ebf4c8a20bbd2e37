// SPDX-License-Identifier: Apache-2.0
#ifndef itkDespeckleStream_h
#define itkDespeckleStream_h

#include "despeckleItkImage.h"
#include "despeckleSettings.h"

#include <memory>

namespace despeckle
{
/** \class Stream
 * \brief Removes speckle from live ultrasound, a frame at a time: `result = stream(frame)`.
 *
 * Each frame comes back at once, averaged with the frames before it where they agree. The stream measures the speckle
 * on the first frame, and then follows a change of gain, depth or size. It needs no length, and its memory does not
 * grow. A frame that equals the last one gets the same result.
 *
 * A frame is an ITK image of grey or colour: a picture, or a volume, which is filtered on its own. One thread at a time
 * may call a stream. A wrong option or mask throws std::invalid_argument, and pixels that cannot be despeckled throw
 * std::runtime_error.
 *
 * \sa itk::DespeckleImageFilter::SetLive
 * \ingroup Despeckle
 */
class Despeckle_EXPORT Stream
{
public:
  /** As the setters of itk::UltrasoundDespeckleImageFilter. */
  struct Options : Settings
  {
    bool                 findScanArea{ true };
    itk::UltrasoundHints hints;
    /** 0 is one for each core. */
    unsigned int threads{};
  };

  Stream();
  explicit Stream(const Options & options);
  Stream(Stream && other) noexcept;
  Stream &
  operator=(Stream && other) noexcept;
  ~Stream();

  /** Returns a new image with the frame's geometry. A mask replaces the search for tissue. */
  template <typename TImage>
  typename TImage::Pointer
  operator()(const TImage * frame, const itk::Image<unsigned char, TImage::ImageDimension> * mask = nullptr)
  {
    if (frame == nullptr)
    {
      throw std::invalid_argument("the frame is null");
    }
    auto result = TImage::New();
    result->CopyInformation(frame);
    result->SetRegions(frame->GetLargestPossibleRegion());
    result->SetNumberOfComponentsPerPixel(frame->GetNumberOfComponentsPerPixel());
    result->Allocate();
    Filter(ToItkImage(frame), ToItkImage(mask), ToItkImage(result.GetPointer()));
    return result;
  }

  template <typename TImage>
  typename TImage::Pointer
  operator()(const itk::SmartPointer<TImage> &                         frame,
             const itk::Image<unsigned char, TImage::ImageDimension> * mask = nullptr)
  {
    return (*this)(frame.GetPointer(), mask);
  }

private:
  struct State;

  void
  Filter(const ItkImage & frame, const ItkImage & mask, const ItkImage & result);

  std::unique_ptr<State> m_State;
};
} // namespace despeckle

#endif
