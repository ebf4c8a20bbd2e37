#include "Binding.h"

#include "despeckleUid.h"

#include <future>
#include <sstream>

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

HintFields
FieldsOf(const Hints & hints)
{
  return { CornersOf(hints.views),
           CornersOf(hints.excluded),
           hints.lossy,
           hints.megahertz,
           static_cast<int>(hints.shows),
           hints.padding ? std::optional(std::array{ hints.padding->lowest, hints.padding->highest }) : std::nullopt };
}

Hints
HintsOf(const HintFields & fields)
{
  const auto & [views, excluded, lossy, megahertz, shows, padding] = fields;
  Hints hints{ {}, {}, lossy, megahertz, false, static_cast<Hints::Shows>(shows) };
  std::transform(views.begin(), views.end(), std::back_inserter(hints.views), BoxOf);
  std::transform(excluded.begin(), excluded.end(), std::back_inserter(hints.excluded), BoxOf);
  if (padding)
  {
    hints.padding = Hints::Range{ (*padding)[0], (*padding)[1] };
  }
  return hints;
}
} // namespace

JobOptions
OptionsOf(const py::object & options)
{
  const auto read = [&](const char * name, auto & value) {
    value = options.attr(name).cast<std::decay_t<decltype(value)>>();
  };
  JobOptions job;
  read("method", job.settings.method);
  read("strength", job.settings.strength);
  read("as_published", job.settings.asPublished);
  read("parameters", job.settings.parameters);
  read("neighbours", job.settings.neighbours);
  read("overwrite", job.overwrite);
  LookParameter(job.settings.look).SetValue(options.attr("look").cast<std::string>());
  job.settings.Verify();
  if (const auto model = options.attr("model").cast<std::optional<std::string>>())
  {
    std::istringstream text(*model);
    job.settings.model = SpeckleModel::Load(text);
  }
  if (const auto path = options.attr("model_file").cast<std::optional<fs::path>>())
  {
    job.ledger->NoteInput(FileStamp(*path));
  }
  if (const auto frames = options.attr("frames").cast<std::optional<bool>>())
  {
    job.thirdAxis = *frames ? JobOptions::ThirdAxis::Frames : JobOptions::ThirdAxis::Volume;
  }
  job.SetMask(options.attr("mask").cast<fs::path>().string());
  if (const auto name = options.attr("compress").cast<std::optional<std::string>>())
  {
    job.SetCompression(*name);
  }
  return job;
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
  std::ostringstream text;
  if (model)
  {
    model->Save(text);
  }
  return model ? py::object(py::str(text.str())) : py::none();
}

py::object
ToPython(const Json & value)
{
  return py::module_::import("json").attr("loads")(ToText(value));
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
  dicom::SilenceToolkit();
  module.attr("release") = Release();
  module.def("use_dictionary", dicom::UseDictionary);
  module.def("verify", [](const py::object & options) { python::OptionsOf(options); });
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
  python::BindCluster(module);
  python::BindFiles(module);
}
