#include "despeckleLosses.h"

#include "despeckleThirdAxis.h"

namespace despeckle
{
namespace
{
bool
IsVideo(const ImageFormat & format)
{
  return format.Holds(ImageFormat::Slices) && !format.Holds(ImageFormat::Depth);
}
} // namespace

void
RequireRoom(const ImageFormat & format, const Source & source)
{
  const Layout & layout = source.layout;
  // Only the words of a video are known to span all their bits, so that the highest eight show it.
  const bool  isDeepVideo = source.metadata.spansAllBits && IsVideo(format);
  std::string misfit;
  if (!format.types.empty() && !isDeepVideo && std::count(format.types.begin(), format.types.end(), layout.type) == 0)
  {
    misfit = std::string("pixels of the type ") + NameOf(layout.type);
  }
  else if (layout.channels % 2 == 0 && !format.Holds(ImageFormat::Alpha))
  {
    misfit = "an alpha channel";
  }
  else if (layout.IsVolume() && layout.frames > 1 && !format.Holds(ImageFormat::Depth))
  {
    misfit = "a sequence of volumes";
  }
  else if (layout.StackSize()[2] > 1 && !format.Holds(ImageFormat::Slices))
  {
    misfit = std::to_string(layout.StackSize()[2]) + " frames";
  }
  if (!misfit.empty())
  {
    throw std::runtime_error(format.name + " cannot hold " + misfit + "; write .nrrd, .mha, .nii or .tif");
  }
}

std::vector<std::string>
LossesOf(const ImageFormat & format, const Source & source, const std::string & resultName)
{
  using Can = ImageFormat::Ability;
  const Geometry &         geometry = source.geometry;
  const Metadata &         metadata = source.metadata;
  std::vector<std::string> notes;
  if (!format.Holds(Can::ExactPixels))
  {
    notes.push_back(format.name + " is lossy, so every pixel may change a little, text too");
  }

  const bool isOwn = format.name == source.format;
  const bool hasSpacing =
    geometry.spacing[0] != 1 || geometry.spacing[1] != 1 || (source.layout.IsVolume() && geometry.spacing[2] != 1);
  std::vector<std::string> lost = isOwn ? std::vector<std::string>() : metadata.particulars;
  for (const auto & [has, ability, name] :
       { std::tuple(source.layout.IsVolume(), Can::Depth, "that the slices are a volume"),
         { hasSpacing && !isOwn, Can::Spacing, "the spacing" },
         { (geometry.origin != Geometry().origin || geometry.axes != Geometry().axes) && !isOwn,
           Can::Place,
           "the origin and the directions" },
         { !metadata.times.AreEven(), Can::EachTime, "each frame's own time, but only their mean step" },
         { metadata.times.First() != 0 && !IsVideo(format), Can::Place, "the time of the first frame" },
         { HasFrameTags(metadata.tags), Can::Tags, "the frames' transforms and other fields" },
         { !HasFrameTags(metadata.tags) && !metadata.tags.empty(), Can::Tags, "the header's other fields" },
         { metadata.orientation != 1, Can::Orientation, "the orientation in which it is shown" },
         { (metadata.rescale.slope != 1 || metadata.rescale.intercept != 0) && !isOwn,
           Can::Rescale,
           "the rescale of the values" },
         { metadata.significantBits > 0, Can::SignificantBits, "the number of significant bits" } })
  {
    lost.insert(lost.end(), has && !format.Holds(ability) ? 1 : 0, name);
  }
  lost.erase(std::unique(lost.begin(), lost.end()), lost.end());
  for (const std::string & name : lost)
  {
    notes.push_back(format.name + " cannot hold " + name);
  }
  if (format.caveats != nullptr)
  {
    const std::vector<std::string> caveats = format.caveats(source, resultName);
    notes.insert(notes.end(), caveats.begin(), caveats.end());
  }
  return notes;
}
} // namespace despeckle
