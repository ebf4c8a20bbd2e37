#ifndef Binding_h
#define Binding_h

#include "despeckleJson.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

// The Python side hands over packed arrays in the machine's byte order, as slices, rows, columns and channels.
namespace despeckle::python
{
namespace py = pybind11;

using OptionalArray = std::optional<py::array>;

/** Stops every thread of a job. It is no std::exception, so that it is not taken for one file's fault. */
struct Interrupted
{};

void
BindArrays(py::module_ & module);
void
BindChunks(py::module_ & module);
void
BindFiles(py::module_ & module);

/** From the fields of despeckle._options.Options. */
JobOptions
OptionsOf(const py::object & options);

SampleType
SampleTypeOf(const py::dtype & type);

/** Of slices, rows, columns and channels, from pixel zero. */
PixelSpan
SpanOf(const py::array & pixels);

py::array
NewArray(const Index & size, SampleType type = SampleType::UInt8, Coordinate channels = 1);

/** The model as it would be saved, or None. */
py::object
TextOf(const std::optional<SpeckleModel> & model);

py::object
ToPython(const Json & value);

/** Runs the work without the GIL. Meanwhile this thread answers Ctrl-C, and tells `progress` the share that is done. */
void
RunInterruptibly(const std::function<void(const Progress &)> & work, const py::object & progress = py::none());
} // namespace despeckle::python

#endif
