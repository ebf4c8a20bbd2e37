#ifndef despeckleZoneField_h
#define despeckleZoneField_h

#include "despecklePlane.h"

namespace despeckle
{
/** A value that changes slowly across an image: given at a few nodes from edge to edge, and linear between them. */
struct ZoneField
{
  Index              nodes{ 1, 1, 1 };
  Index              imageSize{ 1, 1, 1 };
  std::vector<float> values;
};

/** A ZoneField made ready for the rows of one box. It lives in the workspace. */
class ZoneRows
{
public:
  /** A row of the field is `before + share * (after - before)`. */
  struct Blend
  {
    const float * before;
    const float * after;
    float         share;
  };

  ZoneRows(const ZoneField & field, const Box & box, Workspace & workspace);

  Blend
  Row(Coordinate y, Coordinate z);

private:
  struct Between
  {
    Coordinate before;
    Coordinate after;
    float      share;
  };

  Between
  Locate(unsigned axis, Coordinate position) const;

  const ZoneField &    m_Field;
  std::array<float, 3> m_NodesPerPixel;
  Plane                m_NodeRows;
  Coordinate           m_Slice{};
  bool                 m_HasSlice{};
};

/** result = field * factor */
void
MultiplyByField(const ZoneField & field, const Plane & factor, const Plane & result, Workspace & workspace);
} // namespace despeckle

#endif
