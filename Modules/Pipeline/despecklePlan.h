#ifndef despecklePlan_h
#define despecklePlan_h

#include "despeckleFrameReader.h"
#include "despeckleMethods.h"
#include "despeckleSink.h"
#include "despeckleTiling.h"

namespace despeckle
{
/** Whether these settings look for the tissue, if they are asked to. RF lines have no text or background to find. */
bool
FindsTissue(const Settings & settings);

/** That of the input, except that what is made of RF lines is an 8-bit picture. */
SampleType
ResultTypeOf(const Layout & layout, const Settings & settings);

/** All that is decided before the first frame is filtered: the views, the tint, the models, the method and the margin.
 * It never changes, and threads may share it. */
class Plan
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
    AlgorithmPointer            labeller{};
  };

  /** One thread's memory, kept from frame to frame. */
  struct Scratch
  {
    PixelBuffer luma;
    Tiler       tiler;
  };

  /** Makes the first pass. With no settings it plans only to find the tissue, and has no views.
   * Throws std::runtime_error for pixels that cannot be despeckled. */
  Plan(Source source, Masking masking, std::optional<Settings> settings, const Workers & workers = {});

  const FrameReader &
  Reader() const
  {
    return m_Reader;
  }
  const Layout &
  GetLayout() const
  {
    return m_Reader.GetSource().layout;
  }
  const std::optional<Settings> &
  GetSettings() const
  {
    return m_Settings;
  }
  SampleType
  ResultType() const;

  const std::vector<View> &
  Views() const
  {
    return m_Views;
  }
  const View &
  LargestView() const;

  /** What the user should know of this result. */
  const std::vector<std::string> &
  Notes() const
  {
    return m_Notes;
  }

  /** How far a result depends on the pixels around it. */
  const Index &
  Margin() const
  {
    return m_Margin;
  }

  /** What a frame must hold for a box of results. */
  Box
  Needed(const Box & box) const;

  void
  Filter(const Frame & frame, const Box & box, const Results & results, Scratch & scratch, const Workers & workers)
    const;

private:
  void
  PrepareViews(const std::vector<Coordinate> & times, const Workers & workers);
  bool
  ChangesPixels() const;

  std::optional<Settings>  m_Settings;
  FrameReader              m_Reader;
  std::vector<View>        m_Views;
  Index                    m_Margin{};
  std::vector<std::string> m_Notes;
};
} // namespace despeckle

#endif
