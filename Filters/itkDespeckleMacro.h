#ifndef itkDespeckleMacro_h
#define itkDespeckleMacro_h

#include "itkMacro.h"

// ITK has this from 5.4, and drops itkTypeMacro after it.
#ifndef itkOverrideGetNameOfClassMacro
#define itkOverrideGetNameOfClassMacro(thisClass) \
  const char * GetNameOfClass() const override    \
  {                                               \
    return #thisClass;                            \
  }                                               \
  static_assert(true, "A semicolon follows the macro.")
#endif

#endif
