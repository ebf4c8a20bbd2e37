// SPDX-License-Identifier: Apache-2.0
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

/** Defines Set##name and Get##name for a member of a filter's despeckle::Settings. */
#define itkDespeckleOptionMacro(name, type, member) \
  virtual void Set##name(type value)                \
  {                                                 \
    if (this->m_Settings.member != value)           \
    {                                               \
      this->m_Settings.member = value;              \
      this->Modified();                             \
    }                                               \
  }                                                 \
  virtual type Get##name() const                    \
  {                                                 \
    return this->m_Settings.member;                 \
  }                                                 \
  static_assert(true, "A semicolon follows the macro.")

#endif
