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

  /** The frame's own type, but real for complex echoes. */
  template <typename TImage, typename TSample = typename itk::NumericTraits<typename TImage::PixelType>::ValueType>
  using ResultOf = std::conditional_t<std::is_same_v<typename TImage::PixelType, std::complex<TSample>>,
                                      itk::Image<TSample, TImage::ImageDimension>,
                                      TImage>;

  /** Returns a new image with the frame's geometry. A mask replaces the search for tissue. */
  template <typename TImage>
  typename ResultOf<TImage>::Pointer
  operator()(const TImage * frame, const itk::Image<unsigned char, TImage::ImageDimension> * mask = nullptr)
  {
    if (frame == nullptr)
    {
      throw std::invalid_argument("the frame is null");
    }
    auto result = ResultOf<TImage>::New();
    result->CopyInformation(frame);
    Filter(ToItkImage(frame), ToItkImage(mask), [&](const Layout & layout) {
      result->SetRegions(ToRegion(layout.Whole(), *frame));
      result->SetNumberOfComponentsPerPixel(static_cast<unsigned int>(layout.channels));
      result->Allocate();
      return ToItkImage(result.GetPointer());
    });
    return result;
  }

  template <typename TImage>
  typename ResultOf<TImage>::Pointer
  operator()(const itk::SmartPointer<TImage> &                         frame,
             const itk::Image<unsigned char, TImage::ImageDimension> * mask = nullptr)
  {
    return (*this)(frame.GetPointer(), mask);
  }

  /** Takes the next frame as the first, such as for another patient. The options stay. */
  void
  Reset();

  /** What a user should be told of the last frame, such as that it is of a lung and was left as it is. */
  const std::vector<std::string> &
  GetNotes() const;

  /** A new image that is 1 where the last frame was open to change, and 0 elsewhere. It lies where that frame does.
   * Null before the first frame. */
  template <unsigned int VDimension = 2>
  typename itk::Image<unsigned char, VDimension>::Pointer
  GetTissue() const
  {
    if (LastResult() == nullptr)
    {
      return nullptr;
    }
    const auto * const grid = dynamic_cast<const itk::ImageBase<VDimension> *>(LastResult());
    if (grid == nullptr)
    {
      throw std::invalid_argument("the last frame did not have " + std::to_string(VDimension) + " dimensions");
    }
    auto tissue = itk::Image<unsigned char, VDimension>::New();
    tissue->CopyInformation(grid);
    tissue->SetRegions(grid->GetLargestPossibleRegion());
    tissue->Allocate();
    CopyTissue(ToItkImage(tissue.GetPointer()));
    return tissue;
  }

private:
  struct State;

  void
  Filter(const ItkImage & frame, const ItkImage & mask, const std::function<ItkImage(const Layout &)> & newResult);

  /** Its geometry alone. */
  const itk::DataObject *
  LastResult() const;

  void
  CopyTissue(const ItkImage & tissue) const;

  std::unique_ptr<State> m_State;
};
} // namespace despeckle

#endif
