#ifndef despeckleItkDictionary_h
#define despeckleItkDictionary_h

#include "despeckleItkImage.h"

// ITK's own filters drop an image's MetaDataDictionary, so these look for it up the pipeline.

namespace despeckle
{
/** Whether the file that an image was read from, by our source or by ITK's readers, has frames along its third axis. */
bool
SlicesAreFrames(const ItkImage & image);

/** Gives a result its input's dictionary, such as a sweep's tracking, if that still describes its grid. */
void
HandOnDictionary(itk::DataObject & input, itk::DataObject & result);

/** By the pixels' type, or by PLUS's key in the dictionary of the image or of one on the same grid above it. */
Hints::Signal
SignalOf(const ItkImage & image);

/** Sets that key. */
void
CallBMode(itk::DataObject & image);
} // namespace despeckle

#endif
