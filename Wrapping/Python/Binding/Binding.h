#ifndef Binding_h
#define Binding_h

#include "despeckleFilterOptions.h"
#include "despeckleJson.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

// The Python side hands over packed arrays in the machine's byte order, as slices, rows, columns and channels.
namespace despeckle::python
{
namespace py = pybind11;

using OptionalArray = std::optional<py::array>;

using Notes = std::vector<std::string>;
using Corners = std::array<Coordinate, 4>;

/** What a file's header says beyond its pixels, in a form that Python can pickle. */
using HintFields = std::
  tuple<std::vector<Corners>, std::vector<Corners>, bool, double, int, std::optional<std::array<double, 2>>, int, int>;

using Vector = std::array<double, 3>;
/** The dimensions, the spacing, the origin and the axes. */
using Place = std::tuple<unsigned, Vector, Vector, std::array<Vector, 3>>;

/** The pixels, and how many of their slices are one frame. */
using Image = std::tuple<py::array, Coordinate, std::optional<HintFields>, std::optional<Place>>;

/** Stops every thread of a job. It is no std::exception, so that it is not taken for one file's fault. */
struct Interrupted
{};

void
BindArrays(py::module_ & module);
void
BindChunks(py::module_ & module);
/** A build for arrays alone has its own, whose functions say what is lacking. */
void
BindFiles(py::module_ & module);

/** From the fields of despeckle._options.Options. */
FilterOptions
OptionsOf(const py::object & options);

SampleType
SampleTypeOf(const py::dtype & type);

/** Of slices, rows, columns and channels, from pixel zero. */
PixelSpan
SpanOf(const py::array & pixels);

py::array
NewArray(const Index & size, SampleType type = SampleType::UInt8, Coordinate channels = 1);

Box
BoxOf(const Corners & corners);

HintFields
FieldsOf(const Hints & hints);
Hints
HintsOf(const HintFields & fields);

/** The array must outlive the source. */
Source
SourceOf(const Image & image);

/** The reverse, with the source's pixels in this array. */
Image
ImageOf(const Source & source, const py::array & pixels);

/** The model as it would be saved, or None. */
py::object
TextOf(const std::optional<SpeckleModel> & model);

py::object
ToPython(const Json & value);

/** The report of an inspection, with its model. */
py::object
WithModel(const Json & report, const Inspection & inspection);

/** Runs the work without the GIL. Meanwhile this thread answers Ctrl-C, and tells `progress` the share that is done. */
void
RunInterruptibly(const std::function<void(const Progress &)> & work, const py::object & progress = py::none());
} // namespace despeckle::python

#endif
