#include "despeckleBandNoise.h"
#include "despeckleCommands.h"
#include "despeckleModelFile.h"
#include "despecklePixelFiles.h"

#include <iomanip>
#include <sstream>

namespace despeckle
{
namespace
{
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream text;
  text.precision(4);
  (text << ... << parts);
  return text.str();
}

std::string
ToText(const Box & box)
{
  return Text("x ", box.lower[0], " to ", box.upper[0], ", y ", box.lower[1], " to ", box.upper[1]);
}

void
PrintText(const std::string & path, const FileInspection & inspection, Terminal & terminal)
{
  const auto row = [&](const char * label, const auto &... parts) {
    terminal.Print(Text(std::left, std::setw(12), label, parts...));
  };
  const Layout & layout = inspection.source.layout;
  const auto [width, height, depth] = layout.IsVolume() ? layout.size : layout.StackSize();
  const auto &          spacing = inspection.source.geometry.spacing;
  const dicom::Header * header = inspection.file ? &inspection.file->GetHeader() : nullptr;
  row("file", path);
  row("format",
      inspection.source.format,
      header != nullptr ? Text(", ", inspection.file->GetIdentity().encoding, ", ", header->photometric) : "",
      inspection.source.hints.lossy ? ", lossy" : "");
  if (header != nullptr)
  {
    row("scanner",
        inspection.file->GetIdentity().scanner,
        header->megahertz > 0 ? Text(", ", header->megahertz, " MHz") : "");
  }
  row(KindOf(layout),
      width,
      " x ",
      height,
      depth > 1 ? Text(" x ", depth) : "",
      layout.IsVolume() && layout.frames > 1 ? Text(", ", layout.frames, " frames") : "",
      layout.channels >= 3 ? ", colour, " : ", grey, ",
      NameOf(layout.type));
  const char * unit =
    header == nullptr ? "" : (header->calibrated ? " mm" : ", in proportion only: the file has no calibration");
  row("spacing", spacing[0], " x ", spacing[1], layout.IsVolume() ? Text(" x ", spacing[2]) : "", unit);
  if (const Times & times = inspection.source.metadata.times)
  {
    row("frame time", 1000 * times.MeanStep(), times.AreEven() ? " ms" : " ms on average");
  }
  row("scan area",
      std::lround(100 * inspection.TissueShare()),
      "% of the picture",
      inspection.tissuePixels > 0 ? ", " + ToText(inspection.tissueBounds) : "");
  for (const auto & [box, model] : inspection.views)
  {
    if (inspection.views.size() > 1)
    {
      row("view", ToText(box));
    }
    row("speckle", model);
    if (!model.HasSpeckle())
    {
      continue;
    }
    const std::string state = StateOfSpeckle(model);
    row("  state",
        state + (state == "raw"
                   ? ""
                   : (state == "none" ? ": there is nothing to remove" : " by the scanner, so less is removed")));
    std::string byLevel;
    for (const auto & point : model.GetValues().greyCurve)
    {
      byLevel +=
        Text(byLevel.empty() ? "" : ", ", std::setprecision(3), model.GetDeviation(point.level), " at ", point.level);
    }
    row("  by grey", byLevel);
    unsigned level = 0;
    for (const std::vector<double> & bands : MeanBandDeviations(model))
    {
      std::string text;
      for (std::size_t band = 0; band < bands.size(); ++band)
      {
        text +=
          Text(std::array{ "x", "y", "xy", "z", "xz", "yz", "xyz" }[band], ' ', std::left, std::setw(9), bands[band]);
      }
      row(Text("  level ", ++level).c_str(), text.substr(0, text.find_last_not_of(' ') + 1));
    }
  }
  row("exam", inspection.exam.Text());
  row("auto picks", inspection.automaticMethod);
  for (const std::string & note : inspection.notes)
  {
    row("note", note);
  }
}
} // namespace

ExitStatus
InspectCommand(const Arguments & arguments, Terminal & terminal)
{
  const FileInspection inspection = Inspect(arguments.input, arguments.job);
  Ledger &             ledger = *arguments.job.ledger;
  for (const std::string & output : { arguments.savedModelFile, arguments.overlayFile })
  {
    RequireImageReplaceable(output, ledger);
  }
  if (!arguments.savedModelFile.empty())
  {
    SaveModel(inspection.views[0].model, arguments.savedModelFile, ledger, arguments.job.overwrite);
  }
  if (!arguments.overlayFile.empty())
  {
    inspection.WriteOverlay(arguments.overlayFile, arguments.input, ledger, arguments.job.overwrite);
  }
  if (arguments.json)
  {
    terminal.PrintJson(ToJson(arguments.input, inspection), 2);
  }
  else
  {
    PrintText(arguments.input, inspection, terminal);
  }
  return Success;
}
} // namespace despeckle
