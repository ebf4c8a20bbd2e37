#ifndef Clutter_h
#define Clutter_h

#include "despeckleScanner.h"

// What real pictures show beside speckle, and is no anatomy either. The truth stays as it is.
namespace despeckle::training
{
/** Faint mottle, and the streaks of uneven elements or of reverberation. */
void
AddClutter(Scan & scan, const Scanner & scanner, Random & random);

/** Electrical spikes. Each is in one line alone, and so narrower than any echo. */
void
AddInterference(Scan & scan, const Scanner & scanner, Random & random);
} // namespace despeckle::training

#endif
