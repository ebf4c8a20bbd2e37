# Provides the target hwy::hwy: the installed Highway, or else a pinned release whose objects go into our library.
find_package(hwy 1.0 CONFIG QUIET)
if(TARGET hwy::hwy)
  return()
endif()

include(FetchContent)
set(Despeckle_HIGHWAY_REPOSITORY "https://github.com/google/highway.git" CACHE STRING "Where to clone Highway from")
FetchContent_Declare(highway GIT_REPOSITORY "${Despeckle_HIGHWAY_REPOSITORY}" GIT_TAG 58746ca5b9f9444a2a3549704602ecc6239f8f41 # 1.0.3
                     SOURCE_SUBDIR none)
FetchContent_MakeAvailable(highway)

# Its own CMake files would add tests and install rules. Dispatch needs only these sources.
add_library(DespeckleHighway OBJECT "${highway_SOURCE_DIR}/hwy/targets.cc" "${highway_SOURCE_DIR}/hwy/per_target.cc")
set_target_properties(DespeckleHighway PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(DespeckleHighway SYSTEM PUBLIC "${highway_SOURCE_DIR}")
target_compile_definitions(DespeckleHighway PUBLIC HWY_STATIC_DEFINE)
add_library(hwy::hwy ALIAS DespeckleHighway)
