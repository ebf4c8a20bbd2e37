#include "Binding.h"

#include "despeckleOptionFile.h"
#include "despeckleThirdAxis.h"

#include <pybind11/functional.h>

#include <future>

namespace despeckle::python
{
namespace
{
std::vector<Corners>
CornersOf(const std::vector<Box> & boxes)
{
  std::vector<Corners> corners(boxes.size());
  std::transform(boxes.begin(), boxes.end(), corners.begin(), [](const Box & box) {
    return Corners{ box.lower[0], box.lower[1], box.upper[0], box.upper[1] };
  });
  return corners;
}
} // namespace

HintFields
FieldsOf(const Hints & hints)
{
  return { CornersOf(hints.views),
           CornersOf(hints.excluded),
           hints.lossy,
           hints.megahertz,
           static_cast<int>(hints.shows),
           hints.padding ? std::optional(std::array{ hints.padding->lowest, hints.padding->highest }) : std::nullopt,
           static_cast<int>(hints.names),
           static_cast<int>(hints.signal) };
}

Hints
HintsOf(const HintFields & fields)
{
  const auto & [views, excluded, lossy, megahertz, shows, padding, names, signal] = fields;
  Hints hints{ {},
               {},
               lossy,
               megahertz,
               false,
               static_cast<Hints::Shows>(shows),
               {},
               static_cast<Hints::Names>(names),
               static_cast<Hints::Signal>(signal) };
  std::transform(views.begin(), views.end(), std::back_inserter(hints.views), BoxOf);
  std::transform(excluded.begin(), excluded.end(), std::back_inserter(hints.excluded), BoxOf);
  if (padding)
  {
    hints.padding = Hints::Range{ (*padding)[0], (*padding)[1] };
  }
  return hints;
}

FilterOptions
OptionsOf(const py::object & options)
{
  using Texts = std::map<std::string, std::string>;
  using Files = std::map<std::string, std::pair<std::optional<fs::path>, std::string>>;
  FilterOptions chosen;
  for (const auto & [name, text] : options.attr("settings").cast<Texts>())
  {
    chosen.settings.Option(name).SetValue(text);
  }
  chosen.settings.parameters = options.attr("parameters").cast<Texts>();
  chosen.settings.Verify();
  for (const auto & [name, file] : options.attr("files").cast<Files>())
  {
    if (const auto & [path, contents] = file; path)
    {
      chosen.LoadFile(name, *path, contents);
    }
    else
    {
      chosen.settings.Option(name).SetValue(contents);
    }
  }
  if (const auto frames = options.attr("frames").cast<std::optional<bool>>())
  {
    chosen.thirdAxis = *frames ? FilterOptions::ThirdAxis::Frames : FilterOptions::ThirdAxis::Volume;
  }
  chosen.SetMask(options.attr("mask").cast<fs::path>().string());
  return chosen;
}

SampleType
SampleTypeOf(const py::dtype & type)
{
  return despeckle::SampleTypeOf(type.itemsize(), type.kind() != 'u', type.kind() == 'f');
}

PixelSpan
SpanOf(const py::array & pixels)
{
  if (pixels.ndim() != 4 || pixels.size() == 0 || (pixels.flags() & py::array::c_style) == 0)
  {
    throw std::invalid_argument("the image has no pixels, or they are not packed");
  }
  return { static_cast<std::uint8_t *>(const_cast<void *>(pixels.data())),
           Box::OfSize(pixels.shape(2), pixels.shape(1), pixels.shape(0)),
           SampleTypeOf(pixels.dtype()),
           pixels.shape(3) };
}

py::array
NewArray(const Index & size, SampleType type, Coordinate channels)
{
  return { py::dtype(NameOf(type)), std::vector{ size[2], size[1], size[0], channels } };
}

Box
BoxOf(const Corners & corners)
{
  return { { corners[0], corners[1], 0 }, { corners[2], corners[3], 1 } };
}

Source
SourceOf(const Image & image)
{
  const auto & [pixels, depth, hints, place] = image;
  Source source = despeckle::SourceOf(SpanOf(pixels));
  source.hints = HintsOf(hints.value_or(HintFields()));
  if (Geometry & geometry = source.geometry; place)
  {
    std::tie(geometry.dimensions, geometry.spacing, geometry.origin, geometry.axes) = *place;
    geometry.isPlaced = true;
  }
  source.format = "array";
  return Regrouped(source, depth);
}

Image
ImageOf(const Source & source, const py::array & pixels)
{
  const Geometry & geometry = source.geometry;
  return { pixels,
           source.layout.size[2],
           FieldsOf(source.hints),
           Place{ geometry.dimensions, geometry.spacing, geometry.origin, geometry.axes } };
}

py::object
TextOf(const std::optional<SpeckleModel> & model)
{
  return model ? py::object(py::str(SavedText(*model))) : py::none();
}

py::object
ToPython(const Json & value)
{
  return py::module_::import("json").attr("loads")(ToText(value));
}

py::object
WithModel(const Json & report, const Inspection & inspection)
{
  py::object described = ToPython(report);
  described["model"] = TextOf(inspection.views[0].model);
  return described;
}

void
RunInterruptibly(const std::function<void(const Progress &)> & work, const py::object & progress)
{
  constexpr double          whole = 1e15;
  std::atomic<std::int64_t> done{ 0 };
  std::atomic<bool>         interrupted{ false };
  std::future<void>         running = std::async(std::launch::async, [&] {
    work([&](double share) {
      done += std::llround(share * whole);
      if (interrupted)
      {
        throw Interrupted();
      }
    });
  });
  const auto                ended = [&] {
    const py::gil_scoped_release released;
    return running.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  try
  {
    while (!ended())
    {
      if (PyErr_CheckSignals() != 0)
      {
        throw py::error_already_set();
      }
      if (!progress.is_none())
      {
        progress(std::min(static_cast<double>(done) / whole, 1.0));
      }
    }
  }
  catch (...)
  {
    interrupted = true;
    while (!ended())
    {}
    throw;
  }
  running.get();
  if (!progress.is_none())
  {
    progress(1.0);
  }
}
} // namespace despeckle::python

PYBIND11_MODULE(_core, module)
{
  using namespace despeckle;
  namespace py = pybind11;
  static const py::handle failure = py::exception<FileError>(module, "DespeckleError", PyExc_RuntimeError).release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    // A message may hold a file name that is not UTF-8.
    const auto raise = [](py::handle type) {
      PyErr_SetObject(type.ptr(), py::bytes(CurrentCause()).attr("decode")("utf-8", "backslashreplace").ptr());
    };
    try
    {
      std::rethrow_exception(std::move(thrown));
    }
    catch (const py::builtin_exception &)
    {
      throw;
    }
    catch (const std::invalid_argument &)
    {
      raise(PyExc_ValueError);
    }
    catch (const std::runtime_error &)
    {
      raise(failure);
    }
  });
  module.attr("release") = DESPECKLE_RELEASE;
  module.def("verify", [](const py::object & options) { python::OptionsOf(options); });
  module.def("options", [] { return python::ToPython(DescribeOptions()); });
  module.def("read_option_file", [](const fs::path & path) { return py::bytes(ReadOptionFile(path)); });
  module.def("third_axis_is_time",
             [](std::vector<std::string> keys, decltype(Dictionary::valueOf) valueOf, double step, double origin) {
               return ThirdAxisIsTime({ std::move(keys), std::move(valueOf) }, step, origin);
             });
  module.def("methods", [] {
    py::list list;
    for (const Method & method : Methods())
    {
      list.append(python::ToPython(ToJson(method)));
    }
    return list;
  });
  python::BindArrays(module);
  python::BindChunks(module);
  python::BindFiles(module);
}
