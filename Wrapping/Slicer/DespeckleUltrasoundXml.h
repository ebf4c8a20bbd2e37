#ifndef DespeckleUltrasoundXml_h
#define DespeckleUltrasoundXml_h

#include "despeckleRecipe.h"

namespace despeckle::slicer
{
/** The module's description, from which Slicer builds its panel. */
std::string
ModuleXml();

/** Slicer shows every method's parameters at once, and allows no hyphen in a flag: "wavelet_shrinkage_levels". */
std::string
FlagOf(const Method & method, const Parameter & parameter);

/** A whole number cannot be "auto" in Slicer's panel, so there this stands for it. */
constexpr const char * AutomaticNumber = "-1";

Parameter
ThirdAxisParameter(FilterOptions::ThirdAxis & value);
} // namespace despeckle::slicer

#endif
