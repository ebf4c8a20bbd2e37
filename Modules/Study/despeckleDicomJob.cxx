#include "despeckleDicomJob.h"

#include "despeckleStagedOutput.h"
#include "despeckleUid.h"

#include <sstream>

namespace despeckle
{
namespace
{
/** The choices, beyond the method's, that bear on the pixels. */
std::string
DescribeChoices(const JobOptions & options)
{
  std::string text = " mask=";
  if (options.maskMode == Masking::Mode::Given)
  {
    text += "md5:" + FingerprintOfFile(options.maskFile);
  }
  else
  {
    text += options.maskMode == Masking::Mode::None ? "none" : "auto";
  }
  if (options.thirdAxis != JobOptions::ThirdAxis::Automatic)
  {
    text += options.thirdAxis == JobOptions::ThirdAxis::Frames ? " frames" : " volume";
  }
  if (options.settings.model)
  {
    std::ostringstream model;
    options.settings.model->Save(model);
    text += " model=md5:" + Fingerprint(model.str());
  }
  return text;
}

/** One file's result, from its UIDs to its record. */
class Result
{
public:
  Result(DicomPointer file, fs::path output, const Job & job, const JobOptions & options)
    : m_File(std::move(file))
    , m_Record{ m_File->Path(), std::move(output) }
    , m_Resumes(job.resumes)
    , m_Options(options)
    , m_Choices(DescribeChoices(options))
  {
    // By the method as it was asked for, so that a series stays one where "auto" picks several.
    const std::string settings = options.settings.Describe(FindMethod(options.settings.method)) + m_Choices;
    m_Derivation =
      Derive(*m_File, settings, job.inputs.size() > 1 ? "of " + std::to_string(job.inputs.size()) + " slices" : "");
    if (!options.overwrite && IsTaken(m_Record.output))
    {
      AcceptExisting();
    }
  }

  const DicomPointer &
  File() const
  {
    return m_File;
  }
  const Record &
  GetRecord() const
  {
    return m_Record;
  }
  bool
  IsWanted() const
  {
    return m_Record.status == Record::Status::Done;
  }

  /** `fill` appends every frame to the writer. */
  void
  Write(const Method &                               method,
        const std::vector<std::string> &             notes,
        const std::function<void(dicom::Writer &)> & fill)
  {
    const dicom::Header & header = m_File->GetHeader();
    m_Derivation.description = m_Options.settings.Describe(method, header.megahertz) + m_Choices;
    StagedOutput  output(m_Record.output, *m_Options.ledger);
    dicom::Writer writer(*m_File, m_Derivation, m_Options.compression, [&](const void * bytes, std::size_t count) {
      output.Write(bytes, count);
    });
    fill(writer);
    if (!output.Commit(m_Options.overwrite))
    {
      AcceptExisting();
      return;
    }
    m_Record.method = method.name;
    m_Record.frames = header.frameCount;
    m_Record.notes = header.warnings;
    m_Record.notes.insert(m_Record.notes.end(), notes.begin(), notes.end());
  }

private:
  /** A rerun, or a run alongside, finds the very result that it would write. */
  void
  AcceptExisting()
  {
    if (!m_Resumes)
    {
      ThrowTaken(m_Record.output);
    }
    bool same = false;
    try
    {
      const DicomPointer existing = OpenDicom(m_Record.output);
      same = existing->GetIdentity().sopInstanceUid == m_Derivation.sopInstanceUid &&
             HeaderOf(*existing).frameCount == HeaderOf(*m_File).frameCount;
    }
    catch (const FileError &)
    {
      same = false;
    }
    if (!same)
    {
      throw FileError(m_Record.output,
                      "exists, and is not the result of these settings; give --overwrite to replace it");
    }
    m_Record.status = Record::Status::Skipped;
    m_Record.reason = "its result exists already";
  }

  DicomPointer       m_File;
  Record             m_Record;
  bool               m_Resumes;
  const JobOptions & m_Options;
  std::string        m_Choices;
  dicom::Derivation  m_Derivation;
};

void
StreamClip(const DicomGroup & clip,
           Result &           result,
           const JobOptions & options,
           Threads &          threads,
           const Progress &   progress)
{
  const StackFilter filter = options.FilterFor(clip.ToSource().stack, threads);
  result.Write(filter.GetMethod(), filter.Notes(), [&](dicom::Writer & writer) {
    const SliceSink sink{ [&](dicom::Bytes & frame) { frame = writer.Encode(frame.data()); },
                          [&](Coordinate, Coordinate, const dicom::Bytes & frame) { writer.Append(frame); } };
    RunStack(filter, sink, threads, 0, progress);
  });
}

/** Hands out filtered frames in any order. A volume is filtered whole when its first frame is asked for, and is let go
 * after its last. The volumes of one file share a speckle model. */
class Volumes
{
public:
  Volumes(const std::vector<DicomGroup> & groups, JobOptions options, Threads & threads, const Progress & progress)
    : m_Options(std::move(options))
    , m_Threads(threads)
  {
    m_Progress = [&progress, count = static_cast<double>(groups.size())](double share) {
      if (progress)
      {
        progress(share / count);
      }
    };
    for (const DicomGroup & group : groups)
    {
      for (const auto & [frame, slice] : group.SlicesByFrame())
      {
        m_Places[frame] = { m_Volumes.size(), slice };
      }
      m_Volumes.push_back({ &group, {}, group.frames.size() });
    }
    const auto tissue =
      std::find_if(m_Volumes.begin(), m_Volumes.end(), [](const Volume & volume) { return volume.group->isTissue; });
    if (tissue != m_Volumes.end())
    {
      Filter(*tissue);
    }
    else
    {
      m_Notes.emplace_back("no frame holds tissue intensities, so the pixels are unchanged");
    }
  }

  const Method &
  GetMethod() const
  {
    return m_Method != nullptr ? *m_Method : FindMethod(m_Options.settings.method);
  }
  const std::vector<std::string> &
  Notes() const
  {
    return m_Notes;
  }

  void
  AppendFrames(dicom::File & file, dicom::Writer & writer)
  {
    const dicom::Header & header = file.GetHeader();
    for (unsigned frame = 0; frame < header.frameCount; ++frame)
    {
      const auto [number, slice] = m_Places.at({ &file, frame });
      Volume & volume = m_Volumes[number];
      if (volume.pixels.empty())
      {
        Filter(volume);
      }
      writer.Append(writer.Encode(&volume.pixels[slice * header.format.ByteCount()]));
      if (--volume.framesLeft == 0)
      {
        volume.pixels = dicom::Bytes();
      }
    }
  }

private:
  struct Volume
  {
    const DicomGroup * group;
    dicom::Bytes       pixels;
    std::size_t        framesLeft;
  };

  void
  Filter(Volume & volume)
  {
    const Stack stack = volume.group->ToSource().stack;
    if (!volume.group->isTissue)
    {
      volume.pixels.resize(stack.layout.size[2] * stack.layout.SliceBytes());
      stack.read(0, stack.layout.size[2], volume.pixels.data());
      return;
    }
    const StackFilter filter = m_Options.FilterFor(stack, m_Threads);
    volume.pixels.resize(stack.layout.size[2] * stack.layout.SliceBytes());
    RunStack(filter,
             SinkOf(volume.pixels.data(), stack.layout.SliceBytes()),
             m_Threads,
             m_Options.streamDivisions,
             m_Progress);
    if (m_Method == nullptr)
    {
      m_Method = &filter.GetMethod();
      m_Notes = filter.Notes();
      const std::optional<SpeckleModel> & model = filter.Views()[0].model;
      if (model && model->HasSpeckle() && filter.Views().size() == 1)
      {
        m_Options.settings.model = model;
      }
    }
  }

  JobOptions          m_Options;
  Threads &           m_Threads;
  Progress            m_Progress;
  std::vector<Volume> m_Volumes;
  /** From a file's frame to its volume and slice. */
  std::map<DicomGroup::Slices::key_type, std::pair<std::size_t, std::size_t>> m_Places;
  const Method *                                                              m_Method{};
  std::vector<std::string>                                                    m_Notes;
};
} // namespace

std::string
WhyNotUltrasound(const dicom::Identity & identity)
{
  if (identity.isDirectory)
  {
    return "a DICOMDIR index";
  }
  if (!identity.isUltrasound)
  {
    return identity.modality.empty() ? "it names no modality"
                                     : "its modality is " + identity.modality + ", not ultrasound";
  }
  return identity.hasPixels || identity.isImageClass ? "" : "it holds no image";
}

void
RequireUltrasound(const dicom::File & file)
{
  const dicom::Identity & identity = file.GetIdentity();
  const std::string       reason = identity.isUnlabelledCapture ? "" : WhyNotUltrasound(identity);
  if (!reason.empty())
  {
    throw FileError(file.Path(),
                    identity.sopClassUid.empty() && !identity.hasPixels ? "the DICOM file is truncated" : reason);
  }
}

std::vector<Record>
RunDicomJob(const Job & job, const JobOptions & options, Threads & threads, const Progress & progress)
{
  std::vector<DicomPointer> files;
  std::vector<Result>       results;
  for (std::size_t k = 0; k < job.inputs.size(); ++k)
  {
    RequireUltrasound(*files.emplace_back(OpenDicom(job.inputs[k])));
    options.ledger->NoteInput(files.back()->GetStamp());
    results.emplace_back(files.back(), job.outputs[k], job, options);
  }
  if (std::any_of(results.begin(), results.end(), [](const Result & result) { return result.IsWanted(); }))
  {
    const std::vector<DicomGroup> groups = GroupsOf(files);
    const bool isClip = groups.size() == 1 && groups[0].isTissue && groups[0].placements.size() <= 1 &&
                        options.thirdAxis != JobOptions::ThirdAxis::Volume;
    if (isClip)
    {
      StreamClip(groups[0], results[0], options, threads, progress);
    }
    else
    {
      Volumes volumes(groups, options, threads, progress);
      for (Result & result : results)
      {
        if (result.IsWanted())
        {
          result.Write(volumes.GetMethod(), volumes.Notes(), [&](dicom::Writer & writer) {
            volumes.AppendFrames(*result.File(), writer);
          });
        }
      }
    }
  }
  std::vector<Record> records(results.size());
  std::transform(
    results.begin(), results.end(), records.begin(), [](const Result & result) { return result.GetRecord(); });
  return records;
}
} // namespace despeckle
