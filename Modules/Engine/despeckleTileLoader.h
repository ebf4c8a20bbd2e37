#ifndef despeckleTileLoader_h
#define despeckleTileLoader_h

#include "despeckleMasked.h"
#include "despeckleTeam.h"

namespace despeckle
{
/** Reads a box around part of an image, mirrored at the image's edges, with NaN for all that is not tissue. */
void
LoadWithGaps(const Masked & input, const Box & image, const Plane & result);

/** Reads tiles with their halo, and fills what is not tissue with the mean of the tissue nearby.
 * So no method needs to know of masks, and no text or background can bleed into tissue. */
class TileLoader
{
public:
  /** What the input must hold around the region. Filling looks as far again as the halo. */
  static Index
  InputMargin(const Index & halo, bool mayHaveGaps);

  /** Ready for any tile in `region`. The workspace holds the filling for as long as this loader is used. */
  TileLoader(const Masked & input,
             const Box &    image,
             const Box &    region,
             const Index &  halo,
             Workspace &    workspace,
             const Team *   helpers = nullptr);

  Plane
  Load(const Box & tile, Workspace & workspace) const;

  /** Any whole rows of a tile with its halo. */
  void
  LoadRows(const Plane & result, Workspace & workspace) const;

private:
  Masked m_Input;
  Box    m_Image;
  Index  m_Halo;
  Index  m_Block;
  /** One level for each small block, or empty if there are no gaps. */
  Plane m_Filling;
};
} // namespace despeckle

#endif
