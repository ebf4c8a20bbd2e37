#include "despeckleVideoReader.h"

#include "despeckleNumbers.h"
#include "despeckleVideoChecks.h"

#include <deque>
#include <mutex>
#include <regex>
#include <sstream>

namespace despeckle
{
namespace
{
/** Up to this size the frames go to a temporary file, and are decoded only once. */
constexpr std::uint64_t MostBytesSpooled = std::uint64_t{ 1 } << 30U;
/** A host that asks for frame after frame asks for their neighbours again. */
constexpr std::size_t FramesKept = 12;

/** The containers are those of video that hold their own frames. A playlist, a pattern of names and an address are not
 * among them. With sortdts, AVI is read by its index, so that no lost frame is skipped. */
constexpr std::string_view Input =
  " -v error -fflags +sortdts -protocol_whitelist file -max_pixels 67108864 -format_whitelist "
  "asf,av1,avi,avs2,avs3,cavsvideo,cine,dhav,dirac,dnxhd,dv,flic,flv,gif,gxf,h261,h263,h264,hevc,ifv,ivf,jpeg_pipe,"
  "live_flv,lxf,m4v,matroska,mjpeg,mjpeg_2000,mov,mpeg,mpegts,mpegvideo,mpjpeg,mxf,nsv,nut,nuv,obu,ogg,pva,r3d,rm,ser,"
  "smjpeg,swf,ty,vc1,vc1test,vvc,wtv,yuv4mpegpipe -i file:/dev/fd/3";
/** The usual rates are whole numbers of this tick. */
constexpr std::string_view EveryFrame = " -map 0:V:0 -fps_mode passthrough -enc_time_base 1/720720000 -noautoscale";

constexpr const char * SizeChanges = "the size of the video's frames changes midway; cut it there";

void
RequireSuccess(ChildProcess & process)
{
  if (const std::string complaint = process.Finish(); !complaint.empty())
  {
    throw std::runtime_error("not a video, or a truncated or damaged one (" + complaint + ")");
  }
}

/** What ffprobe prints, by name. */
class Probe
{
public:
  explicit Probe(const HeldFile & file)
  {
    ChildProcess process(
      WordsOf("ffprobe" + std::string(Input) + " -of flat -select_streams V:0 -show_entries " +
              "stream=codec_name,pix_fmt,field_order:packet=pos,size:format=format_name,nb_streams:format_tags"),
      { file });
    std::stringstream      lines;
    std::array<char, 4096> piece{};
    while (const std::size_t count = process.Read(piece.data(), piece.size()))
    {
      lines.write(piece.data(), static_cast<std::streamsize>(count));
    }
    RequireSuccess(process);
    for (std::string name, quoted; std::getline(lines, name, '=') && std::getline(lines, quoted);)
    {
      // Matroska has its tags in capitals.
      std::transform(name.begin(), name.end(), name.begin(), [](unsigned char letter) { return std::tolower(letter); });
      std::string & value = m_Values[name];
      for (std::size_t k = 0; k < quoted.size(); ++k)
      {
        if (quoted[k] != '"')
        {
          value += quoted[k] != '\\' ? quoted[k] : (quoted[++k] == 'n' ? '\n' : (quoted[k] == 'r' ? '\r' : quoted[k]));
        }
      }
    }
  }

  std::string
  operator[](const std::string & name) const
  {
    const auto found = m_Values.find(name);
    return found != m_Values.end() ? found->second : "";
  }

private:
  std::map<std::string, std::string> m_Values;
};

void
RequireSoundPackets(const ByteRange & file, const Probe & probe)
{
  // In the others a frame's bytes are not in one piece.
  if (probe["format.format_name"] != "avi" && probe["format.format_name"].rfind("mov", 0) != 0)
  {
    return;
  }
  for (std::size_t number = 0;; ++number)
  {
    const std::string packet = "packets.packet." + std::to_string(number);
    const double      place = NumberIn(probe[packet + ".pos"], -1);
    if (place < 0)
    {
      return;
    }
    RequireSoundPacket(
      probe["streams.stream.0.codec_name"],
      file.Part(static_cast<std::uint64_t>(place), static_cast<std::uint64_t>(NumberIn(probe[packet + ".size"]))));
  }
}

/** Takes the size, the shape of a pixel and the times from FFmpeg's list of the frames. Its second stream has
 * one row of each frame, so that a change of width shows. */
void
ReadFrameList(const std::string & list, Source & source)
{
  std::istringstream  lines(list);
  double              tick = 0;
  std::vector<double> seconds;
  for (std::string line; std::getline(lines, line);)
  {
    const std::string name = line.substr(0, line[0] == '#' ? line.find(':') : line.find(' '));
    line.erase(0, line.find(':') + 1);
    std::replace_if(
      line.begin(), line.end(), [](char letter) { return letter == '/' || letter == 'x'; }, ' ');
    std::vector<double> numbers = NumbersIn(line);
    numbers.resize(5);
    if (name == "#tb 0")
    {
      tick = numbers[0] / numbers[1];
    }
    else if (name == "#dimensions 0")
    {
      source.layout.size = { std::lround(numbers[0]), std::lround(numbers[1]), 1 };
    }
    else if (name == "#sar 0" && numbers[0] > 0 && numbers[1] > 0)
    {
      source.geometry.spacing[0] = numbers[0] / numbers[1];
    }
    else if (name == "0,")
    {
      seconds.push_back(numbers[2] * tick);
    }
    else if (name == "1," && numbers[4] != static_cast<double>(source.layout.size[0]))
    {
      throw std::runtime_error(SizeChanges);
    }
  }
  source.layout.frames = static_cast<Coordinate>(seconds.size());
  source.metadata.times = Times(std::move(seconds));
  ForgetImpossibleTimes(source.metadata);
}

bool
IsGrey(std::string_view rgb)
{
  bool isGrey = true;
  for (std::size_t k = 0; k + 2 < rgb.size() && isGrey; k += 3)
  {
    isGrey = rgb[k] == rgb[k + 1] && rgb[k] == rgb[k + 2];
  }
  return isGrey;
}

template <typename TByte>
void
TakeFirstChannel(const char * rgb, std::size_t count, TByte * grey)
{
  for (std::size_t k = 0; k < count; ++k)
  {
    grey[k] = static_cast<TByte>(rgb[3 * k]);
  }
}

/** For a video that is not spooled, it runs FFmpeg as far as it is asked, and starts it again to go back. */
class Decoder
{
public:
  Decoder(HeldFile file, const std::string & pixelFormat, Source & source)
    : m_File(std::move(file))
    , m_Command("ffmpeg -nostdin -y -xerror -err_detect crccheck+bitstream+buffer -threads 1" + std::string(Input) +
                std::string(EveryFrame) + " -sws_flags bicubic+accurate_rnd+full_chroma_int -f rawvideo -pix_fmt " +
                pixelFormat + " pipe:1")
  {
    const HeldFile          list;
    ChildProcess            process(WordsOf(m_Command + std::string(EveryFrame) +
                                 " -map 0:V:0 -c:v:0 wrapped_avframe -c:v:1 rawvideo "
                                            "-filter:v:1 crop=iw:1:0:0:exact=1,format=gray -f framecrc pipe:4"),
                         { m_File, list });
    const bool              isRgb = pixelFormat == "rgb24";
    std::optional<HeldFile> spool(std::in_place);
    std::string             piece(std::size_t{ 3 } << 16U, '\0');
    std::uint64_t           total = 0;
    for (std::size_t count = 0; (count = process.Read(piece.data(), piece.size())) > 0; total += count)
    {
      const bool isGreySoFar = isRgb && total == 3 * m_GreyPixels && IsGrey({ piece.data(), count });
      if (isGreySoFar)
      {
        TakeFirstChannel(piece.data(), count / 3, piece.data());
        m_GreyPixels += count / 3;
      }
      if (spool && (total + count - 2 * m_GreyPixels > MostBytesSpooled ||
                    !spool->Append({ piece.data(), isGreySoFar ? count / 3 : count })))
      {
        spool.reset();
      }
    }
    const bool isGrey = !isRgb || total == 3 * m_GreyPixels;
    RequireSuccess(process);
    ReadFrameList(list.Bytes().Text(), source);
    Layout & layout = source.layout;
    layout.type = pixelFormat == "gray16le" ? SampleType::UInt16 : SampleType::UInt8;
    layout.channels = isGrey ? 1 : 3;
    m_Stride = isRgb && isGrey ? 3 : 1;
    m_FrameBytes = layout.SliceBytes();
    if (total == 0 || total != m_FrameBytes * m_Stride * layout.frames)
    {
      throw std::runtime_error(total == 0 ? "the video has no frames" : SizeChanges);
    }
    m_Spooled = spool ? std::optional(spool->Bytes()) : std::nullopt;
  }

  void
  Read(Coordinate time, std::uint8_t * pixels)
  {
    if (m_Spooled)
    {
      Unspool(static_cast<std::uint64_t>(time) * m_FrameBytes, pixels);
    }
    else if (const std::string frame = Decode(time); m_Stride > 1)
    {
      TakeFirstChannel(frame.data(), m_FrameBytes, pixels);
    }
    else
    {
      std::copy(frame.begin(), frame.end(), pixels);
    }
  }

private:
  void
  Unspool(std::uint64_t start, std::uint8_t * pixels) const
  {
    // Of a colour video, only the start has a byte for three.
    const std::uint64_t shrunk = m_Stride > 1 ? 0 : 3 * m_GreyPixels;
    const std::size_t   count = std::min<std::uint64_t>(shrunk - std::min(start, shrunk), m_FrameBytes);
    for (const char grey : m_Spooled.value().Text(start / 3, count / 3))
    {
      pixels = std::fill_n(pixels, 3, static_cast<std::uint8_t>(grey));
    }
    if (count < m_FrameBytes)
    {
      m_Spooled.value().Read(start + count - shrunk / 3 * 2, m_FrameBytes - count, pixels);
    }
  }

  std::string
  Decode(Coordinate time)
  {
    const std::lock_guard lock(m_Mutex);
    if (time < m_Next - static_cast<Coordinate>(m_Kept.size()) || !m_Process)
    {
      m_Kept.clear();
      m_Next = 0;
      m_Process.emplace(WordsOf(m_Command), std::vector{ m_File });
    }
    for (; m_Next <= time; ++m_Next)
    {
      std::string frame(m_FrameBytes * m_Stride, '\0');
      if (m_Process->Read(frame.data(), frame.size()) < frame.size())
      {
        RequireSuccess(*m_Process);
        throw std::runtime_error("the video ended early");
      }
      m_Kept.erase(m_Kept.begin(), m_Kept.begin() + (m_Kept.size() == FramesKept ? 1 : 0));
      m_Kept.push_back(std::move(frame));
    }
    return m_Kept[m_Kept.size() - (m_Next - time)];
  }

  HeldFile    m_File;
  std::string m_Command;
  std::size_t m_FrameBytes{};
  /** 3 where grey comes as RGB. */
  std::size_t m_Stride{ 1 };
  /** Those of RGB before its first colour, which are spooled as a byte each. */
  std::uint64_t               m_GreyPixels{};
  std::optional<ByteRange>    m_Spooled;
  std::optional<ChildProcess> m_Process;
  /** The frames before the next. */
  std::deque<std::string> m_Kept;
  Coordinate              m_Next{};
  std::mutex              m_Mutex;
};
} // namespace

Source
OpenVideo(const HeldFile & file)
{
  RequireWholeContainer(file.Bytes());
  const Probe       probe(file);
  const std::string stored = probe["streams.stream.0.pix_fmt"];
  if (probe["streams.stream.0.codec_name"].empty())
  {
    throw std::runtime_error("it holds no video, or is truncated");
  }
  // From release 7, FFmpeg gives each tile as a stream of its own.
  if (std::regex_match(probe["format.tags.major_brand"], std::regex("avi[fs]|he[iv].|m[is]f1")) &&
      NumberIn(probe["format.nb_streams"]) > 1)
  {
    throw std::runtime_error("it is AVIF or HEIF in tiles or layers, which cannot be read; export it as PNG or MP4");
  }
  RequireSoundPackets(file.Bytes(), probe);
  // FFmpeg names the byte order of all that is wider than a byte, as it does that of whole pixels in 16 bits.
  const bool isDeep = std::regex_match(stored, std::regex("(?!(rgb|bgr)[45][456][45]).*[bl]e"));
  const bool isDeepGrey = isDeep && (stored.rfind("gray", 0) == 0 || stored.rfind("ya", 0) == 0);
  Source     source;
  const auto decoder =
    std::make_shared<Decoder>(file, isDeepGrey ? "gray16le" : (stored == "gray" ? stored : "rgb24"), source);
  source.read = SourceOf(source.layout, [decoder](Coordinate time, Coordinate, std::uint8_t * pixels) {
                  decoder->Read(time, pixels);
                }).read;
  source.access = Source::Access::Sequential;
  const std::array  lossless{ "rawvideo", "ffv1", "huffyuv", "ffvhuff", "png", "utvideo", "qtrle", "gif" };
  const std::string codec = probe["streams.stream.0.codec_name"];
  source.hints.lossy = std::count(lossless.begin(), lossless.end(), codec) == 0;

  VideoFields fields{ {}, stored.find("420") != std::string::npos };
  for (const std::string name : { "title", "comment", "creation_time" })
  {
    fields.tags[name] = probe["format.tags." + name];
  }
  source.metadata.mark = Mark::TakeFrom(fields.tags["comment"]);
  source.fields = fields;
  if (NumberIn(probe["format.nb_streams"]) > 1)
  {
    source.metadata.notes.emplace_back("only the first video track is kept, and no sound");
  }
  source.metadata.spansAllBits = isDeepGrey;
  const std::string order = probe["streams.stream.0.field_order"];
  if (order == "tt" || order == "bb" || order == "tb" || order == "bt" || codec == "dvvideo")
  {
    source.metadata.notes.emplace_back(
      "the video is interlaced; each pair of fields was taken as one frame, and the result "
      "is progressive");
  }
  if (isDeep && !isDeepGrey)
  {
    source.metadata.notes.emplace_back("the video has more than 8 bits a sample, and was read with 8");
  }
  return source;
}
} // namespace despeckle
