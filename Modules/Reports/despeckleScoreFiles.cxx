#include "despeckleScoreFiles.h"

#include "despeckleGreyStatistics.h"
#include "despeckleModelFile.h"

namespace despeckle
{
namespace
{
Source
Open(const fs::path & path, Ledger & ledger)
{
  DicomPointer file;
  return OpenSource(path, ledger, file);
}

GreyImage
MaskOf(const Source & source, const JobOptions & options)
{
  if (options.maskMode == Masking::Mode::None)
  {
    return {};
  }
  const PixelBuffer tissue({ {}, source.layout.StackSize() });
  FindTissue(options.WithThirdAxis(source), options.MaskingFor(source), tissue.Span());
  return { tissue.Bounds().upper, ToFloats(tissue.Span()) };
}
} // namespace

Source
OpenOfSize(const fs::path & path, const Index & size, Ledger & ledger)
{
  Source source = Open(path, ledger);
  if (source.layout.StackSize() != size)
  {
    throw FileError(
      path, "its size is " + SizeText(source.layout.StackSize()) + ", but the other image's is " + SizeText(size));
  }
  return source;
}

Scores
ScoreFile(const fs::path & result, const ScoreFiles & files, const JobOptions & options, ScoreRequest request)
{
  const Source scored = Open(result, *options.ledger);
  const Index  size = scored.layout.StackSize();
  const auto   greyOf = [&](const fs::path & path, const Source & source) {
    return Blaming(path, [&] { return ToGrey(source, 0, size[2]); });
  };
  const Source reference = files.reference.empty() ? scored : OpenOfSize(files.reference, size, *options.ledger);
  const Source input = files.input.empty() ? scored : OpenOfSize(files.input, size, *options.ledger);
  request.result = greyOf(result, scored);
  request.reference = files.reference.empty() ? GreyImage() : greyOf(files.reference, reference);
  request.input = files.input.empty() ? GreyImage() : greyOf(files.input, input);
  request.mask = MaskOf(input, options);
  request.peak = request.peak == 0 ? PeakOf(reference.layout) : request.peak;
  request.isVolume = options.WithThirdAxis(scored).layout.IsVolume();
  if (!files.niqeModel.empty())
  {
    request.niqe = LoadModel<NiqeModel>(files.niqeModel, *options.ledger);
  }
  return Score(request);
}

std::size_t
FitNiqe(const std::vector<fs::path> & pictures, const fs::path & model, const JobOptions & options)
{
  NiqeModel niqe;
  for (const fs::path & path : pictures)
  {
    const Source source = Open(path, *options.ledger);
    Blaming(path, [&] {
      const GreyImage grey = ToGrey(source, 0, source.layout.StackSize()[2]);
      const double    peak = PeakOf(source.layout);
      niqe.Add(grey, MaskOf(source, options), peak > 0 ? peak : RangeOf(grey));
    });
  }
  if (niqe.PatchCount() <= NiqeModel::FeatureCount)
  {
    throw FileError(model,
                    "the pictures hold " + std::to_string(niqe.PatchCount()) +
                      " textured patches of 48 x 48 pixels, and a model needs more than 36");
  }
  SaveModel(niqe, model, *options.ledger, options.overwrite);
  return niqe.PatchCount();
}
} // namespace despeckle
