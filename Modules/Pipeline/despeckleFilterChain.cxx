#include "despeckleFilterChain.h"

#include "despeckleNaturalLook.h"
#include "despeckleSteps.h"
#include "despeckleRangeBound.h"

namespace despeckle
{
namespace
{
/** Hands a result that is already there to the retouches. */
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
    return { 1024, 512, 1 };
  }

  void
  FilterTile(const Plane &, const Plane & result, Workspace &) const override
  {
    Copy(m_Result, result);
  }

private:
  Plane m_Result;
};
} // namespace

FilterChain::FilterChain(const Settings & settings, Survey & survey, const Source & source, bool isClip)
{
  if (settings.strength > 0)
  {
    const MethodOptions options = OptionsFor(settings, MethodOf(settings), source.hints.megahertz);
    m_Method = options.prepare(survey);
    survey.RequireWithinReach(m_Method ? m_Method->Halo() : Index{});
    m_Labeller = settings.wantsLabels && options.prepareLabels ? options.prepareLabels(survey) : nullptr;
  }
  if (m_Method && m_Method->KeepsUnits())
  {
    if (isClip && settings.NeighboursInUse() > 0 && survey.Model().HasSpeckle())
    {
      m_TemporalFilter.emplace(survey.Model());
    }
    if (settings.look == Look::Natural && survey.Model().HasSpeckle())
    {
      m_Retouches.push_back(NaturalRetouch(survey));
    }
    const auto & model = survey.KnownModel();
    if (const auto range = model ? model->GetValues().range : std::nullopt; range && !settings.asPublished)
    {
      m_Retouches.push_back(WithinRange(Halo(), *range));
    }
  }
  m_Model = survey.KnownModel();
}

Index
FilterChain::Halo() const
{
  return m_Method ? Steps(*m_Method, m_Retouches).Halo() : Index{};
}

void
FilterChain::Filter(const Work & work, const Box & region, const Blend & output) const
{
  if (!m_Method)
  {
    CopyPixels(output.originals, output.result, region);
    return;
  }
  const Steps steps(*m_Method, m_Retouches);
  work.scratch.tiler.Run(&steps, work.input, work.image, region, output, work.workers);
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
  const auto filter = [&](const Plane & result) {
    work.scratch.tiler.Run(*m_Method, work.input, work.image, result, work.workers);
  };
  filtered.Make(work.input, work.image, filter, work.scratch.workspace);
}

void
FilterChain::Finish(const Work &          work,
                    const FilteredFrame & own,
                    const Neighbours &    neighbours,
                    const Box &           region,
                    const Blend &         output) const
{
  const Workspace::Scope scope(work.scratch.workspace);
  const Plane            averaged = m_TemporalFilter.value().Run(own, neighbours, work.scratch.workspace);
  if (m_Retouches.empty())
  {
    for (const Index row : Rows(region))
    {
      output.Write(row, region.Size(0), work.input.MaskAt(row), averaged.At(row));
    }
  }
  else if (!region.Empty())
  {
    const Given given(averaged);
    const Steps steps(given, m_Retouches);
    work.scratch.tiler.Run(&steps, work.input, work.image, region, output, work.workers);
  }
}
} // namespace despeckle
