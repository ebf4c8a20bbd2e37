#include "despeckleDicomVolume.h"

#include "despeckleDicomSource.h"
#include "despeckleStagedOutput.h"
#include "despeckleTint.h"
#include "despeckleUid.h"
#include "despeckleViews.h"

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
  std::vector<DicomGroup>   tissue;
};

Opened
Open(const std::vector<std::string> & fileNames, unsigned volumeIndex)
{
  if (fileNames.empty())
  {
    throw std::runtime_error("no DICOM file was named");
  }
  Opened opened;
  std::transform(fileNames.begin(), fileNames.end(), std::back_inserter(opened.files), OpenDicom);
  opened.tissue = TissueOf(GroupsOf(opened.files));
  if (volumeIndex >= opened.tissue.size())
  {
    throw FileError(fileNames[0],
                    "VolumeIndex is " + std::to_string(volumeIndex) + ", but it has " +
                      std::to_string(opened.tissue.size()) + " volumes of tissue");
  }
  return opened;
}

/** Puts new values, with one channel or three, in a frame. */
void
Replace(const std::vector<float> & values, const StackLayout & layout, dicom::Bytes & frame)
{
  const Coordinate count = layout.SlicePixels();
  if (static_cast<Coordinate>(values.size()) == count * layout.channels)
  {
    WithSampleType(layout.type, [&](auto zero) {
      std::transform(values.begin(),
                     values.end(),
                     reinterpret_cast<decltype(zero) *>(frame.data()),
                     ConvertPixel<decltype(zero), float>);
    });
    return;
  }
  dicom::Bytes before(count);
  dicom::Bytes after(count);
  ComputeLuma(frame.data(), count, before.data());
  std::transform(values.begin(), values.end(), after.begin(), ConvertPixel<std::uint8_t, float>);
  Tint().Relight(before.data(), after.data(), count, 3, frame.data());
}

void
Write(const DerivedRequest & request, const Index & size, Coordinate channels, const FrameProvider & provide)
{
  const auto isAscii = [](char letter) { return letter >= ' ' && letter <= '~'; };
  if (request.description.empty() || !std::all_of(request.description.begin(), request.description.end(), isAscii))
  {
    throw std::runtime_error("Description must be given, in ASCII");
  }
  if (request.results.size() != request.sources.size())
  {
    throw std::runtime_error("there must be one result's name for each source");
  }
  const Opened       opened = Open(request.sources, request.volumeIndex);
  const DicomGroup & group = opened.tissue[request.volumeIndex];
  const Stack        stack = group.ToSource().stack;
  if (size != stack.layout.size || channels > stack.layout.channels)
  {
    throw FileError(request.sources[0],
                    "the image to write has another size, or colours that this grey file cannot hold");
  }
  Ledger ledger;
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

  const DicomGroup::Slices slices = group.SlicesByFrame();
  std::vector<float>       values(stack.layout.SlicePixels() * channels);
  dicom::Bytes             frame(stack.layout.SliceBytes());
  for (std::size_t k = 0; k < opened.files.size(); ++k)
  {
    dicom::File &           file = *opened.files[k];
    StagedOutput            output(request.results[k], ledger);
    const dicom::Derivation derivation =
      Derive(file, request.description, "volume " + std::to_string(request.volumeIndex));
    dicom::Writer writer(file, derivation, request.compression, [&](const void * bytes, std::size_t count) {
      output.Write(bytes, count);
    });
    for (unsigned number = 0; number < file.GetHeader().frameCount; ++number)
    {
      Blaming(file.Path(), [&] { file.ReadFrame(number, frame.data()); });
      if (const auto slice = slices.find({ &file, number }); slice != slices.end())
      {
        provide(slice->second, stack.isVolume, values.data());
        Replace(values, stack.layout, frame);
      }
      writer.Append(writer.Encode(frame.data()));
    }
    if (!output.Commit(request.overwrite))
    {
      throw FileError(request.results[k], "was made by another program in the meantime");
    }
  }
}
} // namespace

std::vector<float>
DicomVolume::ReadFrame(Coordinate frame, Coordinate channels) const
{
  const StackLayout & layout = source.stack.layout;
  dicom::Bytes        samples(layout.SliceBytes());
  WithItkErrors([&] { source.stack.read(frame, frame + 1, samples.data()); });
  if (layout.channels > channels)
  {
    ComputeLuma(samples.data(), layout.SlicePixels(), samples.data());
  }
  const std::size_t  repeats = layout.channels < channels ? channels : 1;
  std::vector<float> values(layout.SlicePixels() * channels);
  WithSampleType(layout.type, [&](auto zero) {
    for (std::size_t k = 0; k < values.size(); ++k)
    {
      const auto sample = reinterpret_cast<const decltype(zero) *>(samples.data())[k / repeats];
      values[k] = static_cast<float>(sample);
    }
  });
  return values;
}

DicomVolume
OpenDicomVolume(const std::vector<std::string> & fileNames, unsigned volumeIndex)
{
  return WithItkErrors([&] {
    const Opened opened = Open(fileNames, volumeIndex);
    return DicomVolume{ opened.tissue[volumeIndex].ToSource(),
                        opened.files[0]->GetHeader().calibrated,
                        static_cast<unsigned>(opened.tissue.size()) };
  });
}

void
WriteDicomVolume(const DerivedRequest & request, const Index & size, Coordinate channels, const FrameProvider & provide)
{
  WithItkErrors([&] { Write(request, size, channels, provide); });
}
} // namespace despeckle
