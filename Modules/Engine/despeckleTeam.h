#ifndef despeckleTeam_h
#define despeckleTeam_h

#include "despecklePlane.h"
#include "despeckleWorkers.h"

#include <optional>

namespace despeckle
{
/** A few workers on one picture, each with scratch memory. What they take of it lasts as long as the team. */
class Team
{
public:
  static constexpr std::size_t MostWorkers = 4;

  Team(Workers workers, std::vector<Workspace> & workspaces)
    : m_Workers(std::move(workers))
  {
    m_Workers.count = std::min(m_Workers.count, MostWorkers);
    workspaces.resize(std::max(workspaces.size(), m_Workers.count));
    m_Workspaces = workspaces.data();
    for (std::size_t worker = 0; worker < m_Workers.count; ++worker)
    {
      m_Scopes[worker].emplace(workspaces[worker]);
    }
  }

  /** Of the caller alone. */
  explicit Team(Workspace & workspace)
    : m_Workspaces(&workspace)
  {
    m_Scopes[0].emplace(workspace);
  }

  const Workers &
  GetWorkers() const
  {
    return m_Workers;
  }

  /** The caller's, between loops. */
  Workspace &
  Own() const
  {
    return *m_Workspaces;
  }

  void
  ForEachShare(const Box & box, const std::function<void(const Box & share, Workspace &)> & work) const
  {
    m_Workers.ForEachShare(box, [&](const Box & share, std::size_t worker) { work(share, m_Workspaces[worker]); });
  }

  /** The items start in order, so one may wait for those before it. */
  void
  ForEach(std::size_t items, const std::function<void(std::size_t item, Workspace &)> & work) const
  {
    m_Workers.ForEach(items, [&](std::size_t item, std::size_t worker) { work(item, m_Workspaces[worker]); });
  }

  void
  Both(const std::function<void(Workspace &)> & first, const std::function<void(Workspace &)> & second) const
  {
    ForEach(2, [&](std::size_t item, Workspace & workspace) { (item == 0 ? first : second)(workspace); });
  }

  /** Bands of whole rows, few enough to stay in the cache from one step to the next. Their memory is taken back. */
  void
  ForEachBand(const Box & box, const std::function<void(const Box & band, Workspace &)> & work) const
  {
    constexpr Coordinate rows = 32;
    ForEach(CeilDivide(box.Size(1), rows), [&](std::size_t number, Workspace & workspace) {
      const Workspace::Scope scope(workspace);
      Box                    band = box;
      band.lower[1] += static_cast<Coordinate>(number) * rows;
      band.upper[1] = std::min(band.lower[1] + rows, box.upper[1]);
      work(band, workspace);
    });
  }

private:
  Workers                                                  m_Workers;
  Workspace *                                              m_Workspaces{};
  std::array<std::optional<Workspace::Scope>, MostWorkers> m_Scopes;
};
} // namespace despeckle

#endif
