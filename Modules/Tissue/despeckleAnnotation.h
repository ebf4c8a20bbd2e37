#ifndef despeckleAnnotation_h
#define despeckleAnnotation_h

#include "despeckleSegmentation.h"

// Burned-in annotation: the text, calipers, lines and symbols that a scanner draws into the pixels.

namespace despeckle
{
/** How sure the network must be of some pixel of a mark. What shows in one frame alone would twinkle if it were
 * mistaken. */
constexpr int SureOfStaticAnnotation = ByteOfLogit(2);
constexpr int SureOfMovingAnnotation = ByteOfLogit(4);

/** The annotation network's logits for a picture, in the cells that it has seen. Elsewhere they are the lowest. */
struct AnnotationLogits
{
  AnnotationLogits(const PixelSpan & shown, Weights networks);

  /** Looks at the suspect cells, and follows the annotation that it finds there, as far as the cells `within`. Pixels
   * that are `known` lead nowhere. */
  void
  Follow(const BitImage & suspects, const BitImage & within, const BitImage & known, Workspace & workspace);

  /** The pixels of some cells that reach a logit. */
  std::vector<Index>
  AtLeast(int logit, const BitImage & cells) const;

  /** The pixels that are likely annotation, in marks of which some pixel is at least `sure`. What is `known` vouches
   * for nothing. */
  BitImage
  Marks(int sure, const BitImage & known = {}) const;

  Weights     weights;
  PixelSpan   picture;
  PixelBuffer values;
  BitImage    seen;
};

/** With the two pixels around it that hold its soft edge and most of its ringing. */
BitImage
WithMargin(const BitImage & annotation);
} // namespace despeckle

#endif
