// What stands for the files in a build without ITK and DCMTK.
#include "Binding.h"
#include "despeckleMaskFile.h"

namespace despeckle
{
namespace
{
constexpr const char * Lacking =
  "this build of despeckle takes arrays and images in memory, and no files, since it was made without ITK and DCMTK. "
  "Read the pixels with pydicom, SimpleITK or Pillow and pass those, or use the package on Linux";
} // namespace

Masking
MaskingByFile(const fs::path & path, const Source &, Ledger &)
{
  throw FileError(path, Lacking);
}

void
python::BindFiles(py::module_ & module)
{
  for (const char * name :
       { "read", "write", "process", "simulate", "measure_file", "run_program", "parse_cluster_call" })
  {
    module.def(name, [](const py::args &) { throw std::runtime_error(Lacking); });
  }
  module.def("use_dictionary", [](const fs::path &) {});
}
} // namespace despeckle
