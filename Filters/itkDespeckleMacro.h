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

/** Declares Set and Get for a member of a filter's m_Options. */
#define itkDespeckleOptionMacro(name, member, type)     \
  void Set##name(const type & value)                    \
  {                                                     \
    if (std::not_equal_to<>()(m_Options.member, value)) \
    {                                                   \
      m_Options.member = value;                         \
      this->Modified();                                 \
    }                                                   \
  }                                                     \
  type Get##name() const                                \
  {                                                     \
    return m_Options.member;                            \
  }                                                     \
  static_assert(true, "A semicolon follows the macro.")

#endif
