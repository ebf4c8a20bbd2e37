#include "despeckleBlockFusion.h"
#include "despeckleFrequencyFilters.h"
#include "despeckleItkMethods.h"
#include "despeckleLearned.h"
#include "despeckleLlmmse.h"
#include "despeckleLocalStatistics.h"
#include "despeckleMethods.h"
#include "despeckleMultiscale.h"
#include "despeckleObnlm.h"
#include "despeckleSarBm3d.h"
#include "despeckleSpeckleDiffusion.h"
#include "despeckleTotalVariation.h"
#include "despeckleWaveletBilateral.h"
#include "despeckleWaveletShrinkage.h"
#include "despeckleWeightedWindows.h"

namespace despeckle
{
namespace
{
template <typename TOptions>
Method
RowFor(const char * name, const char * summary, bool hasPublishedMode = false)
{
  const auto newOptions = [] {
    const auto    options = std::make_shared<TOptions>();
    MethodOptions made{ options->Describe(), [options](Survey & survey) { return options->Prepare(survey); } };
    if constexpr (std::is_same_v<TOptions, BlockFusionOptions>)
    {
      made.prepareLabels = [options](Survey & survey) { return options->PrepareRuleLabels(survey); };
    }
    return made;
  };
  return { name, summary, hasPublishedMode, newOptions, IsPlanarMethod<TOptions>, UsesNetworks<TOptions> };
}

template <typename TOptions>
Method
RowForDetector(const char * name, const char * summary)
{
  const auto newOptions = [] {
    const auto options = std::make_shared<TOptions>();
    return MethodOptions{ options->Describe(),
                          [](Survey &) { return nullptr; },
                          {},
                          [options](const EchoSamples & samples) { return options->Prepare(samples); } };
  };
  return { name, summary, false, newOptions, true, false, true };
}
} // namespace

const std::vector<Method> &
Methods()
{
  static const std::vector<Method> methods{
    { Parameter::Automatic, "The best method for the input.", false, [] { return MethodOptions(); }, false, true },
    RowFor<LlmmseOptions>(
      "llmmse", "Local linear minimum mean square error on undecimated wavelets (Argenti and Torricelli 2003).", true),
    RowFor<WaveletShrinkageOptions>(
      "wavelet-shrinkage", "Wavelet thresholding with an exponential operator (Andria 2013).", true),
    RowFor<WaveletBilateralOptions>(
      "wavelet-bilateral", "Wavelet shrinkage, and a bilateral filter on the low band (Zhang 2015).", true),
    RowFor<BlockFusionOptions>(
      "block-fusion", "Block thresholding, fused adaptively with the original (Kishore 2015).", true),
    RowFor<LearnedOptions>("learned", "A small U-Net, trained on simulated speckle."),
    RowFor<LeeOptions>("lee",
                       "Lee's filter: the local mean, plus the share of the deviation that is not speckle (Lee 1980)."),
    RowFor<KuanOptions>("kuan", "Kuan's filter: Lee's, exact for multiplicative noise (Kuan and others 1985)."),
    RowFor<FrostOptions>(
      "frost", "Frost's filter: a mean whose weights fall faster where the variance is high (Frost and others 1982)."),
    RowFor<WienerOptions>("wiener", "The local Wiener filter, for noise that is the same everywhere."),
#ifndef DESPECKLE_WITHOUT_ITK
    RowFor<MedianOptions>("median", "The median of a window, by ITK's own filter."),
#endif
    RowFor<AWMFOptions>("awmf", "The adaptive weighted median (Loupas and others 1989). 2D."),
    RowFor<SRBFOptions>("srbf", "The speckle reducing bilateral filter (Balocco and others 2010). 2D."),
#ifndef DESPECKLE_WITHOUT_ITK
    RowFor<GaussianOptions>("gaussian", "Gaussian smoothing, by ITK's own filter."),
#endif
    RowFor<BandpassOptions>("bandpass", "A difference of Gaussians, which damps speckle and shading. 2D."),
    RowFor<ButterworthOptions>("butterworth",
                               "Butterworth's low-pass filter, with a gain for each side of the cutoff. 2D."),
#ifndef DESPECKLE_WITHOUT_ITK
    RowFor<DiffusionOptions>("diffusion", "Anisotropic diffusion (Perona and Malik 1990), by ITK's own filter."),
#endif
    RowFor<SRADOptions>("srad", "Speckle reducing anisotropic diffusion (Yu and Acton 2002)."),
    RowFor<DPADOptions>("dpad", "Detail preserving anisotropic diffusion (Aja-Fernandez and Alberola-Lopez 2006)."),
    RowFor<TVOptions>("tv",
                      "Total variation, by Chambolle's projection (Rudin, Osher and Fatemi 1992; Chambolle 2004)."),
    RowFor<WaveletLinearOptions>("wavelet-linear", "Gaussian smoothing of the wavelet details (Andria 2012). 2D."),
    RowFor<EMDOptions>("emd", "Empirical mode decomposition, without its finest modes (Bhuiyan and others 2008). 2D."),
#ifdef DESPECKLE_USE_OBNLM
    RowFor<OBNLMOptions>("obnlm", "Optimised Bayesian non-local means (Coupe and others 2009). 2D."),
#endif
    RowFor<SARBM3DOptions>("sar-bm3d", "Block matching and 3D filtering for speckle (Parrilli and others 2012). 2D."),
    RowForDetector<EnvelopeOptions>("envelope",
                                    "Only turns RF or IQ into B-mode: envelope detection and log compression."),
    RowForDetector<FrequencyCompoundingOptions>(
      "frequency-compounding", "Turns RF or IQ into B-mode with less speckle, from the envelopes of several bands."),
  };
  return methods;
}
} // namespace despeckle
