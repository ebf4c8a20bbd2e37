#ifndef despecklePlan_h
#define despecklePlan_h

#include "despeckleBMode.h"
#include "despeckleFrameReader.h"

#include "despeckleFrameFilter.h"

namespace despeckle
{
/** Whether these settings look for the tissue, if they are asked to. A method that only detects does not. */
bool
FindsTissue(const Settings & settings);

/** For the layout that AsBMode() gives. */
SampleType
ResultTypeOf(const Layout & layout, const Settings & settings);

/** The masking as these settings carry it out: with their networks, and with no search where they make none. */
Masking
MaskingUnder(const Settings & settings, Masking masking);

/** All that is decided before the first frame is filtered: the views, the tint, the exam, the models, the method and
 * the margin. It never changes, and threads may share it. */
class Plan
{
public:
  using View = FrameFilter::View;

  /** Makes the first pass. With no settings it plans only to find the tissue, and has no views. Raw echoes
   * become B-mode, which a mask must fit. Throws std::runtime_error for pixels that cannot be despeckled. */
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

  /** It is never "auto". */
  const Method &
  GetMethod() const
  {
    return MethodOf(m_Settings.value());
  }

  const std::vector<View> &
  Views() const
  {
    return m_Filter.Views();
  }
  const View &
  LargestView() const;

  const ExamDecision &
  GetExam() const
  {
    return m_Exam;
  }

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

  /** How many frames on each side a result depends on. */
  Coordinate
  NeighbourCount() const;

  /** What is read for a part of the results. */
  Part
  Needed(const Part & part) const;

  const FrameFilter &
  GetFilter() const
  {
    return m_Filter;
  }

  /** Without a window, the frame is filtered on its own. */
  void
  Filter(const Frame &               frame,
         const Box &                 box,
         const Results &             results,
         FilterChain::Scratch &      scratch,
         const Workers &             workers,
         const FrameFilter::Window & window = {}) const;

private:
  /** Measures one volume from its first slice, or some pictures. Both are counted through all frames. */
  void
  PrepareViews(const std::vector<Coordinate> & pictures, unsigned dimensions, const Workers & workers);
  /** For a mask that is too thin for 3D, or that the samples miss. Returns whether speckle was found. */
  bool
  PrepareFromLabelledPictures(const Workers & workers);

  std::optional<Settings>  m_Settings;
  FrameReader              m_Reader;
  ExamDecision             m_Exam;
  FrameFilter              m_Filter;
  Index                    m_Margin{};
  std::vector<std::string> m_Notes;
};
} // namespace despeckle

#endif
