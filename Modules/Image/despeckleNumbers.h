// SPDX-License-Identifier: Apache-2.0
#ifndef despeckleNumbers_h
#define despeckleNumbers_h

#include "DespeckleExport.h"

#include <string>
#include <vector>

// Numbers as text, whatever the locale.
namespace despeckle
{
/** The shortest text that reads back as the same number. */
Despeckle_EXPORT std::string
                 FormatNumber(double value);

std::string
FormatNumbers(const std::vector<double> & values, const char * separator = " ");

/** One for each word, which blanks, commas and brackets set apart. A word that is no number is NaN. */
std::vector<double>
NumbersIn(std::string text);

/** For a text in which no comma sets numbers apart. */
std::string
WithDecimalPoints(std::string text);

/** The first of those, if it is finite. A number that stands alone may have a decimal comma. */
double
NumberIn(const std::string & text, double otherwise = 0);
} // namespace despeckle

#endif
