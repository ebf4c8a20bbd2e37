cmake_minimum_required(VERSION 3.16.3...3.25)
# ITK's own CMake files need C.
project(Despeckle VERSION 0.1.0 LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${Despeckle_SOURCE_DIR}/CMake")
include(DespeckleLibrary)

set(Despeckle_TOP_LEVEL OFF)
if(CMAKE_SOURCE_DIR STREQUAL Despeckle_SOURCE_DIR)
  set(Despeckle_TOP_LEVEL ON)
endif()
option(Despeckle_USE_DICOM "Build the DICOM classes and the despeckle program" ${Despeckle_TOP_LEVEL})
option(Despeckle_BUILD_TESTING "Build the tests" OFF)
option(Despeckle_BUILD_EXAMPLES "Build the examples" OFF)

if(Despeckle_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()

find_package(Threads REQUIRED)
find_package(hwy 1.0 CONFIG REQUIRED)

# From the bottom up. These need only ITK and Highway.
set(Despeckle_CORE_MODULES Kernels Speckle Engine Algorithms Methods)
list(TRANSFORM Despeckle_CORE_MODULES PREPEND "${Despeckle_SOURCE_DIR}/Modules/" OUTPUT_VARIABLE Despeckle_INCLUDE_DIRS)
list(APPEND Despeckle_INCLUDE_DIRS "${Despeckle_SOURCE_DIR}/Filters")
set(Despeckle_LIBRARIES Despeckle)

if(ITK_SOURCE_DIR)
  # Inside ITK's source, as a remote module.
  set(Despeckle_AS_ITK_MODULE ON)
  itk_module_impl()
else()
  find_package(ITK 5.2 REQUIRED COMPONENTS ITKCommon)
  if(EXISTS "${ITK_CMAKE_DIR}/ITKModuleMacros.cmake" AND Despeckle_TOP_LEVEL)
    # Against an ITK build tree. A packaged ITK lacks these files.
    set(Despeckle_AS_ITK_MODULE ON)
    set(ITK_USE_KWSTYLE OFF CACHE BOOL "KWStyle would be downloaded")
    set(ITK_USE_CLANG_FORMAT OFF CACHE BOOL "clang-format would be downloaded")
    list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
    include(ITKModuleExternal)
  endif()
endif()

if(Despeckle_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${Despeckle_BINARY_DIR}/bin")
endif()

add_subdirectory(Modules)
if(Despeckle_BUILD_EXAMPLES)
  add_subdirectory(Examples)
endif()
if(Despeckle_BUILD_TESTING)
  enable_testing()
  add_subdirectory(Testing)
endif()
