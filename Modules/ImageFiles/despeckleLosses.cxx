#include "despeckleLosses.h"

#include "despeckleSequences.h"

namespace despeckle
{
void
RequireRoom(const ImageFormat & format, const Layout & layout)
{
  std::string misfit;
  if (!format.types.empty() && std::count(format.types.begin(), format.types.end(), layout.type) == 0)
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
LossesOf(const ImageFormat & format, const Source & source)
{
  using Can = ImageFormat::Ability;
  const Geometry &         geometry = source.geometry;
  const Metadata &         metadata = source.metadata;
  const bool               isVideo = format.Holds(Can::Slices) && !format.Holds(Can::Depth);
  std::vector<std::string> notes;
  if (!format.Holds(Can::ExactPixels))
  {
    notes.push_back(format.name + " is lossy, so every pixel may change a little, text too");
  }
  if (isVideo && source.layout.StackSize()[2] > 1 && !metadata.times)
  {
    notes.push_back("the source gives no frame times, so the result plays at " + std::to_string(Times::UsualRate) +
                    " frames a second");
  }

  const bool isOwn = format.name == source.format;
  const bool hasSpacing =
    geometry.spacing[0] != 1 || geometry.spacing[1] != 1 || (source.layout.IsVolume() && geometry.spacing[2] != 1);
  const bool               hasOddTags = !std::all_of(metadata.tags.begin(), metadata.tags.end(), IsPortable);
  std::vector<std::string> lost = isOwn ? std::vector<std::string>() : metadata.particulars;
  for (const auto & [has, ability, name] :
       { std::tuple(source.layout.IsVolume(), Can::Depth, "that the slices are a volume"),
         { hasSpacing && !isOwn, Can::Spacing, "the spacing" },
         { geometry.origin != Geometry().origin || geometry.axes != Geometry().axes,
           Can::Place,
           "the origin and the directions" },
         { !metadata.times.AreEven(), Can::EachTime, "each frame's own time, but only their mean step" },
         { metadata.times.First() != 0 && !isVideo, Can::Place, "the time of the first frame" },
         { HasFrameTags(metadata.tags), Can::Tags, "the frames' transforms and other fields" },
         { !HasFrameTags(metadata.tags) && !metadata.tags.empty(), Can::Tags, "the header's other fields" },
         { metadata.orientation != 1, Can::Orientation, "the orientation in which it is shown" },
         { metadata.rescale.slope != 1 || metadata.rescale.intercept != 0, Can::Rescale, "the rescale of the values" },
         { metadata.significantBits > 0, Can::SignificantBits, "the number of significant bits" } })
  {
    lost.insert(lost.end(), has && !format.Holds(ability) ? 1 : 0, name);
  }
  if (hasOddTags && !isOwn && format.Holds(Can::Tags))
  {
    lost.emplace_back("fields that are too long or have a reserved name");
  }
  lost.erase(std::unique(lost.begin(), lost.end()), lost.end());
  for (const std::string & name : lost)
  {
    notes.push_back(format.name + " cannot hold " + name);
  }
  return notes;
}
} // namespace despeckle
