// Times one piece of work inside the process, and prints its median in milliseconds.
#include "PeakArithmetic.h"
#include "despeckleAgreement.h"
#include "despeckleBilateral.h"
#include "despeckleGraph.h"
#include "despeckleHaar.h"
#include "despeckleHaarWiener.h"
#include "despeckleImageReader.h"
#include "despeckleLearned.h"
#include "despeckleLinear.h"
#include "despecklePyramid.h"
#include "despeckleQuantile.h"
#include "despeckleFrameStream.h"
#include "despeckleResample.h"
#include "itkBilateralImageFilter.h"

#include <hwy/targets.h>

#include <chrono>
#include <cstring>
#include <fstream>
#include <iostream>
#include <numeric>

namespace
{
using namespace despeckle;
using Words = std::vector<std::string>;
using Work = std::function<void()>;

/** Repeats the work for a fifth of a second. Short work is not counted the first time. */
void
Time(const Work & work)
{
  std::vector<double> times;
  while (std::accumulate(times.begin(), times.end(), 0.0) < 200)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  std::cout << Quantile(std::vector(times.begin() + (times.size() > 1 ? 1 : 0), times.end()), 0.5) << '\n';
}

/** FILE METHOD THREADS [all-pixels] [as-published] [NAME=VALUE]: from memory to memory, the model included. */
void
TimeMethod(const Words & words)
{
  const auto   has = [&](const char * word) { return std::count(words.begin(), words.end(), word) > 0; };
  Ledger       ledger;
  const Source source = OpenImage(words.at(0), ledger);
  Settings     settings;
  settings.method = words.at(1);
  settings.asPublished = has("as-published");
  for (const std::string & word : words)
  {
    if (const std::size_t equals = word.find('='); equals != std::string::npos)
    {
      settings.parameters[word.substr(0, equals)] = word.substr(equals + 1);
    }
  }
  Threads           threads(std::stoi(words.at(2)));
  const PixelBuffer result({ {}, source.layout.StackSize() }, source.layout.type, source.layout.channels);
  Time([&] {
    const Plan plan(
      source, { has("all-pixels") ? Masking::Mode::None : Masking::Mode::Automatic }, settings, threads.AsWorkers());
    FrameStream(plan).Run(SinkOf({ result.Span() }, source.layout.size[2]), threads);
  });
}

/** FILE finding|rest: for a picture or a clip, finding its tissue, or all else that llmmse does. */
void
TimeFinder(const Words & words)
{
  Ledger            ledger;
  const Source      file = Regrouped(OpenImage(words.at(0), ledger), 1);
  const PixelBuffer mask({ {}, file.layout.StackSize() });
  const PixelBuffer result(mask.Bounds());
  const auto        find = [&] { FindTissue(file, {}, mask.Span()); };
  find();
  Threads    threads(1);
  const auto filter = [&] {
    const Plan plan(file, MaskingBy(Regrouped(SourceOf(mask.Span()), 1), file), Settings{ "llmmse" });
    FrameStream(plan).Run(SinkOf({ result.Span() }, 1), threads);
  };
  Time(words.at(1) == "finding" ? Work(find) : Work(filter));
}

class FromFunction final : public Algorithm
{
public:
  using Function = std::function<void(const Plane &, const Plane &, Workspace &)>;

  FromFunction(const Index & halo, Function function)
    : m_Halo(halo)
    , m_Function(std::move(function))
  {}
  Index
  Halo() const override
  {
    return m_Halo;
  }
  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const override
  {
    m_Function(pixels, result, workspace);
  }

private:
  Index    m_Halo;
  Function m_Function;
};

/** PIECE FILE, for an 8-bit picture. `transform` also takes a wavelet, and `grid` may take a file for its raw result.
 */
void
TimePiece(const Words & words)
{
  Ledger       ledger;
  const Source source = OpenImage(words.at(1), ledger);
  const Box    box{ {}, source.layout.size };
  using Bytes = itk::Image<std::uint8_t, 2>;
  const auto image = Bytes::New();
  image->SetRegions(
    Bytes::SizeType{ { static_cast<itk::SizeValueType>(box.Size(0)), static_cast<itk::SizeValueType>(box.Size(1)) } });
  image->Allocate();
  PixelBuffer     room;
  const PixelSpan picture = PixelSpan::Of(image->GetBufferPointer(), box);
  CopyPixels(source.read(0, box, room), picture, box);
  std::vector<std::uint8_t> result(box.Count());
  Tiler                     tiler;
  const auto                timeTiles = [&](const FromFunction & algorithm) {
    Time([&] { tiler.Run(&algorithm, { picture }, box, box, { picture, PixelSpan::Of(result.data(), box) }); });
  };
  constexpr double spaceDeviation = 2.5;
  constexpr double rangeDeviation = 0.045 * 255;
  if (words[0] == "transform")
  {
    const PyramidPlan plan{ Transform(Wavelet(words.at(2)), 2, Transform::Sampling::Smooth), 4 };
    timeTiles({ plan.Halo(), [&](const Plane & pixels, const Plane & tile, Workspace & workspace) {
                 const Pyramid pyramid(plan, pixels, tile.box, workspace);
                 pyramid.Reconstruct(
                   pyramid.Approximation(plan.levels), tile, [](unsigned, const Bands & details) { return details; });
               } });
  }
  else if (words[0] == "grid")
  {
    const Bilateral grid({ 2, spaceDeviation, rangeDeviation, 0, 255, false });
    timeTiles({ AlongAxes(grid.Halo(), 2), [&](const Plane & pixels, const Plane & tile, Workspace & workspace) {
                 grid.Apply(pixels, tile, workspace);
               } });
    if (words.size() > 2)
    {
      std::ofstream file(words[2], std::ios::binary);
      std::copy(result.begin(), result.end(), std::ostreambuf_iterator<char>(file));
    }
  }
  else
  {
    const auto filter = itk::BilateralImageFilter<Bytes, Bytes>::New();
    filter->SetInput(image);
    filter->SetDomainSigma(spaceDeviation);
    filter->SetRangeSigma(rangeDeviation);
    filter->SetNumberOfWorkUnits(1);
    Time([&] {
      filter->Modified();
      filter->Update();
    });
  }
}

/** NAME: on a tile of 320 x 160, as in use. kernels.py knows what each moves and computes. */
void
TimeKernel(const Words & words)
{
  Workspace  workspace;
  const auto filled = [&](const Box & box) {
    const Plane plane = workspace.NewPlane(box);
    for (const auto [x, y, z] : Positions(box))
    {
      *plane.At(x, y, z) = static_cast<float>((x * 7 + y * 13) % 17) / 16;
    }
    return plane;
  };
  const Box        tile = Box::OfSize(320, 160);
  const Box        wider = tile.Grown(AlongAxes(16, 2));
  const std::array planes{ filled(tile), filled(tile), filled(tile), filled(tile) };
  const std::array bands{ filled(wider), filled(wider), filled(wider), filled(wider) };
  const std::array evidence{ Evidence{ filled(wider), 0.8F },
                             Evidence{ filled(wider), 0.8F },
                             Evidence{ filled(wider), 0.8F } };
  const std::array steps{ workspace.NewPlane(tile), workspace.NewPlane(tile) };
  Fill(steps[0], 1.3F);
  Fill(steps[1], -0.4F);
  const std::vector<ZoneField> fields(3, { { 1, 1, 1 }, tile.upper, { 100 } });
  const GreyTable              table(0, 1, [](double level) { return level; });
  const auto                   fill = [](const ByteMap & map) {
    for (const Index row : Rows(map.box))
    {
      std::fill_n(map.At(row), map.box.Size(0) * map.channels, 9);
    }
  };
  const ByteMap convolved = ByteMap::New(Box::OfSize(160, 120), 32, workspace);
  const ByteMap middle = ByteMap::New(convolved.box.Grown(AlongAxes(1, 2)), 32, workspace);
  fill(middle);
  const std::vector<std::int8_t>  weights(std::size_t{ 9 } * 32 * 32, 1);
  const std::vector<std::int32_t> biases(32);
  const std::vector<float>        scales(32, 0.01F);
  ByteConvolution                 layer{ { 3, 3, 1 }, { 1, 1, 1 }, weights.data(), biases.data(), scales.data() };
  layer.largeTaps = FindLargeTaps(layer, 32, 32, workspace);
  const std::map<std::string, Work> kernels{
    { "arithmetic", [] { [[maybe_unused]] const volatile float kept = MultiplyAndAdd(1e8); } },
    { "byte-arithmetic", [] { MultiplyAndAddBytes(1e8); } },
    { "copy-tile",
      [&] {
        for (std::size_t k = 0; k < 2; ++k)
        {
          std::memcpy(planes[k].first, planes[k + 2].first, tile.Count() * sizeof(float));
        }
      } },
    { "analysis", [&] { AnalyzeHaar(bands[0], 4, Bands{ planes[0] }.data()); } },
    { "level",
      [&] {
        FilterHaarLevel({ 4, bands[0], bands[1], fields.data(), &table, bands[2], evidence }, {}, planes[0], workspace);
      } },
    { "smoothing", [&] { FilterSeparably(bands[0], Taps::Mean(3), 2, planes[0], workspace); } },
    { "warp", [&] { Warp(bands[0].Part(tile), steps[0], steps[1], planes[0]); } },
    { "agreement",
      [&] {
        WeighAgreement(planes[0], bands[0].Part(tile), { steps[0], 1.25F, steps[0] }, planes[1], workspace);
      } },
    { "look-up", [&] { LookUp(table, planes[0], planes[1]); } },
    { "convolution", [&] { Convolve(layer, middle, convolved); } },
    { "network",
      [&] {
        const Workspace::Scope      scope(workspace);
        Weights()[Weights::Network::Picture].Run(Box::OfSize(320, 240), fill, Box::OfSize(320, 240), workspace);
      } },
  };
  Time(kernels.at(words[0]));
}

/** The SIMD targets of this processor, the best first. Where VNNI makes a difference, it is one more. */
std::vector<std::pair<std::string, std::function<void()>>>
Targets()
{
  std::vector<std::pair<std::string, std::function<void()>>> targets;
  for (const auto target : hwy::SupportedAndGeneratedTargets())
  {
    for (const bool vnni : { true, false })
    {
      const auto choose = [=] {
        hwy::SetSupportedTargetsForTest(target);
        mayUseVnni = vnni;
      };
      choose();
      if (UsesVnni() == vnni)
      {
        targets.emplace_back(hwy::TargetName(target) + std::string(vnni ? " with VNNI" : ""), choose);
      }
    }
  }
  return targets;
}
} // namespace

int
main(int count, char ** arguments)
try
{
  Words      words(arguments + 1, arguments + count);
  const auto targets = Targets();
  // `on NUMBER` comes first for another than the best.
  const bool chooses = words.at(0) == "on";
  targets.at(chooses ? std::stoul(words.at(1)) : 0).second();
  words.erase(words.begin(), words.begin() + (chooses ? 2 : 0));
  if (words.at(0) == "targets")
  {
    for (const auto & target : targets)
    {
      std::cout << target.first << '\n';
    }
  }
  else
  {
    std::map<std::string, void (*)(const Words &)>{
      { "method", TimeMethod }, { "finder", TimeFinder }, { "piece", TimePiece }, { "kernel", TimeKernel }
    }.at(words[0])({ words.begin() + 1, words.end() });
  }
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return EXIT_FAILURE;
}
