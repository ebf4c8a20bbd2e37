find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m pybind11 --cmakedir OUTPUT_VARIABLE pybind11_folder
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS "${pybind11_folder}")

file(GLOB sources CONFIGURE_DEPENDS Binding/*.cxx)
pybind11_add_module(_core NO_EXTRAS ${sources})
despeckle_configure_target(_core)
despeckle_compile_quickly(_core)
target_link_libraries(_core PRIVATE DespeckleCommand DespeckleLink DespeckleReports DespeckleFiles)
# Nothing of ours is shown to the other copies of ITK that a process may hold.
set_target_properties(_core PROPERTIES CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)
target_link_options(_core PRIVATE "LINKER:--exclude-libs,ALL")

if(SKBUILD)
  file(GLOB dictionaries "${DCMTK_DIR}/../../../share/*dcmtk*/dicom.dic" "${DCMTK_DIR}/../../../../share/*dcmtk*/dicom.dic")
  if(NOT dictionaries)
    message(FATAL_ERROR "DCMTK's dicom.dic was not found near ${DCMTK_DIR}.")
  endif()
  install(FILES ${dictionaries} DESTINATION despeckle COMPONENT Python)
  install(TARGETS _core LIBRARY DESTINATION despeckle COMPONENT Python)
else()
  # The package, ready to be imported from the build tree's folder Python.
  set(package "${Despeckle_BINARY_DIR}/Python/despeckle")
  file(MAKE_DIRECTORY "${package}")
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${package}")
  file(GLOB files CONFIGURE_DEPENDS despeckle/*.py)
  foreach(file IN LISTS files)
    configure_file("${file}" "${package}/" COPYONLY)
  endforeach()
  # Like the wheel, it leaves OBNLM out: this table of methods comes before the library's.
  target_sources(_core PRIVATE "${Despeckle_SOURCE_DIR}/Modules/Methods/despeckleMethodTable.cxx")
endif()
