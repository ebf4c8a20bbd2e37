#include "despeckleScoreFiles.h"

#include "despeckleModelFile.h"
#include "despeckleStagedOutput.h"

namespace despeckle
{
namespace
{
Stack
Open(const fs::path & path, Ledger & ledger)
{
  DicomPointer file;
  return OpenSource(path, ledger, file).stack;
}

GreyImage
MaskOf(const Stack & stack, const JobOptions & options)
{
  if (options.maskMode == Masking::Mode::None)
  {
    return {};
  }
  const SlabReader reader(stack, options.MaskingFor(stack.layout));
  GreyImage        mask{ stack.layout.size, {} };
  Slab             slab;
  for (Coordinate slice = 0; slice < mask.size[2]; ++slice)
  {
    reader.Read(slice, slice + 1, slab);
    mask.levels.insert(mask.levels.end(), slab.mask.begin(), slab.mask.end());
  }
  return mask;
}
} // namespace

GreyImage
ToGrey(const Stack & stack, Coordinate first, Coordinate end)
{
  const SlabReader reader(stack, { Masking::Mode::None, {} });
  GreyImage        grey{ { stack.layout.size[0], stack.layout.size[1], end - first }, {} };
  grey.levels.resize(grey.Bounds().Count() + MaximumLanes);
  Slab slab;
  for (Coordinate slice = first; slice < end; ++slice)
  {
    reader.Read(slice, slice + 1, slab);
    slab.View(stack.layout.type, {})
      .Read(slab.box.lower, slab.box.Count(), &grey.levels[(slice - first) * slab.box.Count()]);
  }
  grey.levels.resize(grey.Bounds().Count());
  return grey;
}

double
PeakOf(SampleType type)
{
  if (type == SampleType::UInt8)
  {
    return 255;
  }
  return type == SampleType::UInt16 ? 65535 : 0;
}

Stack
OpenOfSize(const fs::path & path, const Index & size, Ledger & ledger)
{
  Stack stack = Open(path, ledger);
  if (stack.layout.size != size)
  {
    throw FileError(path,
                    "its size is " + SizeText(stack.layout.size) + ", but the other image's is " + SizeText(size));
  }
  return stack;
}

Scores
ScoreFile(const fs::path & result, const ScoreFiles & files, const JobOptions & options, ScoreRequest request)
{
  const Stack   scored = options.WithThirdAxis(Open(result, *options.ledger));
  const Index & size = scored.layout.size;
  const auto    greyOf = [&](const fs::path & path, const Stack & stack) {
    return Blaming(path, [&] { return ToGrey(stack, 0, size[2]); });
  };
  const Stack reference = files.reference.empty() ? scored : OpenOfSize(files.reference, size, *options.ledger);
  const Stack input =
    files.input.empty() ? scored : options.WithThirdAxis(OpenOfSize(files.input, size, *options.ledger));
  request.result = greyOf(result, scored);
  request.reference = files.reference.empty() ? GreyImage() : greyOf(files.reference, reference);
  request.input = files.input.empty() ? GreyImage() : greyOf(files.input, input);
  request.mask = MaskOf(input, options);
  request.peak = request.peak == 0 ? PeakOf(reference.layout.type) : request.peak;
  request.isVolume = scored.isVolume;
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
    const Stack stack = options.WithThirdAxis(Open(path, *options.ledger));
    Blaming(path, [&] {
      const GreyImage grey = ToGrey(stack, 0, stack.layout.size[2]);
      niqe.Add(grey, MaskOf(stack, options), PeakOf(stack.layout.type) > 0 ? PeakOf(stack.layout.type) : RangeOf(grey));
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
