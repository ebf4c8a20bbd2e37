#include "despeckleDicomPixelModule.h"

#include "despeckleDicomLoad.h"
#include "despeckleDicomSyntax.h"
#include "despeckleDicomTags.h"

#include <dcmtk/dcmdata/dcmetinf.h>

#include <cmath>

namespace despeckle::dicom
{
namespace
{
/** Always five characters. */
std::string
RatioText(double ratio)
{
  std::string digits = std::to_string(std::lround(1000 * std::clamp(ratio, 0.001, 999.0)));
  digits.insert(0, digits.size() < 4 ? 4 - digits.size() : 0, '0');
  return digits.insert(digits.size() - 3, ".").substr(0, 5);
}

void
RemoveRange(DcmItem & item, const DcmTagKey & first, const DcmTagKey & last)
{
  for (unsigned long k = item.card(); k-- > 0;)
  {
    if (const DcmTag & tag = item.getElement(k)->getTag(); tag >= first && tag <= last)
    {
      delete item.remove(k);
    }
  }
}

const char *
StandardOf(Codec codec, DcmFileFormat & source)
{
  const E_TransferSyntax syntax = source.getDataset()->getOriginalXfer();
  switch (codec)
  {
    case Codec::Jpeg:
      return "ISO_10918_1";
    case Codec::JpegLs:
      return "ISO_14495_1";
    case Codec::JpegXl:
      return "ISO_18181_1";
    case Codec::Video:
      return syntax <= EXS_MPEG2MainProfileAtHighLevel
               ? "ISO_13818_2"
               : (syntax < EXS_HEVCMainProfileLevel5_1 ? "ISO_14496_10" : "ISO_23008_2");
    default:
      return IsHighThroughput(TextOf(source.getMetaInfo(), DCM_TransferSyntaxUID)) ? "ISO_15444_15" : "ISO_15444_1";
  }
}
} // namespace

void
RecordLoss(DcmItem & dataset, DcmFileFormat & source, const Pixels & pixels)
{
  Put(dataset, DCM_LossyImageCompression, "01");
  if (!MayBeLossy(source.getDataset()->getOriginalXfer()) ||
      dataset.tagExistsWithValue(DCM_LossyImageCompressionMethod))
  {
    return;
  }
  if (!dataset.tagExistsWithValue(DCM_LossyImageCompressionRatio))
  {
    Put(dataset, DCM_LossyImageCompressionRatio, RatioText(pixels.Ratio()));
  }
  // Ratios and methods go in pairs, and the methods of earlier steps are not known.
  if (!NumberOf(&dataset, DCM_LossyImageCompressionRatio, 1))
  {
    Put(dataset, DCM_LossyImageCompressionMethod, StandardOf(pixels.GetCodec(), source));
  }
}

void
DescribePixels(DcmItem & dataset, const SampleLayout & layout)
{
  const FrameFormat & format = layout.format;
  const std::array    names{ "MONOCHROME2", "MONOCHROME1", "PALETTE COLOR", "RGB", "YBR_FULL", "YBR_FULL" };
  Put(dataset, DCM_PhotometricInterpretation, names.at(static_cast<std::size_t>(layout.colour)));
  for (const auto & [tag, value] : { std::pair(DCM_SamplesPerPixel, format.channels),
                                     { DCM_Columns, format.width },
                                     { DCM_Rows, format.height },
                                     { DCM_BitsAllocated, format.bitsAllocated },
                                     { DCM_BitsStored, format.bitsStored },
                                     { DCM_HighBit, layout.highBit },
                                     { DCM_PixelRepresentation, format.isSigned ? 1U : 0U },
                                     { DCM_PlanarConfiguration, 0U } })
  {
    dataset.putAndInsertUint16(tag, static_cast<Uint16>(value));
  }
  if (format.channels == 1)
  {
    dataset.findAndDeleteElement(DCM_PlanarConfiguration);
  }
}

void
DescribePixels(DcmItem & dataset, const Storage & storage)
{
  DescribePixels(dataset, storage.layout);
  if (!storage.isLossy)
  {
    return;
  }
  if (storage.layout.format.channels == 3)
  {
    Put(dataset, DCM_PhotometricInterpretation, "YBR_FULL_422");
  }
  // Ratios and methods go in pairs, so a step of which the source tells only one gets an empty value.
  const bool  wasLossy = TextOf(&dataset, DCM_LossyImageCompression) == "01";
  std::string ratios = wasLossy ? TextOf(&dataset, DCM_LossyImageCompressionRatio) : "";
  std::string methods = wasLossy ? TextOf(&dataset, DCM_LossyImageCompressionMethod) : "";
  const auto  countOf = [](const std::string & text) { return std::count(text.begin(), text.end(), '\\'); };
  const auto  steps = ratios.empty() && methods.empty() ? 0 : std::max(countOf(ratios), countOf(methods)) + 1;
  Put(dataset, DCM_LossyImageCompression, "01");
  Put(dataset, DCM_LossyImageCompressionRatio, ratios.append(steps - countOf(ratios), '\\') + "1");
  Put(dataset, DCM_LossyImageCompressionMethod, methods.append(steps - countOf(methods), '\\') + "ISO_10918_1");
}

void
SetLastRatio(DcmItem & dataset, double ratio)
{
  const std::string ratios = TextOf(&dataset, DCM_LossyImageCompressionRatio);
  Put(dataset, DCM_LossyImageCompressionRatio, ratios.substr(0, ratios.rfind('\\') + 1) + RatioText(ratio));
}

void
ForgetPalette(DcmItem & dataset)
{
  RemoveRange(dataset, DCM_RETIRED_GrayLookupTableDescriptor, DCM_SegmentedAlphaPaletteColorLookupTableData);
  RemoveRange(dataset, DCM_PixelPaddingValue, DCM_PixelPaddingRangeLimit);
  RemoveRange(dataset, DCM_WindowCenter, DCM_VOILUTFunction);
  for (DcmItem * region : ItemsOf(&dataset, DCM_SequenceOfUltrasoundRegions))
  {
    RemoveRange(*region, DCM_PixelComponentOrganization, DCM_TableOfParameterValues);
  }
}
} // namespace despeckle::dicom
