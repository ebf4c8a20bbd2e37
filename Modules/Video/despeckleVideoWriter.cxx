#include "despeckleVideoWriter.h"

#include "despeckleNumbers.h"
#include "despeckleVideoReader.h"

#include <fstream>

namespace despeckle
{
namespace
{
constexpr int TicksASecond = 90000;

/** Those of ultrafast imaging are true, but cannot be played. */
Times
PlayedTimes(const Source & source)
{
  return Times::IsPossibleStep(source.metadata.times.MeanStep()) ? source.metadata.times : Times();
}

std::vector<std::int64_t>
TicksOf(const Times & times)
{
  std::vector<std::int64_t> ticks;
  for (const double time : times.Seconds())
  {
    // A tracker may give two frames one time, which a video cannot.
    ticks.push_back(ticks.empty()
                      ? 0
                      : std::max<std::int64_t>(std::llround((time - times.First()) * TicksASecond), ticks.back() + 1));
  }
  return ticks;
}

std::string
InputOptions(const Source & source, bool isUneven)
{
  if (isUneven)
  {
    // IVF is the simplest stream in which frames carry their times.
    return "-f ivf -c:v rawvideo -i pipe:0 -enc_time_base 1/" + std::to_string(TicksASecond);
  }
  const Layout & layout = source.layout;
  const double   step = PlayedTimes(source).MeanStep();
  return std::string("-f rawvideo -pix_fmt ") + (layout.channels == 1 ? "gray" : "rgb24") + " -s " +
         std::to_string(layout.size[0]) + "x" + std::to_string(layout.size[1]) + " -framerate " +
         FormatNumber(step > 0 ? std::round(1e4 / step) / 1e4 : Times::UsualRate) + " -i pipe:0";
}

std::string
CodecOptions(VideoWriter::Container container, const Source & source, const VideoFields & fields)
{
  // Most players take only coarse colours, which would smear a caliper or a trace, and need an even size.
  const Layout & layout = source.layout;
  const bool     isCoarse =
    (layout.channels == 1 || fields.hasCoarseColours) && layout.size[0] % 2 == 0 && layout.size[1] % 2 == 0;
  const std::string colours = isCoarse ? "420p" : "444p";
  if (container == VideoWriter::Container::Avi)
  {
    return "-f avi -c:v mjpeg -qmin 1 -q:v 1 -threads 1 -pix_fmt yuvj" + colours;
  }
  // With one quantiser for all, no part is left coarser than the rest.
  // The number of threads is fixed, since it changes the pixels.
  return "-f mp4 -movflags +faststart -c:v libx264 -preset faster -tune psnr -qp 8 -threads 2 -colorspace smpte170m "
         "-color_range tv -pix_fmt yuv" +
         colours;
}

/** In FFmpeg's format for metadata. Every user of a machine can read a command line, and a title may be a name. */
HeldFile
TagsOf(const Source & source, VideoFields fields)
{
  fields.tags["comment"] = source.metadata.mark.Before(fields.tags["comment"]);
  std::string text = ";FFMETADATA1\n";
  for (const auto & [name, value] : fields.tags)
  {
    text += value.empty() ? "" : name + "=";
    for (const char letter : value)
    {
      text.append(std::string_view("=;#\\\n\r").find(letter) != std::string::npos ? 1 : 0, '\\') += letter;
    }
    // Its reader takes a line's end after any backslash for a part of the value.
    text += !value.empty() && value.back() == '\\' ? " \n" : "\n";
  }
  HeldFile file;
  if (!file.Append(text))
  {
    throw std::runtime_error("there is no room in the folder for temporary files");
  }
  return file;
}

ChildProcess
StartEncoder(const fs::path & path, VideoWriter::Container container, const Source & source, bool isUneven)
{
  const auto *      given = std::any_cast<VideoFields>(&source.fields);
  const VideoFields fields = given != nullptr ? *given : VideoFields();
  const double      shape = source.geometry.spacing[0] / source.geometry.spacing[1];
  // The names of folders stay off the command line too.
  std::ofstream(path).close();
  return ChildProcess(
    WordsOf("ffmpeg -nostdin -y -v error -xerror -f ffmetadata -i file:/dev/fd/3 " + InputOptions(source, isUneven) +
            " -map_metadata 0 -fps_mode passthrough -sws_flags bicubic+accurate_rnd+full_chroma_inp -vf setsar=" +
            FormatNumber(std::abs(shape - 1) > 0.005 ? std::abs(shape) : 1) + ":max=1000 " +
            CodecOptions(container, source, fields) + " file:/dev/fd/4"),
    { TagsOf(source, fields), HeldFile(path) });
}
} // namespace

VideoWriter::VideoWriter(const fs::path & path, Container container, const Source & source)
  : m_Layout(source.layout)
  , m_Ticks(TicksOf(container == Container::Mp4 && !source.metadata.times.AreEven() ? PlayedTimes(source) : Times()))
  , m_Process(StartEncoder(path, container, source, !m_Ticks.empty()))
{
  if (!m_Ticks.empty())
  {
    const std::string header = "DKIF" + WordOf(0, 2) + WordOf(32, 2) + (m_Layout.channels == 1 ? "Y800" : "RGB\x18") +
                               WordOf(m_Layout.size[0], 2) + WordOf(m_Layout.size[1], 2) + WordOf(TicksASecond, 4) +
                               WordOf(1, 4) + WordOf(m_Ticks.size(), 8);
    Send(header.data(), header.size());
  }
}

std::vector<std::string>
VideoWriter::NotesOn(const Source & source)
{
  std::vector<std::string> notes;
  if (source.layout.StackSize()[2] > 1 && !PlayedTimes(source))
  {
    notes.push_back(
      std::string(source.metadata.times ? "no player has the source's frame rate" : "the source gives no frame times") +
      ", so the result plays at " + std::to_string(Times::UsualRate) + " frames a second");
  }
  if (source.layout.type != SampleType::UInt8)
  {
    notes.emplace_back("the video has more than 8 bits a sample, and its result has 8; .nrrd keeps them all");
  }
  return notes;
}

void
VideoWriter::Append(const std::uint8_t * frame)
{
  std::vector<std::uint8_t> bytes(m_Layout.size[0] * m_Layout.size[1] * m_Layout.channels);
  if (m_Layout.type == SampleType::UInt16)
  {
    const auto * words = reinterpret_cast<const std::uint16_t *>(frame);
    std::transform(words, words + bytes.size(), bytes.begin(), [](std::uint16_t word) { return (word + 128) / 257; });
    frame = bytes.data();
  }
  if (!m_Ticks.empty())
  {
    const std::string header = WordOf(bytes.size(), 4) + WordOf(m_Ticks.at(m_Written++), 8);
    Send(header.data(), header.size());
  }
  Send(frame, bytes.size());
}

void
VideoWriter::Send(const void * bytes, std::size_t count)
{
  if (!m_Process.Write(bytes, count))
  {
    Finish();
    throw std::runtime_error("FFmpeg ended early");
  }
}

void
VideoWriter::Finish()
{
  if (const std::string complaint = m_Process.Finish(); !complaint.empty())
  {
    throw std::runtime_error(complaint);
  }
}
} // namespace despeckle
