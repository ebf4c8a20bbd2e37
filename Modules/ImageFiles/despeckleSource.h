#ifndef despeckleSource_h
#define despeckleSource_h

#include "despeckleStack.h"
#include "itkMetaDataDictionary.h"

namespace despeckle
{
/** Where an image lies, as ITK has it. */
struct Geometry
{
  unsigned              dimensions{ 2 };
  std::array<double, 3> spacing{ 1, 1, 1 };
  std::array<double, 3> origin{};
  /** The direction of each axis. */
  std::array<std::array<double, 3>, 3> axes{ { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } } };
};

/** An opened file's pixels, and what an image file written from them should keep. */
struct Source
{
  Stack                   stack;
  Geometry                geometry;
  std::string             format;
  itk::MetaDataDictionary metaData;
};
} // namespace despeckle

#endif
