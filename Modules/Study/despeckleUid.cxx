#include "despeckleUid.h"

#include "despeckleDicomDigest.h"
#include "despeckleFingerprint.h"

namespace despeckle
{
std::string
UidForName(const std::string & name)
{
  constexpr std::string_view oidNamespace("\x6B\xA7\xB8\x12\x9D\xAD\x11\xD1\x80\xB4\x00\xC0\x4F\xD4\x30\xC8", 16);
  return dicom::UidOf(Md5Of(std::string(oidNamespace) + name), 3);
}

dicom::Derivation
Derive(const dicom::File & source, const std::string & settings, const std::string & look)
{
  const dicom::Identity & identity = source.GetIdentity();
  const std::string       digest = Blaming(source.Path(), [&] { return dicom::Digest().AddFile(source.Path()).Hex(); });
  const std::string       instance = identity.sopInstanceUid.empty() ? digest : identity.sopInstanceUid;
  const std::string       recipe = std::string("ITKDespeckle ") + Release() + " " + settings;
  // Far above the numbers that scanners give. Other settings seldom share it, and the two looks never do.
  const int thousands = 10 + 2 * (Md5Of(recipe)[0] % 45) + (look == "natural" ? 1 : 0);
  // A scan that is moved to another patient or study keeps its series' UID, and some scanners use one twice.
  const std::string series = (identity.seriesUid.empty() ? instance : identity.seriesUid) + " of " + identity.studyUid +
                             " of " + identity.patientId;
  return { UidForName(recipe + " series " + series),
           1000 * thousands,
           look,
           { Release(), settings, identity.sopInstanceUid, digest, 1, {} } };
}

dicom::Derivation
Derive(const dicom::File & source, const Recipe & recipe)
{
  Settings settings = recipe.GetSettings();
  return Derive(source, recipe.Describe(FindMethod(settings.method)), settings.Option("look").GetValue());
}

std::string
RecipeWordFor(dicom::Compression compression)
{
  if (compression == dicom::Compression::Jpeg)
  {
    return " compress=jpeg";
  }
  return compression == dicom::Compression::Same ? " compress=same" : "";
}
} // namespace despeckle
