#ifndef despeckleUid_h
#define despeckleUid_h

#include "despeckleDicomWriter.h"
#include "despeckleRecipe.h"

namespace despeckle
{
/** The UID of a name-based UUID (RFC 4122 version 3), under 2.25. The same name gives the same UID on any machine. */
std::string
UidForName(const std::string & name);

/** A result's series follows from the source's, the release and `settings`. */
dicom::Derivation
Derive(const dicom::File & source, const std::string & settings, const std::string & look = {});

/** The series goes by the method as it was asked for, so that it stays one where "auto" picks several. */
dicom::Derivation
Derive(const dicom::File & source, const Recipe & recipe);

/** Empty for the kinds of compression that leave the pixels as they are. */
std::string
RecipeWordFor(dicom::Compression compression);
} // namespace despeckle

#endif
