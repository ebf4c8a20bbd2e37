// SPDX-License-Identifier: Apache-2.0
#ifndef itkOBNLMDespeckleImageFilter_h
#define itkOBNLMDespeckleImageFilter_h

#include "itkDespeckleImageFilter.h"

namespace itk
{
/** \class OBNLMDespeckleImageFilter
 * \brief Optimised Bayesian non-local means (Coupe and others 2009). 2D.
 *
 * Blocks are weighted by \f$ \exp(-d / h^2) \f$, for their mean Pearson distance \f$ d \f$. The authors declare a
 * patent application, so the library holds this filter only with the CMake option Despeckle_USE_OBNLM.
 *
 * Unlike the original, it restores a block at every pixel, and may search in steps.
 *
 * \ingroup Despeckle
 */
template <typename TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT OBNLMDespeckleImageFilter : public DespeckleImageFilter<TInputImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(OBNLMDespeckleImageFilter);

  using Self = OBNLMDespeckleImageFilter;
  using Superclass = DespeckleImageFilter<TInputImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(OBNLMDespeckleImageFilter);

  /** The default, 0, goes by the speckle size. */
  itkSetMacro(PatchRadius, unsigned int);
  itkGetConstMacro(PatchRadius, unsigned int);

  /** In steps; 5 by default. */
  itkSetMacro(SearchRadius, unsigned int);
  itkGetConstMacro(SearchRadius, unsigned int);

  /** In pixels. The default, 0, goes by the speckle size. */
  itkSetMacro(SearchStep, unsigned int);
  itkGetConstMacro(SearchStep, unsigned int);

  /** h. The default, 0, takes the SpeckleModel. */
  itkSetMacro(Smoothing, double);
  itkGetConstMacro(Smoothing, double);

  /** Blocks whose means differ by more are not compared; 0.7 by default. */
  itkSetMacro(MeanRatio, double);
  itkGetConstMacro(MeanRatio, double);

protected:
  OBNLMDespeckleImageFilter() = default;
  ~OBNLMDespeckleImageFilter() override = default;

  despeckle::MethodChoice
  ChooseMethod() const override
  {
    return { "obnlm",
             { { "patch_radius", m_PatchRadius },
               { "search_radius", m_SearchRadius },
               { "search_step", m_SearchStep },
               { "smoothing", m_Smoothing },
               { "mean_ratio", m_MeanRatio } } };
  }

private:
  unsigned int m_PatchRadius{};
  unsigned int m_SearchRadius{ 5 };
  unsigned int m_SearchStep{};
  double       m_Smoothing{};
  double       m_MeanRatio{ 0.7 };
};
} // namespace itk

#endif
