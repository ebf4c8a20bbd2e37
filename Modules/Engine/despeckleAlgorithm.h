#ifndef despeckleAlgorithm_h
#define despeckleAlgorithm_h

#include "despeckleOutline.h"
#include "despeckleTeam.h"

namespace despeckle
{
/** A method's mathematics, set up for one image or clip. Several threads use it at once.
 *
 * A pixel's result must follow from the pixels within the halo and from its position in the image, and from nothing
 * else about the tile. That is what makes streaming and threading exact. */
class Algorithm
{
public:
  Algorithm() = default;
  Algorithm(const Algorithm &) = delete;
  Algorithm &
  operator=(const Algorithm &) = delete;
  virtual ~Algorithm() = default;

  virtual Index
  Halo() const = 0;

  /** Small enough for the planes in use to stay in cache, and large enough that the halo does not take over. */
  virtual Index
  LargestTile() const
  {
    const Index halo = Halo();
    if (halo[2] > 0)
    {
      return { std::max<Coordinate>(128, halo[0]),
               std::max<Coordinate>(48, halo[1]),
               std::max<Coordinate>(32, halo[2]) };
    }
    return { std::max<Coordinate>(320, 3 * halo[0]), std::max<Coordinate>(160, 3 * halo[1]), 1 };
  }

  /** `pixels` covers the result and the halo, and is finite. */
  virtual void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const = 0;

  /** The same, where the result's corners beyond the outline may get any level. */
  virtual void
  FilterWithin(const Outline &, const Plane & pixels, const Plane & result, Workspace & workspace) const
  {
    FilterTile(pixels, result, workspace);
  }
};

/** One that skips those corners, or passes the outline on. */
class OutlinedAlgorithm : public Algorithm
{
public:
  void
  FilterWithin(const Outline & outline,
               const Plane &   pixels,
               const Plane &   result,
               Workspace &     workspace) const override = 0;

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const final
  {
    FilterWithin({}, pixels, result, workspace);
  }
};

/** One with so wide a halo that workers who stand by do better to share each tile than to take one each. */
class TeamAlgorithm : public Algorithm
{
public:
  virtual void
  FilterTogether(const Plane & pixels, const Plane & result, const Team & team) const = 0;

  void
  FilterTile(const Plane & pixels, const Plane & result, Workspace & workspace) const final
  {
    FilterTogether(pixels, result, Team(workspace));
  }
};

/** Null stands for leaving the image as it is. */
using AlgorithmPointer = std::unique_ptr<const Algorithm>;

/** Whether a method's options declare that it is 2D whatever the image. */
template <typename TOptions, typename = void>
inline constexpr bool IsPlanarMethod = false;
template <typename TOptions>
inline constexpr bool IsPlanarMethod<TOptions, std::enable_if_t<TOptions::Planar>> = true;

/** Whether they declare that it runs the trained networks, of which one is for pictures and one for volumes. */
template <typename TOptions, typename = void>
inline constexpr bool UsesNetworks = false;
template <typename TOptions>
inline constexpr bool UsesNetworks<TOptions, std::enable_if_t<TOptions::UsesNetworks>> = true;
} // namespace despeckle

#endif
