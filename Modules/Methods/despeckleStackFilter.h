#ifndef despeckleStackFilter_h
#define despeckleStackFilter_h

#include "despeckleMethods.h"
#include "despeckleSlab.h"
#include "despeckleTiling.h"

namespace despeckle
{
/** A method, set up for one picture, clip or volume, in grey or in colour. All its frames share the speckle model. */
class StackFilter
{
public:
  /** One scan on the screen, which is measured and filtered as an image of its own. */
  struct View
  {
    Box box;
    /** Empty for a method that measured none. */
    std::optional<SpeckleModel> model;
    const Method *              method{};
    AlgorithmPointer            algorithm;
  };

  /** One thread's memory, kept from slab to slab. */
  struct Scratch
  {
    Slab                      slab;
    std::vector<std::uint8_t> luma;
    Tiler                     tiler;
  };

  /** Makes the first pass. Throws std::runtime_error for pixels that cannot be despeckled. */
  StackFilter(Stack stack, const Masking & masking, const Settings & settings, const Workers & workers = {});

  const Stack &
  GetStack() const
  {
    return m_Reader.GetStack();
  }
  const SlabReader &
  Reader() const
  {
    return m_Reader;
  }
  const std::vector<View> &
  Views() const
  {
    return m_Views;
  }

  /** The method that the largest view got. */
  const Method &
  GetMethod() const;

  /** What the user should know of this result. */
  const std::vector<std::string> &
  Notes() const
  {
    return m_Notes;
  }

  /** How many slices Filter() reads on each side of those it writes. */
  Coordinate
  SliceMargin() const;

  /** Writes the slices from `first` up to `end`, in the stack's layout. Threads may call it at once, each with its own
   * scratch. */
  void
  Filter(Coordinate first, Coordinate end, void * result, Scratch & scratch, const Workers & workers = {}) const;

private:
  View
  Prepare(const Box & box, const Settings & settings, Slab & room, const Workers & workers) const;
  bool
  MayHaveGaps() const;

  SlabReader m_Reader;
  float      m_Share;
  /** The frames of a clip that the model is measured on. */
  std::vector<Slab>        m_Samples;
  std::vector<View>        m_Views;
  std::vector<std::string> m_Notes;
};
} // namespace despeckle

#endif
