find_package(GTest REQUIRED)
include(GoogleTest)

function(add_unit_tests name folder library)
  file(GLOB sources CONFIGURE_DEPENDS "${folder}/*Test.cxx")
  add_executable(${name} ${sources})
  despeckle_configure_target(${name})
  target_include_directories(${name} PRIVATE Unit)
  target_compile_definitions(${name} PRIVATE DESPECKLE_FORMATS="${CMAKE_CURRENT_SOURCE_DIR}/Formats")
  target_link_libraries(${name} PRIVATE ${library} hwy::hwy GTest::gtest_main ${ARGN})
  # The library does the arithmetic. Optimising the tests themselves would only lengthen the build.
  target_compile_options(${name} PRIVATE -O1)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
endfunction()

add_unit_tests(FilterTests Unit Despeckle)
if(Despeckle_USE_OBNLM)
  set_source_files_properties(Unit/ComparisonTest.cxx PROPERTIES COMPILE_DEFINITIONS DESPECKLE_USE_OBNLM)
endif()

if(Despeckle_USE_VTK)
  find_package(VTK 9.0 REQUIRED COMPONENTS ImagingCore)
  add_unit_tests(VtkTests Unit/Hosts DespeckleVTK VTK::ImagingCore)
  add_executable(ThroughHosts Unit/Hosts/ThroughHosts.cxx)
  despeckle_configure_target(ThroughHosts)
  target_link_libraries(ThroughHosts PRIVATE DespeckleVTK)
  despeckle_use_itk(ThroughHosts PRIVATE ITKIOMeta)
endif()

if(Despeckle_USE_DICOM)
  add_unit_tests(FileTests Unit/Files DespeckleFiles)
  add_subdirectory(Fuzz)

  # Debian's own Python, which sees Debian's packages.
  find_program(Despeckle_PYTHON python3 HINTS /usr/bin REQUIRED)
  file(GLOB suites CONFIGURE_DEPENDS Program/test_*.py)
  foreach(suite IN LISTS suites)
    get_filename_component(name "${suite}" NAME_WE)
    add_test(NAME ${name} COMMAND "${Despeckle_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${suite}")
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "DESPECKLE_BUILD=${Despeckle_BINARY_DIR}" LABELS program)
  endforeach()
  # These compile the project again, on every core.
  set_tests_properties(test_installed test_wheel PROPERTIES LABELS rebuilds RUN_SERIAL ON TIMEOUT 3000)
endif()
