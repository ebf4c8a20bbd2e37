#include "despeckleFilterChain.h"

#include "despeckleByteLevels.h"
#include "despeckleBlocks.h"
#include "despeckleHalfSize.h"
#include "despeckleRangeBound.h"

namespace despeckle
{
namespace
{
/** Hands a result that is already there to the kept texture and the bound. */
class Given final : public Algorithm
{
public:
  explicit Given(const Plane & result)
    : m_Result(result)
  {}

  Index
  Halo() const override
  {
    return {};
  }

  Index
  LargestTile() const override
  {
    return { 1024, 128, 1 };
  }

  void
  FilterTile(const Plane &, const Plane & result, Workspace &) const override
  {
    Copy(m_Result, result);
  }

private:
  Plane m_Result;
};

/** A method with the texture that is kept, and then the bound, which changes that result in place. Either may be
 * absent. */
class Finished final : public OutlinedAlgorithm
{
public:
  Finished(const Algorithm & clean, const std::optional<KeptTexture> & kept, const Algorithm * bound)
    : m_Textured(kept ? kept->Of(clean) : nullptr)
    , m_Method(kept ? *m_Textured : clean)
    , m_Bound(bound)
  {}

  Index
  Halo() const override
  {
    const Box reach =
      BoxAt({}).Grown(m_Method.Halo()).Union(BoxAt({}).Grown(m_Bound != nullptr ? m_Bound->Halo() : Index{}));
    return { -reach.lower[0], -reach.lower[1], -reach.lower[2] };
  }

  Index
  LargestTile() const override
  {
    return m_Method.LargestTile();
  }

  void
  FilterWithin(const Outline & outline,
               const Plane &   pixels,
               const Plane &   result,
               Workspace &     workspace) const override
  {
    m_Method.FilterWithin(outline, pixels.Part(result.box.Grown(m_Method.Halo())), result, workspace);
    if (m_Bound != nullptr)
    {
      m_Bound->FilterTile(pixels, result, workspace);
    }
  }

private:
  AlgorithmPointer  m_Textured;
  const Algorithm & m_Method;
  const Algorithm * m_Bound;
};
} // namespace

FilterChain::FilterChain(const Settings &     settings,
                         const ExamDecision & exam,
                         Survey &             asStored,
                         const Source &       source,
                         Kind                 kind)
{
  std::optional<Survey> inBytes;
  if (settings.strength > 0 && MethodOf(settings).usesNetworks && asStored.Model().HasSpeckle() &&
      asStored.Model().GetValues().range)
  {
    m_Scale = ByteScaleOf(asStored.Model());
    inBytes = asStored.InScale(m_Scale);
  }
  Survey &              survey = inBytes ? *inBytes : asStored;
  std::optional<Survey> halved;
  if (settings.strength > 0 && exam.IsLung())
  {
    survey.Model();
  }
  else if (settings.strength > 0)
  {
    const MethodOptions options = OptionsFor(settings, MethodOf(settings), source.hints.megahertz);
    if (kind == Kind::LargeAndLive && MethodOf(settings).usesNetworks && settings.NeighboursInUse() > 0)
    {
      halved = AtHalfSize(survey);
      m_HalvedDeviation = survey.NoiseScale() * survey.Model().GetDeviation(survey.Model().GetTypicalLevel());
    }
    m_Method = options.prepare(halved ? *halved : survey);
    survey.RequireWithinReach(m_Method ? m_Method->Halo() : Index{});
    m_Labeller = settings.wantsLabels && options.prepareLabels ? options.prepareLabels(survey) : nullptr;
  }
  if (m_Method)
  {
    if (kind != Kind::Still && settings.NeighboursInUse() > 0 && survey.Model().HasSpeckle())
    {
      m_TemporalFilter.emplace((halved ? *halved : survey).Model());
    }
    if ((FollowsRawness(settings) || settings.look == Look::Natural) && survey.Model().HasSpeckle())
    {
      if (const auto shares = KeptTexture::SharesFor(settings.look, survey.Model(), settings.strength);
          shares.whole > 0)
      {
        m_Kept.emplace(survey, shares);
      }
    }
    const auto & model = survey.KnownModel();
    if (const auto range = model ? model->GetValues().range : std::nullopt; range && !settings.asPublished)
    {
      m_Bound = WithinRange(Halo(), *range);
    }
  }
  m_Model = asStored.KnownModel();
}

template <typename TPixels>
TPixels
FilterChain::InScale(TPixels pixels) const
{
  pixels.scale = m_Scale;
  return pixels;
}

Index
FilterChain::Halo() const
{
  return m_Method ? Finished(*m_Method, m_Kept, m_Bound.get()).Halo() : Index{};
}

void
FilterChain::Filter(const Work & work, const Box & region, const Blend & output) const
{
  if (!m_Method)
  {
    CopyPixels(output.originals, output.result, region);
    return;
  }
  RunFinished(*m_Method, work, region, output);
}

void
FilterChain::RunFinished(const Algorithm & clean, const Work & work, const Box & region, const Blend & output) const
{
  const Finished finished(clean, m_Kept, m_Bound.get());
  work.scratch.tiler.Run(&finished, InScale(work.input), work.image, region, InScale(output), work.workers);
}

void
FilterChain::Label(const Work & work, const Box & region, const PixelSpan & labels) const
{
  work.scratch.tiler.Run(
    m_Labeller.get(), work.input, work.image, region, { labels, labels }, { work.workers.count, work.workers.run, {} });
}

void
FilterChain::Remember(const Work & work, FilteredFrame & filtered) const
{
  const Team   team(work.workers, work.scratch.workspaces);
  const Box    image = m_HalvedDeviation ? work.image.Cells(Square) : work.image;
  const Masked input =
    m_HalvedDeviation ? AtHalfSize(InScale(work.input), work.image, work.scratch.halved, team) : InScale(work.input);
  const auto filter = [&](const Plane & result) {
    work.scratch.tiler.Run(*m_Method, input, image, result, work.workers);
  };
  filtered.Make(input, image, filter, team);
}

void
FilterChain::Finish(const Work &          work,
                    const FilteredFrame & own,
                    const Neighbours &    neighbours,
                    const Box &           region,
                    const Blend &         output) const
{
  const Team  team(work.workers, work.scratch.workspaces);
  const Plane averaged = m_TemporalFilter.value().Run(own, neighbours, team);
  if (m_HalvedDeviation)
  {
    RunFinished(*Enlarging(averaged.Part(work.image.Cells(Square)), *m_HalvedDeviation), work, region, output);
  }
  else if (!m_Kept && !m_Bound)
  {
    for (const Index row : Rows(region))
    {
      InScale(output).Write(row, region.Size(0), work.input.MaskAt(row), averaged.At(row));
    }
  }
  else if (!region.Empty())
  {
    RunFinished(Given(averaged), work, region, output);
  }
}
} // namespace despeckle
