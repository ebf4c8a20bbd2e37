// Debian's ITK refuses any compiler but the GCC that built it. Included first, this lets clang-tidy read its headers.
#if __has_include("itk_compiler_detection.h")
#pragma push_macro("__clang__")
#pragma push_macro("__GNUC__")
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wbuiltin-macro-redefined"
#undef __clang__
#undef __GNUC__
#define __GNUC__ 12 // NOLINT(bugprone-reserved-identifier): it is the compiler's name that has to change.
#include "itk_compiler_detection.h"
#pragma clang diagnostic pop
#pragma pop_macro("__GNUC__")
#pragma pop_macro("__clang__")
#endif
