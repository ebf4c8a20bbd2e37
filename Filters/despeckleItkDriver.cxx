#include "despeckleItkDriver.h"

#include "despeckleItkDictionary.h"
#include "despeckleLiveStream.h"
#include "itkMetaDataObject.h"
#include "itkMultiThreaderBase.h"

#include <sstream>
#include <utility>

namespace despeckle
{
namespace
{
constexpr const char * DriverKey = "DespeckleDriver";

template <typename TWork>
void
WithItkErrors(const itk::ProcessObject & filter, const TWork & work)
{
  const auto fail = [&](const std::exception & error) {
    throw itk::ExceptionObject(
      __FILE__, __LINE__, std::string(filter.GetNameOfClass()) + ": " + error.what(), ITK_LOCATION);
  };
  try
  {
    work();
  }
  catch (const std::invalid_argument & error)
  {
    fail(error);
  }
  catch (const std::runtime_error & error)
  {
    fail(error);
  }
}

/** Calls `use(name, text, parameter)` for each value. The parameter is null where the table has none of that name. */
void
ForEachValue(const MethodChoice &                                                                     choice,
             const std::function<void(const std::string &, const std::string &, const Parameter *)> & use)
{
  const auto method =
    std::find_if(Methods().begin(), Methods().end(), [&](const Method & row) { return row.name == choice.name; });
  const MethodOptions options = method != Methods().end() ? method->newOptions() : MethodOptions();
  for (const auto & [name, value] : choice.values)
  {
    const Parameter * parameter = FindParameter(options.parameters, name);
    if (const auto * place = std::get_if<std::size_t>(&value))
    {
      const bool known = parameter != nullptr && *place < parameter->GetChoices().size();
      use(name, known ? parameter->GetChoices()[*place] : std::to_string(*place), parameter);
    }
    else
    {
      const auto * number = std::get_if<double>(&value);
      use(name, number != nullptr ? FormatNumber(*number) : std::get<std::string>(value), parameter);
    }
  }
}

Settings
SettingsOf(const MethodChoice & method, Settings settings)
{
  settings.method = method.name;
  settings.parameters.clear();
  // These checks name a value as its setter does.
  for (const Parameter & option : settings.Describe())
  {
    option.Verify(option.GetValue());
  }
  ForEachValue(method, [&](const std::string & name, const std::string & text, const Parameter * parameter) {
    if (parameter != nullptr)
    {
      parameter->Verify(text);
    }
    settings.parameters[name] = text;
  });
  settings.Verify();
  return settings;
}

Threads
ThreadsOf(itk::ProcessObject & filter)
{
  itk::MultiThreaderBase * threader = filter.GetMultiThreader();
  const auto               run = [threader](std::size_t count, const Workers::Work & work) {
    threader->SetNumberOfWorkUnits(static_cast<itk::ThreadIdType>(count));
    threader->ParallelizeArray(0, count, work, nullptr);
  };
  return Threads(Workers{ std::min(filter.GetNumberOfWorkUnits(), threader->GetMaximumNumberOfThreads()), run, {} });
}

/** Completes the request from the file that the image came from. Returns what of the file had to be left aside. */
std::vector<std::string>
HeedFile(const ItkImage & image, bool heedsRegions, HostedPlan::Request & request)
{
  const itk::DataObject * read = NearestWithFile(image.object);
  if (read == nullptr)
  {
    return {};
  }
  const Source & file = *FileOf(*read);
  const Box      picture = Box::OfSize(file.layout.size[0], file.layout.size[1]);
  const Box      own = Box::OfSize(image.layout.size[0], image.layout.size[1]);
  const bool     isWhole = own.upper == picture.upper;
  // A user may have calibrated the source's own output.
  const std::optional<Index> corner =
    isWhole && read == image.object ? Index{} : PlaceOnGrid(image.geometry, file.geometry, 2);
  const bool isPart = corner && picture.Contains(own.Shifted(*corner));

  std::vector<std::string> notes;
  Hints &                  hints = request.image.hints;
  hints = file.hints;
  for (std::vector<Box> * boxes : { &hints.views, &hints.excluded })
  {
    if (!heedsRegions)
    {
      boxes->clear();
    }
    if (!isPart && !boxes->empty())
    {
      notes = { "the image is no longer on its file's grid, so the file's regions were not used; call SetHints" };
      boxes->clear();
    }
    for (Box & box : *boxes)
    {
      box = box.Shifted({ -(*corner)[0], -(*corner)[1], 0 });
    }
  }
  if (file.layout.channels > 1 && image.layout.channels == 1 && request.masking.mode == Masking::Mode::Automatic)
  {
    if (isPart && file.layout.StackSize() == image.layout.StackSize())
    {
      request.masking.source = file;
    }
    else
    {
      notes.emplace_back("the colour file was read as grey and then cut or resampled, so its flow is taken for tissue");
    }
  }
  return notes;
}

HostedPlan::Request
ToHosted(const ItkDriver::Request & request, std::vector<std::string> & notes)
{
  const bool          finds = request.findsTissue && request.mask.object == nullptr;
  HostedPlan::Request hosted;
  hosted.image = request.image.ToSource();
  hosted.masking = { finds ? Masking::Mode::Automatic : Masking::Mode::None, {}, request.settings.weights };
  if (request.mask.object != nullptr)
  {
    hosted.mask = request.mask.ToSource();
  }
  notes = request.heedsFile ? HeedFile(request.image, finds && !request.hints, hosted) : std::vector<std::string>();
  hosted.isClip = request.sliceBySlice ? *request.sliceBySlice : SlicesAreFrames(request.image);
  hosted.mayBeClip = !request.sliceBySlice;
  if (request.hints)
  {
    // What cannot be set by hand is still the file's.
    const Hints ofFile = std::exchange(hosted.image.hints, ToHints(*request.hints, request.image.start));
    hosted.image.hints.shows = ofFile.shows;
    hosted.image.hints.padding = ofFile.padding;
    hosted.image.hints.names = ofFile.names;
  }
  hosted.image.hints.signal = SignalOf(request.image);
  if (request.method)
  {
    hosted.settings = SettingsOf(*request.method, request.settings);
  }
  return hosted;
}

void
Warn(const itk::ProcessObject & filter, const std::vector<std::string> & notes)
{
  for (const std::string & note : itk::Object::GetGlobalWarningDisplay() ? notes : std::vector<std::string>())
  {
    itk::OutputWindowDisplayWarningText((filter.GetNameOfClass() + (": " + note + "\n")).c_str());
  }
}
} // namespace

struct ItkDriver::State
{
  ItkImage                  image;
  ItkImage                  mask;
  std::optional<HostedPlan> plan;
  itk::TimeStamp            plannedAt;
  bool                      sawEdits{};
  std::vector<std::string>  notes;
  /** In place of a plan: the next frame, and the stream that it goes to. */
  std::optional<HostedPlan::Request> frame;
  std::unique_ptr<LiveStream>        live;
};

ItkDriver::ItkDriver(itk::ProcessObject & filter)
  : m_Filter(filter)
  , m_State(std::make_unique<State>())
{}

ItkDriver::~ItkDriver() = default;

void
ItkDriver::Verify(const MethodChoice & method, const Settings & settings) const
{
  WithItkErrors(m_Filter, [&] { SettingsOf(method, settings); });
}

void
ItkDriver::LoadWeights(const std::string & fileName, Settings & settings)
{
  if (fileName.empty())
  {
    settings.weights = {};
  }
  else
  {
    WithItkErrors(m_Filter, [&] { settings.Set("weights", fileName); });
  }
  m_Filter.Modified();
}

Index
ItkDriver::OutputSize(const ItkImage & input, const Settings & settings)
{
  return settings.strength > 0 ? BModeSize(input.layout.size, SignalOf(input)) : input.layout.size;
}

void
ItkDriver::HandOnDictionary(const ItkImage & input, const Settings & settings, itk::DataObject & output)
{
  despeckle::HandOnDictionary(*input.object, output);
  if (settings.strength > 0 && SignalOf(input) != Hints::Signal::Unknown)
  {
    CallBMode(output);
  }
}

void
ItkDriver::Print(const MethodChoice & method, Settings settings, std::ostream & os, itk::Indent indent)
{
  std::ostringstream blanks;
  blanks << indent;
  settings.method = method.name;
  settings.Print(os, blanks.str());
  ForEachValue(method, [&](const std::string & name, const std::string & text, const Parameter * parameter) {
    os << indent << (parameter != nullptr ? parameter->GetCamelName() : name) << ": " << text << '\n';
  });
}

bool
ItkDriver::IsStale() const
{
  itk::ModifiedTimeType changedAt = m_Filter.GetMTime();
  for (const auto & input : m_Filter.GetInputs())
  {
    if (input)
    {
      // Edits that the plan saw are lost when the source runs again.
      const bool counts = m_State->sawEdits || WasEdited(*input);
      changedAt = std::max({ changedAt, input->GetPipelineMTime(), counts ? input->GetMTime() : 0 });
    }
  }
  return !m_State->plan || changedAt > m_State->plannedAt.GetMTime();
}

void
ItkDriver::RequestFrame(const Request & request)
{
  State & state = *m_State;
  state.plan.reset();
  state.live = state.live ? std::move(state.live) : std::make_unique<LiveStream>();
  const std::vector<std::string> told = state.notes;
  WithItkErrors(m_Filter, [&] { state.frame = ToHosted(request, state.notes); });
  Warn(m_Filter, state.notes == told ? std::vector<std::string>() : state.notes);
  for (const ItkImage & input : { state.image, state.mask })
  {
    if (input.object != nullptr)
    {
      input.request(input.layout.Whole());
    }
  }
}

void
ItkDriver::RequestInputs(const Request & request, const Part & wanted)
{
  State & state = *m_State;
  state.image = request.image;
  state.mask = request.mask;
  state.frame.reset();
  if (request.image.layout.Whole().Empty())
  {
    state.plan.reset();
    return;
  }
  if (request.isLive)
  {
    RequestFrame(request);
    return;
  }
  state.live.reset();
  WithItkErrors(m_Filter, [&] {
    if (!IsStale())
    {
      return;
    }
    state.plan.reset();
    HostedPlan::Request hosted = ToHosted(request, state.notes);
    Warn(m_Filter, state.notes);
    Threads threads = ThreadsOf(m_Filter);
    state.plan.emplace(std::move(hosted), threads);
    const auto inputs = m_Filter.GetInputs();
    state.sawEdits = std::any_of(inputs.begin(), inputs.end(), [](const itk::DataObject::Pointer & input) {
      return input && input->GetSource() && input->GetUpdateMTime() > 0 && WasEdited(*input);
    });
    state.plannedAt.Modified();
  });
  state.image.request(state.plan->Needed(wanted));
  if (state.mask.object != nullptr)
  {
    // ITK takes an empty region for the largest.
    const Part needed = state.plan->NeededOfMask(wanted);
    state.mask.request(needed.Empty() ? Part{ BoxAt({}) } : needed);
  }
}

void
ItkDriver::Generate(const Outputs & outputs)
{
  State &    state = *m_State;
  const Part wanted = (outputs.pixels.object != nullptr ? outputs.pixels : outputs.tissue).requested();
  if ((!state.plan && !state.frame) || wanted.Empty())
  {
    return;
  }
  if (state.plan)
  {
    // Already in the buffers, unless a second reader of the same source has taken them away.
    if (const Part needed = state.plan->NeededOfMask(wanted); !needed.Empty())
    {
      state.mask.Fetch(needed);
    }
    state.image.Fetch(state.plan->Needed(wanted));
  }
  WithItkErrors(m_Filter, [&] {
    if (state.frame)
    {
      state.frame->image = state.live->PictureOf(*state.frame);
    }
    const Source & picture = state.frame ? state.frame->image : state.plan->GetPlan().Reader().GetSource();
    if (outputs.pixels.object != nullptr && outputs.pixels.layout.channels != picture.layout.channels)
    {
      throw std::invalid_argument(WasDetected(picture)
                                    ? "I and Q become B-mode, so the output must have one component to a pixel"
                                    : "the input and the output must have as many components to a pixel");
    }
    if (outputs.pixels.object != nullptr && WasDetected(picture))
    {
      CallBMode(*outputs.pixels.object);
    }
    const auto results = [&](Coordinate time) {
      const auto held = [time](const ItkImage & image) {
        return image.object != nullptr ? image.held(time) : PixelSpan();
      };
      return Results{ held(outputs.pixels), held(outputs.tissue), held(outputs.labels) };
    };
    Threads threads = ThreadsOf(m_Filter);
    if (state.frame)
    {
      state.live->Push(*state.frame, wanted.box, results(0), threads);
      return;
    }
    state.plan->Fill(wanted, state.image.held, state.mask.held, results, threads, [this](double share) {
      // ITK 5.2 counts in fixed point, and wraps to 0 if rounding takes the sum past 1.
      m_Filter.IncrementProgress(static_cast<float>(0.999 * share));
      if (m_Filter.GetAbortGenerateData())
      {
        throw itk::ProcessAborted(__FILE__, __LINE__);
      }
    });
  });
  m_Filter.UpdateProgress(1);
}

const SpeckleModel &
ItkDriver::GetModel() const
{
  if (m_State->live)
  {
    return m_State->live->Model();
  }
  static const SpeckleModel none;
  const auto *              view = m_State->plan ? &m_State->plan->GetPlan().LargestView() : nullptr;
  return view != nullptr && view->chain.Model() ? *view->chain.Model() : none;
}

std::string
ItkDriver::GetMethodUsed() const
{
  if (m_State->frame)
  {
    return MethodOf(m_State->frame->settings.value()).name;
  }
  return m_State->plan ? m_State->plan->GetPlan().GetMethod().name : "";
}

std::vector<std::string>
ItkDriver::GetNotes() const
{
  std::vector<std::string> notes = m_State->notes;
  if (m_State->plan || m_State->live)
  {
    const std::vector<std::string> & own = m_State->plan ? m_State->plan->GetPlan().Notes() : m_State->live->Notes();
    notes.insert(notes.end(), own.begin(), own.end());
  }
  return notes;
}

void
ItkDriver::OfferPlan()
{
  itk::EncapsulateMetaData<const ItkDriver *>(m_Filter.GetMetaDataDictionary(), DriverKey, this);
}

const Plan *
ItkDriver::PlanBehind(const itk::DataObject & image)
{
  const ItkDriver * driver = nullptr;
  const auto        filter = image.GetSource();
  const bool        offers =
    filter && itk::ExposeMetaData(filter->GetMetaDataDictionary(), DriverKey, driver) && driver->m_State->plan;
  return offers ? &driver->m_State->plan->GetPlan() : nullptr;
}
} // namespace despeckle
