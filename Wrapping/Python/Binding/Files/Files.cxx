// Whole files and studies.
#include "Commands.h"
#include "despeckleDicomAssembler.h"
#include "despeckleFileJson.h"
#include "despeckleImageWriter.h"
#include "despecklePixelFiles.h"
#include "despeckleSimulation.h"
#include "despeckleStudy.h"
#include "despeckleUid.h"

namespace despeckle::python
{
namespace
{
using Paths = std::vector<fs::path>;

/** What a written copy keeps of a file, in a form that Python can pickle: the file's size and time, the tags, the
 * slope and intercept, the significant bits, the orientation, the mark, and the dimensions if the file has a place. */
using Header = std::tuple<FileStamp::Contents,
                          std::vector<std::pair<py::bytes, py::bytes>>,
                          std::array<double, 2>,
                          unsigned,
                          unsigned,
                          py::bytes,
                          std::optional<unsigned>>;

/** The file that a scan was read from, whether it still has that shape and that type, whether it has become
 * B-mode with the same frames, and the options of its filter. */
using Origin = std::tuple<fs::path, Header, bool, bool, bool, py::object>;

py::tuple
Read(const fs::path & path)
{
  const FileStamp stamp(path);
  DicomPointer    file;
  Source          source;
  Ledger          ledger;
  RunInterruptibly([&](const Progress &) { source = OpenSource(path, ledger, file); });
  const py::array pixels = NewArray(source.layout.StackSize(), source.layout.type, source.layout.channels);
  RunInterruptibly([&, stack = SpanOf(pixels)](const Progress & progress) {
    const Source pictures = Regrouped(source, 1);
    const Box    picture = pictures.layout.Whole().box;
    PixelBuffer  room;
    for (Coordinate slice = 0; slice < pictures.layout.frames; ++slice)
    {
      CopyPixels(pictures.read(slice, picture, room), stack.Slice(slice), picture);
      progress(0);
    }
  });
  const Metadata & metadata = source.metadata;
  const Header     header{ stamp.GetContents(),
                       { metadata.tags.begin(), metadata.tags.end() },
                       { metadata.rescale.slope, metadata.rescale.intercept },
                       metadata.significantBits,
                       metadata.orientation,
                       metadata.mark.Text(),
                       source.geometry.isPlaced ? std::optional(source.geometry.dimensions) : std::nullopt };
  return py::make_tuple(ImageOf(source, pixels), metadata.times.Seconds(), header, metadata.notes);
}

/** The pixels may have been edited since the filter, so this claims no recipe. */
std::string
DescriptionOf(const py::object & options)
{
  if (options.is_none())
  {
    return "written from Python";
  }
  const Settings settings = OptionsOf(options).settings;
  return "written from Python, after " + WordsFor(settings, MethodOf(settings));
}

void
RestoreHeader(const Origin & origin, Source & source)
{
  const auto & [path, header, hasItsShape, hasItsType, isBMode, options] = origin;
  const auto & [contents, tags, rescale, bits, orientation, markText, dimensions] = header;
  Metadata &  metadata = source.metadata;
  std::string mark = markText;
  metadata.mark = options.is_none() ? Mark::TakeFrom(mark) : Mark(Release(), "none", true, DescriptionOf(options));
  metadata.orientation = orientation;
  // Tags may count frames, and the rescale is for the samples as they were stored.
  metadata.tags.assign(tags.begin(), hasItsShape || isBMode ? tags.end() : tags.begin());
  if (isBMode)
  {
    CallBMode(source);
  }
  metadata.rescale = hasItsType ? Metadata::Rescale{ rescale[0], rescale[1] } : Metadata::Rescale();
  metadata.significantBits = hasItsType ? bits : 0;
  source.geometry.isPlaced = dimensions.has_value();
  source.geometry.dimensions = source.layout.IsVolume() ? 3 : dimensions.value_or(2);
}

std::vector<std::string>
WriteDicom(const Image & image, const Origin & origin, const fs::path & path, bool overwrite)
{
  const auto & [from, header, hasItsShape, hasItsType, isBMode, options] = origin;
  if (!hasItsShape || !hasItsType)
  {
    throw FileError(path, "derived DICOM needs pixels of the shape and the type that were read");
  }
  // Otherwise one patient's pixels might get the header of another.
  if (FileStamp(from).GetContents() != std::get<0>(header))
  {
    throw FileError(from, "it has changed or gone since it was read, and derived DICOM needs its header");
  }
  std::vector<std::string> notes;
  RunInterruptibly(
    [&, from = from, stack = SpanOf(std::get<0>(image)), text = DescriptionOf(options)](const Progress & progress) {
      Ledger           ledger;
      DicomPointer     file;
      const Source     original = OpenSource(from, ledger, file);
      const Coordinate depth = original.layout.size[2];
      DicomAssembler   assembler;
      assembler.Add(std::any_cast<DicomScan>(original.fields), depth, [&](Coordinate time, const PixelSpan & slices) {
        CopyPixels(stack.Moved({ 0, 0, -time * depth }), slices, slices.box);
        progress(0);
      });
      Blaming(path, [&] {
        StagedOutput  output(path, { from }, ledger);
        dicom::Writer writer(*file, Derive(*file, text), {}, output);
        assembler.AppendFrames(*file, writer);
        if (!output.Commit(overwrite))
        {
          ThrowTaken(path);
        }
        notes = writer.Notes();
      });
    });
  return notes;
}

std::vector<std::string>
Write(const Image &                 image,
      const std::vector<double> &   times,
      const std::optional<Origin> & origin,
      const fs::path &              path,
      bool                          overwrite)
{
  if (origin && LowerCase(path.extension().string()) == ".dcm" &&
      (!fs::exists(std::get<0>(*origin)) || dicom::LooksLikeDicom(std::get<0>(*origin))))
  {
    return WriteDicom(image, *origin, path, overwrite);
  }
  Ledger ledger;
  Source source = SourceOf(image);
  source.metadata.times = Times(times);
  if (origin)
  {
    RestoreHeader(*origin, source);
    NoteImage(std::get<0>(*origin), ledger);
  }
  ImageWriter writer(path, source, origin ? Sources{ std::get<0>(*origin) } : Sources(), ledger);
  RunInterruptibly([&, stack = SpanOf(std::get<0>(image))](const Progress & progress) {
    for (Coordinate slice = 0; slice < stack.box.Size(2); ++slice)
    {
      writer.Write(stack.Slice(slice));
      progress(0);
    }
    if (!writer.Commit(overwrite))
    {
      ThrowTaken(path);
    }
  });
  return writer.Notes();
}

JobOptions
JobOptionsOf(const py::object & options)
{
  JobOptions job{ OptionsOf(options) };
  job.again = options.attr("again").cast<bool>();
  job.overwrite = options.attr("overwrite").cast<bool>();
  if (const auto name = options.attr("compress").cast<std::optional<std::string>>())
  {
    job.SetCompression(*name);
  }
  return job;
}

py::object
MeasureFile(const fs::path & path, const py::object & given)
{
  FileInspection inspection;
  RunInterruptibly([&, options = JobOptionsOf(given)](const Progress &) { inspection = Inspect(path, options); });
  return WithModel(ToJson(path.string(), inspection), inspection);
}

py::tuple
ProcessPaths(const fs::path &   input,
             const fs::path &   output,
             const py::object & given,
             unsigned           threadCount,
             const py::object & told)
{
  std::vector<Record> records;
  RunInterruptibly(
    [&, options = JobOptionsOf(given)](const Progress & progress) {
      Threads threads(threadCount);
      Process(
        input, output, options, threads, [&](const Record & record) { records.push_back(record); }, progress);
    },
    told);
  py::list list;
  for (const Record & record : records)
  {
    list.append(ToPython(ToJson(record)));
  }
  return py::make_tuple(list, IsStudy(input));
}

Paths
Simulate(const fs::path & output, const std::array<unsigned, 4> & numbers, const std::array<bool, 4> & switches)
{
  Paths paths;
  RunInterruptibly([&](const Progress &) {
    paths = WriteSimulation(
      output, { numbers[0], numbers[1], numbers[2], numbers[3], switches[0], switches[1], switches[2], switches[3] });
  });
  return paths;
}
} // namespace

void
BindFiles(py::module_ & module)
{
  dicom::SilenceToolkit();
  module.def("use_dictionary", dicom::UseDictionary).def("measure_file", MeasureFile);
  BindCommands(module);
  module.def("read", Read).def("write", Write).def("process", ProcessPaths).def("simulate", Simulate);
}
} // namespace despeckle::python
