#include "despeckleJob.h"

#include "despeckleDicomJob.h"
#include "despeckleImageReader.h"
#include "despeckleImageWriter.h"
#include "despecklePixelFiles.h"

namespace despeckle
{
namespace
{
void
NarrowToBytes(SampleType type, std::vector<std::uint8_t> & samples)
{
  WithSampleType(type, [&](auto zero) {
    const auto *              wide = reinterpret_cast<const decltype(zero) *>(samples.data());
    std::vector<std::uint8_t> bytes(samples.size() / sizeof zero);
    std::transform(wide, wide + bytes.size(), bytes.begin(), ConvertPixel<std::uint8_t, decltype(zero)>);
    samples = std::move(bytes);
  });
}

Record
RunToImage(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  const fs::path & output = job.outputs[0];
  Record           record{ job.inputs[0], output };
  const auto       existing = [&] {
    if (!job.resumes)
    {
      ThrowTaken(output);
    }
    return Record{ record.input, output, Record::Status::Skipped, "its result exists already" };
  };
  DicomPointer file;
  if (!options.overwrite && IsTaken(output))
  {
    return existing();
  }
  const Source source = OpenSource(record.input, *options.ledger, file);
  if (options.compression != dicom::Compression::None && !job.resumes)
  {
    throw FileError(output, "RLE and JPEG-LS are for DICOM results only");
  }
  // What is made of RF lines is an 8-bit picture, whatever they were.
  const bool detects = FindMethod(options.settings.method).readsRadioFrequency && options.settings.strength > 0;
  Source     result = source;
  result.stack.layout.type = detects ? SampleType::UInt8 : source.stack.layout.type;
  ImageWriter       writer(output, result, *options.ledger);
  const StackFilter filter = options.FilterFor(source.stack, threads);
  SliceSink         sink = writer.AsSink();
  if (detects)
  {
    sink.encode = [&](std::vector<std::uint8_t> & slices) { NarrowToBytes(source.stack.layout.type, slices); };
  }
  RunStack(filter, sink, threads, options.streamDivisions, progress);
  if (!writer.Commit(options.overwrite))
  {
    return existing();
  }

  record.method = filter.GetMethod().name;
  record.frames = source.stack.layout.size[2];
  record.notes = filter.Notes();
  if (file)
  {
    record.notes.insert(record.notes.end(), file->GetHeader().warnings.begin(), file->GetHeader().warnings.end());
  }
  if (file && !file->GetHeader().calibrated)
  {
    record.notes.emplace_back("the source has no calibration, so the result's spacing is not in mm");
  }
  return record;
}

std::vector<Record>
Run(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  NoteImage(options.maskFile, *options.ledger);
  for (const fs::path & input : job.inputs)
  {
    Blaming(input, [&] { RequireReadable(input); });
    NoteImage(input, *options.ledger);
  }
  for (const fs::path & output : job.outputs)
  {
    RequireImageReplaceable(output, *options.ledger);
  }
  // In a study the names are the scanner's, and say nothing of the format that the user wants.
  if (dicom::LooksLikeDicom(job.inputs[0]) && (job.resumes || FormatByName(job.outputs[0]) == nullptr))
  {
    return RunDicomJob(job, options, threads, progress);
  }
  return { RunToImage(job, options, threads, progress) };
}
} // namespace

void
JobOptions::SetMask(const std::string & mask)
{
  const bool isFile = mask != "auto" && mask != "none";
  maskFile = isFile ? mask : "";
  maskMode = mask == "auto" ? Masking::Mode::Automatic : Masking::Mode::None;
  maskMode = isFile ? Masking::Mode::Given : maskMode;
}

void
JobOptions::SetCompression(const std::string & name)
{
  if (name != "rle" && name != "jpeg-ls")
  {
    throw std::invalid_argument("compress is \"" + name + "\", but must be rle or jpeg-ls");
  }
  compression = name == "rle" ? dicom::Compression::Rle : dicom::Compression::JpegLs;
}

Stack
JobOptions::WithThirdAxis(Stack stack) const
{
  stack.isVolume = thirdAxis == ThirdAxis::Automatic ? stack.isVolume : thirdAxis == ThirdAxis::Volume;
  return stack;
}

Masking
JobOptions::MaskingFor(const StackLayout & layout) const
{
  return { maskMode, maskMode == Masking::Mode::Given ? OpenMask(maskFile, *ledger, layout) : SliceReader() };
}

StackFilter
JobOptions::FilterFor(Stack stack, Threads & threads) const
{
  const Masking masking = MaskingFor(stack.layout);
  return { WithThirdAxis(std::move(stack)), masking, settings, threads.AsWorkers() };
}

Source
OpenSource(const fs::path & path, Ledger & ledger, DicomPointer & file, bool firstWillDo)
{
  Blaming(path, [&] { RequireReadable(path); });
  if (!dicom::LooksLikeDicom(path))
  {
    return OpenImage(path, ledger);
  }
  file = OpenDicom(path);
  ledger.NoteInput(file->GetStamp());
  RequireUltrasound(*file);
  const std::vector<DicomGroup> groups = TissueOf(GroupsOf({ file }));
  if (groups.empty() || (groups.size() > 1 && !firstWillDo))
  {
    throw FileError(
      path, "it holds " + std::to_string(groups.size()) + " volumes of tissue, so it can only be despeckled to DICOM");
  }
  return groups[0].ToSource();
}

std::vector<Record>
RunJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  try
  {
    return Blaming(job.inputs[0], [&] { return Run(job, options, threads, progress); });
  }
  catch (const FileError & error)
  {
    std::vector<Record> records;
    for (const fs::path & input : job.inputs)
    {
      records.push_back({ input, {}, Record::Status::Failed, error.what() });
    }
    return records;
  }
}
} // namespace despeckle
