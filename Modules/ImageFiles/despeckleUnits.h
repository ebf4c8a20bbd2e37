#ifndef despeckleUnits_h
#define despeckleUnits_h

#include <string>

// Units by their names, as NRRD, ImageJ and OME let people type them.
namespace despeckle
{
/** Each is 0 for another kind of unit, or none. */
double
SecondsPer(const std::string & unit);
double
MillimetresPer(const std::string & unit);
} // namespace despeckle

#endif
