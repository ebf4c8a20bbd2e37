#ifndef DespeckleUltrasoundXml_h
#define DespeckleUltrasoundXml_h

#include "despeckleMethods.h"

namespace despeckle::slicer
{
/** The module's description, from which Slicer builds its panel. */
std::string
ModuleXml();

/** Slicer shows every method's parameters at once, and allows no hyphen in a flag: "wavelet_shrinkage_levels". */
std::string
FlagOf(const Method & method, const Parameter & parameter);

Parameter
StrengthParameter(double & value);

Parameter
ThirdAxisParameter(std::string & value);
} // namespace despeckle::slicer

#endif
