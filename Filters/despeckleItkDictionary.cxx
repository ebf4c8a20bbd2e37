#include "despeckleItkDictionary.h"

#include "despeckleThirdAxis.h"
#include "itkMetaDataObject.h"

namespace despeckle
{
namespace
{
using Stack = itk::ImageBase<3>;

/** A filter between the two may have cropped or calibrated the slices, but has not turned them or made others. */
bool
HasSlicesOf(const Stack & below, const Stack & above)
{
  return below.GetDirection() == above.GetDirection() && below.GetSpacing()[2] == above.GetSpacing()[2] &&
         below.GetLargestPossibleRegion().GetSize(2) <= above.GetLargestPossibleRegion().GetSize(2);
}

bool
HasGridOf(const Stack & below, const Stack & above)
{
  return below.GetSpacing() == above.GetSpacing() && below.GetOrigin() == above.GetOrigin() &&
         below.GetLargestPossibleRegion() == above.GetLargestPossibleRegion();
}

/** The image itself, or else the nearest above it that has a dictionary and the same slices. Null if there is none. */
const itk::DataObject *
NearestDescribed(itk::DataObject & image)
{
  const auto * own = dynamic_cast<const Stack *>(&image);
  for (const itk::DataObject * each : ImagesAbove(&image))
  {
    const auto * above = dynamic_cast<const Stack *>(each);
    if (each != &image && (own == nullptr || above == nullptr || !HasSlicesOf(*own, *above)))
    {
      break;
    }
    if (each->GetMetaDataDictionary().Begin() != each->GetMetaDataDictionary().End())
    {
      return each;
    }
  }
  return nullptr;
}

/** The dictionary that still tells of the image's every pixel. Null if there is none. */
const itk::MetaDataDictionary *
DictionaryOfGrid(itk::DataObject & image)
{
  const itk::DataObject * described = NearestDescribed(image);
  const bool fits = described == &image || (described != nullptr && HasGridOf(dynamic_cast<const Stack &>(image),
                                                                              dynamic_cast<const Stack &>(*described)));
  return fits ? &described->GetMetaDataDictionary() : nullptr;
}

/** ITK's writers would copy a patient's name from these into a research file. They look like "0010|0010". */
bool
IsDicomTag(const std::string & key)
{
  return key.size() >= 9 && key[4] == '|';
}
} // namespace

bool
SlicesAreFrames(const ItkImage & image)
{
  if (const itk::DataObject * read = NearestWithFile(image.object))
  {
    return !FileOf(*read)->layout.IsVolume();
  }
  const auto * stack = dynamic_cast<const Stack *>(NearestDescribed(*image.object));
  if (stack == nullptr)
  {
    return false;
  }
  const itk::MetaDataDictionary & dictionary = stack->GetMetaDataDictionary();
  const auto                      valueOf = [&](const std::string & key) {
    std::string text;
    return itk::ExposeMetaData(dictionary, key, text) ? text : "";
  };
  return ThirdAxisIsTime({ dictionary.GetKeys(), valueOf }, stack->GetSpacing()[2], stack->GetOrigin()[2]);
}

void
HandOnDictionary(itk::DataObject & input, itk::DataObject & result)
{
  const itk::MetaDataDictionary * given = DictionaryOfGrid(input);
  itk::MetaDataDictionary         kept = given != nullptr ? *given : itk::MetaDataDictionary();
  for (const std::string & key : kept.GetKeys())
  {
    // The other two would say that these pixels are those of a file, or of another recipe.
    if (IsDicomTag(key) || key == FileKey || key == Mark::Key)
    {
      kept.Erase(key);
    }
  }
  result.SetMetaDataDictionary(kept);
}

Hints::Signal
SignalOf(const ItkImage & image)
{
  const itk::MetaDataDictionary * dictionary = DictionaryOfGrid(*image.object);
  std::string                     type;
  for (const char * key : { ImageTypeKey, NrrdImageTypeKey })
  {
    if (dictionary != nullptr && type.empty())
    {
      itk::ExposeMetaData(*dictionary, key, type);
    }
  }
  return image.isComplex ? Hints::Signal::Complex : SignalOf(type);
}

void
CallBMode(itk::DataObject & image)
{
  itk::MetaDataDictionary & dictionary = image.GetMetaDataDictionary();
  itk::EncapsulateMetaData<std::string>(
    dictionary, dictionary.HasKey(NrrdImageTypeKey) ? NrrdImageTypeKey : ImageTypeKey, BModeType);
}
} // namespace despeckle
