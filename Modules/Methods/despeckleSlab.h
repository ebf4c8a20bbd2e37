#ifndef despeckleSlab_h
#define despeckleSlab_h

#include "despeckleStack.h"
#include "despeckleTint.h"
#include "despeckleViews.h"

namespace despeckle
{
/** Some slices of a stack, with their grey levels and their tissue. */
struct Slab
{
  Box                       box;
  std::vector<std::uint8_t> samples;
  /** Empty where the samples are grey already. */
  std::vector<std::uint8_t> luma;
  /** Empty where all is filtered. */
  std::vector<std::uint8_t> mask;

  /** The grey levels and the mask, as if the slab lay `shift` further on. */
  ImageView
  View(SampleType type, const Index & shift) const;
};

/** Reads slabs, and tells their tissue from the rest. */
class SlabReader
{
public:
  /** Throws std::runtime_error for pixels that are neither grey nor 8-bit colour. */
  SlabReader(Stack stack, Masking masking);

  const Stack &
  GetStack() const
  {
    return m_Stack;
  }
  bool
  IsMasked() const
  {
    return m_Masking.mode != Masking::Mode::None;
  }

  /** Reuses the slab's memory. */
  void
  Read(Coordinate first, Coordinate end, Slab & slab) const;

  /** Writes colour slices of the slab, from `first` up to `end`, with new grey levels. */
  void
  Relight(const Slab & slab, Coordinate first, Coordinate end, const std::uint8_t * luma, std::uint8_t * result) const;

private:
  /** Reads the RGB of a slice with two, three or four channels. It may be kept in `room`. */
  const std::uint8_t *
  RgbOf(const std::uint8_t * samples, std::vector<std::uint8_t> & room) const;
  void
  FindTissue(const std::uint8_t * samples,
             const std::uint8_t * rgb,
             const std::uint8_t * luma,
             std::uint8_t *       mask) const;

  Stack    m_Stack;
  Masking  m_Masking;
  BitImage m_Allowed;
  /** One for the whole stack, so that it cannot flicker. */
  Tint m_Tint;
};
} // namespace despeckle

#endif
