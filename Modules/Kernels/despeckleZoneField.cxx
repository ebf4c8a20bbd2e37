#include "despeckleZoneField.h"


#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "despeckleZoneField.cxx"
#include <hwy/foreach_target.h>

#include "despeckleSimd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace despeckle::HWY_NAMESPACE
{
void
MultiplyByField(const ZoneField & field, const Plane & factor, const Plane & result, Workspace & workspace)
{
  const Workspace::Scope scope(workspace);
  ZoneRows               rows(field, result.box, workspace);
  for (const Index row : Rows(result.box))
  {
    const ZoneRows::Blend blend = rows.Row(row[1], row[2]);
    const auto            product = [share = blend.share](Floats before, Floats after, Floats value)
                           HWY_ATTR { return hn::MulAdd(All(share), after - before, before) * value; };
    MapRow(result.box.Size(0), result.At(row), product, blend.before, blend.after, factor.At(row));
  }
}
} // namespace despeckle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace despeckle
{
HWY_EXPORT(MultiplyByField);

void
MultiplyByField(const ZoneField & field, const Plane & factor, const Plane & result, Workspace & workspace)
{
  HWY_DYNAMIC_DISPATCH(MultiplyByField)(field, factor, result, workspace);
}

namespace
{
float
NodesPerPixel(const ZoneField & field, unsigned axis)
{
  return static_cast<float>(field.nodes[axis] - 1) /
         static_cast<float>(std::max<Coordinate>(field.imageSize[axis] - 1, 1));
}

float
Mix(float before, float after, float share)
{
  return before + share * (after - before);
}
} // namespace

inline ZoneRows::Between
ZoneRows::Locate(unsigned axis, Coordinate position) const
{
  const Coordinate last = m_Field.nodes[axis] - 1;
  const float place = std::clamp(static_cast<float>(position) * m_NodesPerPixel[axis], 0.0F, static_cast<float>(last));
  const auto  before = static_cast<Coordinate>(place);
  return { before, std::min(before + 1, last), place - static_cast<float>(before) };
}

ZoneRows::ZoneRows(const ZoneField & field, const Box & box, Workspace & workspace)
  : m_Field(field)
  , m_NodesPerPixel{ NodesPerPixel(field, 0), NodesPerPixel(field, 1), NodesPerPixel(field, 2) }
{
  // The rows of nodes, spread along x; and after them those of the current slice, where the field changes along z.
  m_NodeRows = workspace.NewPlane(Box::OfSize(box.Size(0), field.nodes[1], field.nodes[2] + 1));
  // In a picture, only the rows around the box are read.
  const bool             isFlat = field.nodes[2] == 1;
  const Coordinate       firstRow = isFlat ? Locate(1, box.lower[1]).before : 0;
  const Coordinate       endRow = isFlat ? Locate(1, box.upper[1] - 1).after + 1 : field.nodes[1] * field.nodes[2];
  const Workspace::Scope scope(workspace);
  auto *                 shares = workspace.NewArray<float>(box.Size(0));
  for (Coordinate first = 0, end = 0; first < box.Size(0); first = end)
  {
    // The columns between one pair of nodes.
    const Between pair = Locate(0, box.lower[0] + first);
    for (Between next = pair; next.before == pair.before && end < box.Size(0); next = Locate(0, box.lower[0] + end))
    {
      shares[end++] = next.share;
    }
    for (Coordinate row = firstRow; row < endRow; ++row)
    {
      const float * nodes = &field.values[row * field.nodes[0]];
      std::transform(
        shares + first,
        shares + end,
        m_NodeRows.At(first, row, 0),
        [before = nodes[pair.before], after = nodes[pair.after]](float share) { return Mix(before, after, share); });
    }
  }
}

ZoneRows::Blend
ZoneRows::Row(Coordinate y, Coordinate z)
{
  const Coordinate current = m_Field.nodes[2] > 1 ? m_Field.nodes[2] : 0;
  if (current > 0 && !(m_HasSlice && z == m_Slice))
  {
    const Between slices = Locate(2, z);
    const float * before = m_NodeRows.At(0, 0, slices.before);
    std::transform(before,
                   before + m_NodeRows.sliceStride,
                   m_NodeRows.At(0, 0, slices.after),
                   m_NodeRows.At(0, 0, current),
                   [&](float a, float b) { return Mix(a, b, slices.share); });
    m_Slice = z;
    m_HasSlice = true;
  }
  const Between rows = Locate(1, y);
  return { m_NodeRows.At(0, rows.before, current), m_NodeRows.At(0, rows.after, current), rows.share };
}
} // namespace despeckle
#endif
