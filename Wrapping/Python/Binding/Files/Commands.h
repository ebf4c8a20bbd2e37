#ifndef Commands_h
#define Commands_h

#include "Binding.h"

namespace despeckle::python
{
/** All that reads a command line. */
void
BindCommands(py::module_ & module);
} // namespace despeckle::python

#endif
