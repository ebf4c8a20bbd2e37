#ifndef despeckleDicomFrameGroups_h
#define despeckleDicomFrameGroups_h

#include "despeckleDicomHeader.h"
#include "despeckleDicomTags.h"

namespace despeckle::dicom
{
/** The functional groups of an enhanced file. */
class FrameAttributes
{
public:
  explicit FrameAttributes(DcmItem & dataset)
    : m_Shared(FirstItemOf(&dataset, DCM_SharedFunctionalGroupsSequence))
    , m_PerFrame(ItemsOf(&dataset, DCM_PerFrameFunctionalGroupsSequence))
  {}

  DcmItem *
  Find(unsigned frame, const DcmTagKey & sequence) const
  {
    DcmItem * own = frame < m_PerFrame.size() ? FirstItemOf(m_PerFrame[frame], sequence) : nullptr;
    return own != nullptr ? own : FirstItemOf(m_Shared, sequence);
  }

private:
  DcmItem *              m_Shared;
  std::vector<DcmItem *> m_PerFrame;
};

/** Fills in where and when each frame lies, and which belong together. */
void
GroupFrames(DcmItem & dataset, const FrameAttributes & attributes, Header & header);
} // namespace despeckle::dicom

#endif
