// What despeckle.js can ask of the WebAssembly module. The pixels stay in JavaScript's arrays, and cross a frame at a
// time, so a clip may be larger than the module's memory.
#include "despeckleFileError.h"
#include "despeckleJson.h"
#include "despeckleLabelMap.h"
#include "despeckleLiveStream.h"
#include "despeckleScanner.h"
#include "despeckleScreen.h"

/** The arrays of a call, in the order that despeckle.js has them. */
enum class Array : std::uint8_t
{
  Request,
  Pixels,
  Mask,
  Model,
  Weights,
  Reply,
  Result,
  Tissue
};

extern "C" {
/** An offset is a double, since JavaScript's arrays may pass 32 bits. */
void
ReadArray(Array array, double offset, std::size_t count, void * bytes);
void
NewArray(Array array, despeckle::SampleType type, double samples);
void
WriteArray(Array array, double offset, std::size_t count, const void * bytes);
/** Returns true once one of these functions has failed in JavaScript. */
bool
MustStop(double shareDone);

void
Answer(std::size_t requestBytes);
}

namespace despeckle
{
namespace
{
/** With more, counts of pixels could overflow WebAssembly's 32 bits. */
constexpr double MostPixelsInFrame = 4096 * 4096;

std::string
TextIn(Array array, std::size_t count)
{
  std::string text(count, '\0');
  ReadArray(array, 0, count, text.data());
  return text;
}

Settings
SettingsOf(const Json & request)
{
  Settings settings;
  for (const auto & [name, text] : request.at("settings").items())
  {
    settings.Option(name).SetValue(text.get<std::string>());
  }
  for (const auto & [name, count] : request.at("files").items())
  {
    settings.Option(name).SetValue(TextIn(name == "model" ? Array::Model : Array::Weights, count));
  }
  request.at("parameters").get_to(settings.parameters);
  settings.Verify();
  return settings;
}

Source
SourceIn(Array array, const Layout & layout)
{
  return SourceOf(
    layout, [array, bytes = layout.SliceBytes()](Coordinate first, Coordinate end, std::uint8_t * slices) {
      ReadArray(array, static_cast<double>(first) * static_cast<double>(bytes), (end - first) * bytes, slices);
    });
}

Source
ImageOf(const Json & request)
{
  const auto size = request.at("size").get<std::array<double, 3>>();
  if (size[0] * size[1] * size[2] > MostPixelsInFrame)
  {
    throw std::invalid_argument("a picture or a volume may have at most 4096 x 4096 pixels in a browser");
  }
  Source source =
    SourceIn(Array::Pixels, { request.at("size"), request.at("frames"), request.at("type"), request.at("channels") });
  source.geometry.dimensions = source.layout.IsVolume() ? 3 : 2;
  request.at("spacing").get_to(source.geometry.spacing);
  source.hints.lossy = request.at("lossy");
  for (const auto & [left, top, right, bottom] : request.at("regions").get<std::vector<std::array<Coordinate, 4>>>())
  {
    source.hints.views.push_back({ { left, top, 0 }, { right, bottom, 1 } });
  }
  return source;
}

Masking
MaskingOf(const Json & request, const Source & image)
{
  if (const Json & mask = request.at("mask"); mask.is_number())
  {
    return MaskingBy(SourceIn(Array::Mask, { { image.layout.size[0], image.layout.size[1], mask } }), image);
  }
  return request.at("mask") == "none" ? Masking::Mode::None : Masking::Mode::Automatic;
}

void
BeginResults(const Layout & layout, SampleType type)
{
  const double pixels = static_cast<double>(layout.Whole().box.Count()) * static_cast<double>(layout.frames);
  NewArray(Array::Result, type, pixels * static_cast<double>(layout.channels));
  NewArray(Array::Tissue, SampleType::UInt8, pixels);
}

void
WriteFrame(Array array, Coordinate time, const PixelSpan & frame)
{
  WriteArray(array, static_cast<double>(time) * static_cast<double>(frame.ByteCount()), frame.ByteCount(), frame.first);
}

void
Report(double shareDone)
{
  if (MustStop(shareDone))
  {
    throw std::runtime_error("stopped");
  }
}

Mark
MarkFor(Settings settings)
{
  std::string description = "made in a browser, with";
  for (const Parameter & option : settings.Describe())
  {
    description += option.GetKind() == Parameter::Kind::File ? "" : " " + option.GetName() + "=" + option.GetValue();
  }
  return { DESPECKLE_RELEASE, "none", settings.strength > 0, description };
}

Json
Despeckle(const Json & request)
{
  Settings      settings = SettingsOf(request);
  const Source  source = AsBMode(ImageOf(request), settings);
  const Masking masking = MaskingOf(request, source);
  const bool    isLabelMap =
    masking.mode == Masking::Mode::Automatic && !WasDetected(source) && ContentOf(source) == Content::Classes;
  settings.strength = isLabelMap ? 0 : settings.strength;

  const Plan        plan(source, MaskingUnder(settings, masking), settings);
  const Layout &    layout = plan.GetLayout();
  const Box         whole = layout.Whole().box;
  const PixelBuffer result(whole, plan.ResultType(), layout.channels);
  const PixelBuffer tissue(whole);
  const Sink        sink{ [&](Coordinate) { return Results{ result.Span(), tissue.Span() }; } };
  Threads           threads(1);
  FrameStream       stream(plan);
  BeginResults(layout, plan.ResultType());
  for (Coordinate time = 0; time < layout.frames; ++time)
  {
    auto           done = static_cast<double>(time);
    const Progress progress = [&](double share) {
      done = std::min(done + share, static_cast<double>(time + 1));
      Report(done / static_cast<double>(layout.frames));
    };
    stream.Run(sink, threads, progress, Part{ whole, time, time + 1 });
    WriteFrame(Array::Result, time, result.Span());
    WriteFrame(Array::Tissue, time, tissue.Span());
  }
  Report(1);
  return { { "notes", isLabelMap ? std::vector<std::string>{ LabelMapNote } : plan.Notes() },
           { "mark", MarkFor(settings).Text() } };
}

struct Live
{
  Settings   settings;
  LiveStream stream;
};

/** By the numbers that despeckle.js gives them. */
std::map<int, Live> &
Streams()
{
  static std::map<int, Live> streams;
  return streams;
}

Json
Open(const Json & request)
{
  Settings settings = SettingsOf(request);
  Streams()[request.at("stream")].settings = std::move(settings);
  return {};
}

Json
Push(const Json & request)
{
  Live &        live = Streams().at(request.at("stream"));
  const Source  frame = ImageOf(request);
  const Masking masking = MaskingOf(request, frame);
  const bool    isGiven = masking.mode == Masking::Mode::Given;
  PixelBuffer   result;
  const auto    resultFor = [&](const Source & picture) {
    const Layout & layout = picture.layout;
    BeginResults(layout, ResultTypeOf(layout, live.settings));
    return result.Reset(layout.Whole().box, ResultTypeOf(layout, live.settings), layout.channels);
  };
  Threads threads(1);
  live.stream.Push({ frame,
                     isGiven ? std::optional(masking.source) : std::nullopt,
                     isGiven ? Masking() : masking,
                     false,
                     live.settings },
                   resultFor,
                   threads);
  WriteFrame(Array::Result, 0, result.Span());
  WriteFrame(Array::Tissue, 0, live.stream.Tissue());
  return { { "notes", live.stream.Notes() }, { "mark", MarkFor(live.settings).Text() } };
}

Json
Reset(const Json & request)
{
  Streams().at(request.at("stream")).stream.Reset();
  return {};
}

Json
Close(const Json & request)
{
  Streams().erase(request.at("stream").get<int>());
  return {};
}

Json
Simulated(const Json &)
{
  Scanner scanner;
  scanner.width = 640;
  scanner.height = 480;
  scanner.halfAngle = 0.6;
  Random      random(1);
  PixelBuffer picture = ToBytes(Simulate(PhantomScene(scanner.width, scanner.height), scanner, random).speckled);
  DrawScreen(picture);
  NewArray(Array::Result, SampleType::UInt8, static_cast<double>(picture.Bounds().Count()));
  WriteFrame(Array::Result, 0, picture.Span());
  return { { "width", scanner.width }, { "height", scanner.height } };
}

Json
Described(const Json &)
{
  Json description{ { "release", DESPECKLE_RELEASE }, { "options", DescribeOptions() } };
  for (const Method & method : Methods())
  {
    description["methods"].push_back(ToJson(method));
  }
  return description;
}

Json
ReplyTo(std::size_t requestBytes)
try
{
  static const std::map<std::string, Json (*)(const Json &)> calls{
    { "despeckle", Despeckle }, { "open", Open },          { "push", Push },         { "reset", Reset },
    { "close", Close },         { "simulate", Simulated }, { "describe", Described }
  };
  const Json request = Json::parse(TextIn(Array::Request, requestBytes));
  return { { "value", calls.at(request.at("call"))(request) } };
}
catch (const std::invalid_argument & error)
{
  return { { "wrong", error.what() } };
}
catch (const std::exception &)
{
  return { { "failed", CurrentCause() } };
}
} // namespace
} // namespace despeckle

void
Answer(std::size_t requestBytes)
{
  const std::string reply = despeckle::ToText(despeckle::ReplyTo(requestBytes));
  NewArray(Array::Reply, despeckle::SampleType::UInt8, static_cast<double>(reply.size()));
  WriteArray(Array::Reply, 0, reply.size(), reply.data());
}
