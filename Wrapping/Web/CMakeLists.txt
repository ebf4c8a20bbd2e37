# The module and the page for browsers, with Emscripten. Utilities/web builds this.
cmake_minimum_required(VERSION 3.16.3...3.25)
get_filename_component(Despeckle_SOURCE_DIR ../.. ABSOLUTE)
file(STRINGS "${Despeckle_SOURCE_DIR}/CMakeLists.txt" declaration REGEX "^project")
string(REGEX MATCH "[0-9.]+" release "${declaration}")
project(DespeckleWeb VERSION ${release} LANGUAGES CXX)

list(APPEND CMAKE_MODULE_PATH "${Despeckle_SOURCE_DIR}/CMake")
add_compile_options(-msimd128 -fwasm-exceptions -Wno-pass-failed)

# Both libraries are headers alone here. Links keep the rest of the system's headers from the compiler.
foreach(library hwy nlohmann)
  find_path(${library}_PARENT ${library} PATHS /usr/include /usr/local/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/include")
  file(CREATE_LINK "${${library}_PARENT}/${library}" "${PROJECT_BINARY_DIR}/include/${library}" SYMBOLIC)
endforeach()
foreach(target hwy::hwy nlohmann_json::nlohmann_json)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE "${PROJECT_BINARY_DIR}/include")
endforeach()
target_compile_definitions(hwy::hwy INTERFACE HWY_COMPILE_ONLY_STATIC)

include(DespeckleLibrary)
include(DespeckleWithoutItk)
include(DespeckleJson)

add_executable(despeckle Calls.cxx)
despeckle_configure_target(despeckle)
target_compile_definitions(despeckle PRIVATE DESPECKLE_RELEASE="${PROJECT_VERSION}")
target_link_libraries(despeckle PRIVATE DespeckleJson DespeckleWithoutItk)
# With none of Emscripten's JavaScript: despeckle.js gives it the few functions that it lacks.
set_target_properties(despeckle PROPERTIES SUFFIX .wasm)
target_link_options(despeckle PRIVATE -msimd128 -fwasm-exceptions --no-entry -sEXPORTED_FUNCTIONS=_Answer -sALLOW_MEMORY_GROWTH
                                      -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0 -sTOTAL_STACK=5MB)

find_program(NODE NAMES node nodejs REQUIRED)
add_custom_target(dist ALL "${NODE}" "${PROJECT_SOURCE_DIR}/assemble.js" $<TARGET_FILE:despeckle> "${PROJECT_BINARY_DIR}/dist" VERBATIM)
