// SPDX-License-Identifier: Apache-2.0
#ifndef DespeckleExport_h
#define DespeckleExport_h

// Marks what the public headers need from the compiled library. CMake defines DESPECKLE_SHARED for a shared one.
#if defined(_WIN32) && defined(DESPECKLE_SHARED) && defined(Despeckle_EXPORTS)
#define Despeckle_EXPORT __declspec(dllexport)
#elif defined(_WIN32) && defined(DESPECKLE_SHARED)
#define Despeckle_EXPORT __declspec(dllimport)
#elif defined(_WIN32)
#define Despeckle_EXPORT
#else
#define Despeckle_EXPORT __attribute__((visibility("default")))
#endif

#endif
