#ifndef despeckleRecognition_h
#define despeckleRecognition_h

#include "despeckleExamDecision.h"
#include "despeckleFrameReader.h"
#include "despeckleSettings.h"

// What the lung network is shown of a file or a stream.
namespace despeckle
{
/** Empty where it is left to the pixels. */
std::optional<ExamDecision>
ExamWithoutPixels(const Settings & settings, const Hints & hints);

/** The part of a view that holds its scan. A user's mask that is small marks a region of interest, which tells nothing
 * of the exam, so then `frame` loses its mask. */
Box
ScanToRecognise(Masked & frame, const Box & view, Masking::Mode mode);

/** One decision for all frames. The slices of a volume count as frames, since a cine may be saved as a plain stack. */
ExamDecision
RecogniseExam(const FrameReader & reader, const std::vector<Box> & views, const Settings & settings);
} // namespace despeckle

#endif
