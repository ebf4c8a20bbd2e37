# The settings of every target of ours.
function(despeckle_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF
                                              CXX_VISIBILITY_PRESET default WINDOWS_EXPORT_ALL_SYMBOLS ON)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # A multiply-add is fused only where the code says so. Otherwise a loop's head and tail could round differently,
    # and a pixel would depend on where its tile starts.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
  endif()
endfunction()

# Links some of ITK's modules, and no others, since each one adds to start-up time.
function(despeckle_use_itk target scope)
  itk_module_config(wanted ${ARGN})
  target_include_directories(${target} SYSTEM ${scope} "$<BUILD_INTERFACE:${wanted_INCLUDE_DIRS}>")
  target_link_libraries(${target} ${scope} ${wanted_LIBRARIES})
endfunction()

# Compiles Modules/<name>. It sees the headers of the modules that it USES and of no others, so dependencies point one way.
function(despeckle_add_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "" "" "USES;LINKS")
  set(folder "${Despeckle_SOURCE_DIR}/Modules/${name}")
  file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cxx")
  list(TRANSFORM module_USES PREPEND Despeckle)
  add_library(Despeckle${name} OBJECT ${sources})
  despeckle_configure_target(Despeckle${name})
  target_include_directories(Despeckle${name} PUBLIC "${folder}")
  target_link_libraries(Despeckle${name} PUBLIC ${module_USES} PRIVATE ${module_LINKS})
endfunction()

# Gathers modules in a library that users link.
function(despeckle_gather target)
  foreach(name IN LISTS ARGN)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:Despeckle${name}>)
    target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${Despeckle_SOURCE_DIR}/Modules/${name}>")
  endforeach()
  despeckle_configure_target(${target})
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
  add_library(Despeckle::${target} ALIAS ${target})
endfunction()

function(despeckle_install_headers destination)
  foreach(folder IN LISTS ARGN)
    file(GLOB headers "${folder}/*.h" "${folder}/*.hxx")
    list(FILTER headers EXCLUDE REGEX "-inl.h$")
    if(NOT Despeckle_USE_OBNLM)
      list(FILTER headers EXCLUDE REGEX "(OBNLM|Obnlm)[^/]*$")
    endif()
    install(FILES ${headers} DESTINATION "${destination}" COMPONENT Development)
  endforeach()
endfunction()
