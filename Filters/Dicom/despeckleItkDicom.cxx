#include "despeckleItkDicom.h"

#include "despeckleDicomAssembler.h"
#include "despeckleItkDriver.h"
#include "despeckleFingerprint.h"
#include "despeckleJob.h"
#include "despeckleRgb.h"
#include "despeckleStagedOutput.h"
#include "despeckleUid.h"

#include <set>
#include <sstream>

namespace despeckle
{
namespace
{
template <typename TWork>
auto
WithItkErrors(const TWork & work)
{
  try
  {
    return work();
  }
  catch (const std::runtime_error & error)
  {
    itkGenericExceptionMacro(<< error.what());
  }
}


struct Opened
{
  std::vector<DicomPointer> files;
  DicomScan                 scan;
  std::size_t               volumeCount{};
};

Opened
Open(const DicomChoice & choice, unsigned dimensions)
{
  if (choice.fileNames.empty())
  {
    throw std::runtime_error("no DICOM file was named");
  }
  Opened opened;
  std::transform(choice.fileNames.begin(), choice.fileNames.end(), std::back_inserter(opened.files), OpenDicom);
  std::vector<DicomScan> scans = ScansOf(opened.files);
  opened.volumeCount = scans.size();
  if (dimensions == 4)
  {
    scans = JoinedInTime(scans);
  }
  if (dimensions == 4 && scans.size() > 1)
  {
    throw FileError(choice.fileNames[0], "its volumes differ in size, so each must be read in three dimensions");
  }
  if (choice.volumeIndex >= scans.size())
  {
    throw FileError(choice.fileNames[0],
                    "VolumeIndex is " + std::to_string(choice.volumeIndex) + ", but it has " +
                      std::to_string(scans.size()) + " volumes of tissue");
  }
  opened.scan = scans[choice.volumeIndex];
  return opened;
}

/** A picture with one channel or three, in as many as are wanted. Colour has 8 bits. */
PixelSpan
WithChannels(const PixelSpan & picture, Coordinate channels, PixelBuffer & room)
{
  if (picture.channels == channels)
  {
    return picture;
  }
  const PixelSpan result = room.Reset(picture.box, picture.type, channels);
  if (channels == 1)
  {
    ComputeLuma(picture.first, picture.box.Count(), result.first);
    return result;
  }
  const Coordinate bytes = picture.PixelBytes();
  for (Coordinate k = 0, count = 3 * picture.box.Count(); k < count; ++k)
  {
    std::copy_n(picture.first + k / 3 * bytes, bytes, result.first + k * bytes);
  }
  return result;
}

bool
HoldsExactly(const PixelSpan & copy, const PixelSpan & original)
{
  const bool isWider = BytesOf(copy.type) > BytesOf(original.type) && (IsSigned(copy.type) || !IsSigned(original.type));
  return copy.type == original.type || isWider || ToFloats(copy) == ToFloats(original);
}

/** Writes a picture over the source's frame, which `readOriginal` gives if it is needed. */
void
Replace(const PixelSpan & picture, const PixelSpan & frame, const std::function<PixelSpan()> & readOriginal)
{
  if (picture.channels == frame.channels)
  {
    CopyPixels(picture, frame, frame.box);
    return;
  }
  const PixelBuffer converted(frame.box, frame.type, picture.channels);
  const PixelSpan   values = converted.Span();
  CopyPixels(picture, values, frame.box);
  if (picture.channels == 1)
  {
    const PixelSpan   original = readOriginal();
    const Colours     colours(original, ~BitImage(frame.box));
    const PixelBuffer before(frame.box);
    const PixelBuffer after(frame.box);
    colours.Separate(original, before.Span(), false, false);
    colours.Separate(values, after.Span(), false, false);
    colours.Relight(original, before.Span(), after.Span(), {}, 1, frame.box, frame);
    return;
  }
  const Coordinate bytes = frame.PixelBytes();
  for (Coordinate k = 0, count = frame.box.Count(); k < count; ++k)
  {
    const std::uint8_t * pixel = values.first + 3 * k * bytes;
    if (!std::equal(pixel, pixel + 2 * bytes, pixel + bytes))
    {
      throw std::runtime_error("the image to write has colours that a grey file cannot hold");
    }
    std::copy_n(pixel, bytes, frame.first + k * bytes);
  }
}

std::string
TextOf(const Hints & hints)
{
  std::ostringstream text;
  text << hints.lossy << ' ' << FormatNumber(hints.megahertz);
  for (const std::vector<Box> * boxes : { &hints.views, &hints.excluded })
  {
    text << ';';
    for (const Box & box : *boxes)
    {
      text << ' ' << SizeText(box.lower) << ' ' << SizeText(box.upper);
    }
  }
  return text.str();
}

const DicomScan *
ScanOf(const itk::DataObject & image)
{
  const Source * file = FileOf(image);
  return file != nullptr ? std::any_cast<DicomScan>(&file->fields) : nullptr;
}

bool
AreSameFrames(const DicomScan & first, const DicomScan & second)
{
  const auto same = [](const DicomFrame & a, const DicomFrame & b) {
    return a.number == b.number && a.file->GetStamp().GetIdentity() == b.file->GetStamp().GetIdentity();
  };
  return std::equal(first.slices.begin(), first.slices.end(), second.slices.begin(), second.slices.end(), same);
}

/** With the program's words, and more for what the program cannot be asked. */
Recipe
RecipeOf(const Plan & plan, const itk::DataObject & input, const DicomScan & scan, const DerivedRequest & request)
{
  const Source &    filtered = plan.Reader().GetSource();
  const Source      file = scan.ToSource();
  const Masking &   masking = plan.Reader().GetMasking();
  const DicomScan * read = ScanOf(input);
  std::string       more = RecipeWordFor(request.compression);
  if (read == nullptr || WasEdited(input) || !AreSameFrames(*read, scan))
  {
    more += " input=md5:" + FingerprintOfPixels(filtered);
  }
  more +=
    filtered.layout.channels != file.layout.channels ? " channels=" + std::to_string(filtered.layout.channels) : "";
  more += TextOf(filtered.hints) != TextOf(file.hints) ? " hints=md5:" + Fingerprint(TextOf(filtered.hints)) : "";
  more += request.description.empty() ? "" : "; " + request.description;
  using ThirdAxis = FilterOptions::ThirdAxis;
  const ThirdAxis axis = filtered.layout.IsVolume() ? ThirdAxis::Volume : ThirdAxis::Frames;
  const bool      isGiven = masking.mode == Masking::Mode::Given;
  // The search is left out for RF lines whatever was asked.
  const bool asksToFind = !isGiven && !FindsTissue(plan.GetSettings().value());
  return { plan.GetSettings().value(),
           asksToFind ? Masking::Mode::Automatic : masking.mode,
           isGiven ? FingerprintOfPixels(masking.source) : "",
           filtered.layout.IsVolume() == file.layout.IsVolume() ? ThirdAxis::Automatic : axis,
           more };
}

/** The derivation of each file, from the nearest filter that offers its plan and from the user's own words. */
std::function<dicom::Derivation(dicom::File &)>
DerivationFor(const DerivedRequest & request, const Opened & opened, const ItkImage & image)
{
  const std::vector<itk::DataObject *> images = ImagesAbove(image.object);
  const auto                           filtered = std::find_if(
    images.begin(), images.end(), [](const itk::DataObject * each) { return ItkDriver::PlanBehind(*each) != nullptr; });
  const auto isAscii = [](char letter) { return letter >= ' ' && letter <= '~'; };
  const bool saysAll = filtered == images.begin() && !WasEdited(*image.object);
  if ((request.description.empty() && !saysAll) ||
      !std::all_of(request.description.begin(), request.description.end(), isAscii))
  {
    throw std::runtime_error(
      "Description must be given, in ASCII, unless the input is an UltrasoundDespeckleImageFilter's output");
  }
  if (filtered == images.end())
  {
    return [=](dicom::File & file) { return Derive(file, request.description); };
  }
  const Plan & plan = *ItkDriver::PlanBehind(**filtered);
  return [recipe = RecipeOf(plan, *filtered[1], opened.scan, request),
          method = &plan.GetMethod(),
          exam = plan.GetExam().exam,
          slices = opened.files.size()](dicom::File & file) {
    dicom::Derivation derivation = Derive(file, recipe);
    derivation.making.settings = recipe.Describe(*method, file.GetHeader().megahertz, exam);
    derivation.making.slices = slices;
    return derivation;
  };
}

/** Notes every file that was read for this image. One that has been replaced since would give the pixels of one patient
 * the header of another. */
void
NoteFilesAbove(itk::DataObject & image, const DicomChoice & sources, Ledger & ledger)
{
  if (const DicomScan * scan = ScanOf(image))
  {
    std::set<fs::path> names;
    std::transform(sources.fileNames.begin(), sources.fileNames.end(), std::inserter(names, names.end()), Resolved);
    for (std::size_t k = 0; k < scan->slices.size(); ++k)
    {
      const FileStamp & stamp = scan->slices[k].file->GetStamp();
      ledger.NoteInput(stamp);
      if ((k == 0 || scan->slices[k].file != scan->slices[k - 1].file) && names.count(Resolved(stamp.Path())) > 0)
      {
        stamp.RequireUnchanged();
      }
    }
  }
  for (const auto & input :
       image.GetSource() ? image.GetSource()->GetInputs() : itk::ProcessObject::DataObjectPointerArray())
  {
    if (input)
    {
      NoteFilesAbove(*input, sources, ledger);
    }
  }
}

void
Write(const DerivedRequest & request, const ItkImage & image, unsigned dimensions, itk::ProcessObject & progress)
{
  if (request.results.size() != request.sources.fileNames.size())
  {
    throw std::runtime_error("there must be one result's name for each source");
  }
  const Opened   opened = Open(request.sources, dimensions);
  const Source   original = opened.scan.ToSource();
  const Layout & layout = original.layout;
  if (image.layout.StackSize() != layout.StackSize() || (image.layout.channels != 1 && image.layout.channels != 3))
  {
    throw FileError(request.sources.fileNames[0], "the image to write has another size, or is neither grey nor RGB");
  }
  Ledger ledger;
  NoteFilesAbove(*image.object, request.sources, ledger);
  for (const DicomPointer & file : opened.files)
  {
    ledger.NoteInput(file->GetStamp());
  }
  for (const std::string & result : request.results)
  {
    ledger.RequireReplaceable(result);
    if (!request.overwrite && IsTaken(result))
    {
      throw FileError(result, "exists already, and Overwrite is off");
    }
  }

  const Source results = Regrouped(image.ToSource(), layout.size[2]);
  const Box    frame = layout.Whole().box;
  PixelBuffer  room;
  PixelBuffer  originalRoom;
  // A filter has its plan once it has given a frame.
  results.read(0, frame, room);
  const auto     derive = DerivationFor(request, opened, image);
  DicomAssembler assembler;
  assembler.Add(opened.scan, layout.size[2], [&](Coordinate time, const PixelSpan & slices) {
    const PixelSpan pixels = results.read(time, frame, room);
    for (Coordinate z = 0; z < frame.Size(2); ++z)
    {
      Replace(pixels.Slice(z), slices.Slice(z), [&] {
        return original.read(time, frame.WithAxisOf(BoxAt({ 0, 0, z }), 2), originalRoom).Slice(z);
      });
    }
    progress.IncrementProgress(0.999F / static_cast<float>(layout.frames));
  });
  for (std::size_t k = 0; k < opened.files.size(); ++k)
  {
    dicom::File & file = *opened.files[k];
    StagedOutput  output(request.results[k], { file.Path() }, ledger);
    dicom::Writer writer(file, derive(file), request.compression, output);
    assembler.AppendFrames(file, writer);
    if (!output.Commit(request.overwrite))
    {
      throw FileError(request.results[k], "was made by another program in the meantime");
    }
    for (const std::string & note :
         itk::Object::GetGlobalWarningDisplay() ? writer.Notes() : std::vector<std::string>())
    {
      itk::OutputWindowDisplayWarningText((request.results[k] + ": " + note + "\n").c_str());
    }
  }
}
} // namespace

OpenedDicom
OpenDicomFor(const DicomChoice & choice, unsigned dimensions)
{
  return WithItkErrors([&] {
    const Opened opened = Open(choice, dimensions);
    if (dimensions == 2 && opened.scan.slices.size() > 1)
    {
      throw FileError(choice.fileNames[0],
                      "it has " + std::to_string(opened.scan.slices.size()) +
                        " frames, so the image needs three dimensions");
    }
    return OpenedDicom{ opened.scan.ToSource(),
                        opened.files[0]->GetHeader().calibrated,
                        static_cast<unsigned>(opened.volumeCount) };
  });
}

void
ReadDicomInto(const OpenedDicom & opened, const ItkImage & image, itk::ProcessObject & reader)
{
  const Coordinate depth = opened.source.layout.size[2];
  const Part       part = image.requested();
  const Coordinate count = part.box.Size(2) * (part.end - part.first);
  PixelBuffer      room;
  PixelBuffer      channelRoom;
  for (Coordinate k = 0; k < count; ++k)
  {
    const Coordinate time = part.first + k / part.box.Size(2);
    const Coordinate z = part.box.lower[2] + k % part.box.Size(2);
    const PixelSpan  result = image.held(time).Slice(z);
    WithItkErrors([&] {
      const fs::path & path = std::any_cast<const DicomScan &>(opened.source.fields).slices[0].file->Path();
      if (result.channels != 1 && result.channels != 3)
      {
        throw FileError(path, "the image's pixels must be scalars or RGB");
      }
      const Coordinate slice = time * image.layout.size[2] + z;
      const PixelSpan  own = opened.source.read(slice / depth, result.box.Shifted({ 0, 0, slice % depth }), room);
      const PixelSpan  picture = WithChannels(own.Slice(slice % depth), result.channels, channelRoom);
      CopyPixels(picture, result, result.box);
      if (!HoldsExactly(result, picture))
      {
        throw FileError(path, "its values do not fit the image's pixel type");
      }
    });
    reader.IncrementProgress(0.999F / static_cast<float>(count));
    if (reader.GetAbortGenerateData())
    {
      throw itk::ProcessAborted(__FILE__, __LINE__);
    }
  }
  reader.UpdateProgress(1);
}

void
WriteDerivedDicom(const DerivedRequest & request,
                  const ItkImage &       image,
                  unsigned               dimensions,
                  itk::ProcessObject &   writer)
{
  WithItkErrors([&] { Write(request, image, dimensions, writer); });
}
} // namespace despeckle
