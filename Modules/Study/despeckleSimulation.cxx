#include "despeckleSimulation.h"

#include "despeckleDicomSource.h"
#include "despeckleImageWriter.h"
#include "despeckleScanner.h"
#include "despeckleScreen.h"
#include "despeckleUid.h"

namespace despeckle
{
namespace
{
/** Takes the frames of one file in order. */
class FrameWriter
{
public:
  FrameWriter(const fs::path & path, const dicom::Synthesis & synthesis, Ledger & ledger)
    : m_Path(path)
  {
    if (FormatByName(path) == nullptr && !NamesForeignFormat(path))
    {
      m_Output.emplace(path, Sources(), ledger);
      dicom::StartSynthesis(synthesis, *m_Output);
      m_Padding = synthesis.format.ByteCount() * synthesis.frameCount % 2;
      return;
    }
    Source source;
    source.layout = LayoutOf(synthesis.format);
    source.layout.frames = synthesis.frameCount;
    source.metadata.times = Times::Even(synthesis.frameCount, synthesis.millisecondsPerFrame / 1000);
    source.geometry.spacing = { synthesis.millimetresPerPixel, synthesis.millimetresPerPixel, 1 };
    m_Image.emplace(path, source, Sources(), ledger);
  }

  void
  Append(const PixelBuffer & picture)
  {
    if (m_Output)
    {
      m_Output->Write(picture.Bytes().data(), picture.Bytes().size());
    }
    else
    {
      m_Image->Write(picture.Span());
    }
  }

  void
  Commit(bool overwrite)
  {
    if (m_Output)
    {
      m_Output->Write("", m_Padding);
    }
    if (!(m_Output ? m_Output->Commit(overwrite) : m_Image->Commit(overwrite)))
    {
      ThrowTaken(m_Path);
    }
  }

private:
  fs::path                    m_Path;
  std::optional<StagedOutput> m_Output;
  std::size_t                 m_Padding{};
  std::optional<ImageWriter>  m_Image;
};

struct Phantom
{
  fs::path          scan;
  fs::path          truth;
  SimulationOptions options;
};

std::string
NameOf(const SimulationOptions & options)
{
  std::string name = std::string("ITKDespeckle ") + Release() + " simulation";
  for (const unsigned value : { options.width, options.height, options.frames, options.seed })
  {
    name += " " + std::to_string(value);
  }
  return name + (options.linearProbe ? " linear" : "") + (options.colour ? " colour" : "") +
         (options.bare ? " bare" : "");
}

void
Write(const Phantom & phantom, const std::string & study, unsigned instanceNumber, Ledger & ledger)
{
  const SimulationOptions & options = phantom.options;
  const unsigned            channels = options.colour ? 3 : 1;
  dicom::Synthesis          synthesis{ { options.width, options.height, channels },
                              std::max(options.frames, 1U),
                              UidForName(study),
                              UidForName(study + " series"),
                              UidForName(study + NameOf(options)),
                              instanceNumber };
  FrameWriter               scanWriter(phantom.scan, synthesis, ledger);
  synthesis.sopInstanceUid = UidForName(synthesis.sopInstanceUid + " truth");
  synthesis.seriesUid = UidForName(synthesis.seriesUid + " truth");
  FrameWriter truthWriter(phantom.truth, synthesis, ledger);

  Scanner scanner;
  scanner.width = options.width;
  scanner.height = options.height;
  scanner.halfAngle = options.linearProbe ? 0 : 0.6;
  Random           random(options.seed);
  constexpr double framesPerBeat = 30;
  for (unsigned frame = 0; frame < synthesis.frameCount; ++frame)
  {
    const Scan scan = Simulate(PhantomScene(scanner.width, scanner.height, frame / framesPerBeat), scanner, random);
    for (const auto & [levels, writer] :
         { std::pair(&scan.speckled, &scanWriter), std::pair(&scan.truth, &truthWriter) })
    {
      PixelBuffer picture = ToBytes(*levels, channels);
      if (!options.bare)
      {
        DrawScreen(picture);
      }
      writer->Append(picture);
    }
  }
  truthWriter.Commit(options.overwrite);
  scanWriter.Commit(options.overwrite);
}

std::vector<Phantom>
PhantomsFor(const fs::path & output, const SimulationOptions & options)
{
  if (FormatByName(output) != nullptr || NamesForeignFormat(output) || LowerCase(output.extension().string()) == ".dcm")
  {
    std::string name = output.filename().string();
    name.insert(name.rfind('.', EndingOf(output) == ".nii.gz" ? name.size() - 4 : name.size()), "_truth");
    return { { output, output.parent_path() / name, options } };
  }
  std::vector<Phantom> phantoms{ { output / "sector.dcm", output / "truth" / "sector.png", options },
                                 { output / "flow.dcm", output / "truth" / "flow.png", options },
                                 { output / "clip.dcm", output / "truth" / "clip.mha", options } };
  phantoms[0].options.frames = 1;
  phantoms[1].options.frames = 1;
  phantoms[1].options.linearProbe = true;
  phantoms[1].options.colour = true;
  phantoms[2].options.frames = options.frames > 0 ? options.frames : 12;
  for (unsigned k = 0; k < phantoms.size(); ++k)
  {
    phantoms[k].options.seed += k;
  }
  return phantoms;
}
} // namespace

std::vector<fs::path>
WriteSimulation(const fs::path & output, const SimulationOptions & options)
{
  if (std::min(options.width, options.height) < 32 || std::max(options.width, options.height) > 8192 ||
      options.frames > dicom::MostFrames)
  {
    throw std::invalid_argument("a simulation has from 32 to 8192 pixels each way, and at most 100000 frames");
  }
  const std::vector<Phantom> phantoms = PhantomsFor(output, options);
  std::vector<fs::path>      paths;
  for (const Phantom & phantom : phantoms)
  {
    paths.insert(paths.end(), { phantom.scan, phantom.truth });
  }
  for (const fs::path & path : paths)
  {
    if (!options.overwrite && IsTaken(path))
    {
      ThrowTaken(path);
    }
  }
  Ledger ledger;
  for (unsigned k = 0; k < phantoms.size(); ++k)
  {
    Blaming(phantoms[k].scan, [&] { Write(phantoms[k], NameOf(options), k + 1, ledger); });
  }
  return paths;
}
} // namespace despeckle
