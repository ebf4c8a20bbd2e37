add_executable(DespeckleUltrasound DespeckleUltrasound.cxx DespeckleUltrasoundCall.cxx DespeckleUltrasoundLive.cxx
               DespeckleUltrasoundXml.cxx)
despeckle_configure_target(DespeckleUltrasound)
despeckle_compile_quickly(DespeckleUltrasound)
target_link_libraries(DespeckleUltrasound PRIVATE
  Despeckle DespeckleRecipe DespeckleImageFiles $<TARGET_NAME_IF_EXISTS:DespeckleVideo> DespeckleCodecs DespeckleDisk)
if(MSVC)
  target_sources(DespeckleUltrasound PRIVATE Utf8.manifest)
elseif(WIN32)
  enable_language(RC)
  target_sources(DespeckleUltrasound PRIVATE Utf8.rc)
endif()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.py)
if(Despeckle_AS_EXTENSION)
  # As SEMMacroBuildCLI has them. The macro itself needs the XML before the build, and here the table of methods makes it.
  # A generator with several configurations adds a folder for each, and the flags hold the run path of macOS.
  set_target_properties(DespeckleUltrasound PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${SlicerExecutionModel_DEFAULT_CLI_RUNTIME_OUTPUT_DIRECTORY}"
    LINK_FLAGS "${SlicerExecutionModel_DEFAULT_CLI_EXECUTABLE_LINK_FLAGS}")
  install(TARGETS DespeckleUltrasound RUNTIME DESTINATION "${Slicer_INSTALL_CLIMODULES_BIN_DIR}" COMPONENT RuntimeLibraries)
  if(Slicer_USE_PYTHONQT)
    slicerMacroBuildScriptedModule(NAME Despeckle SCRIPTS ${scripts} RESOURCES Despeckle.png)
  endif()
  return()
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Slicer puts its own libraries on LD_LIBRARY_PATH. Only the older kind of run path comes before that, and CMake
  # leaves the system's folders out of it.
  list(JOIN CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES ":" system_folders)
  itk_module_config(common ITKCommon)
  # From ITK 6, the name without a namespace may be no library's.
  list(FILTER common_LIBRARIES INCLUDE REGEX "^(ITK::)?ITKCommon$")
  list(APPEND common_LIBRARIES ITKCommon)
  list(GET common_LIBRARIES 0 itk_library)
  target_link_options(DespeckleUltrasound PRIVATE
    "LINKER:--disable-new-dtags,-rpath,$<TARGET_FILE_DIR:${itk_library}>:${system_folders}")
  # Otherwise CMake leaves room for installing with an empty entry, which stands for the working folder.
  set_target_properties(DespeckleUltrasound PROPERTIES
    BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/../.." INSTALL_RPATH_USE_LINK_PATH ON)
endif()

# A folder of their own, since Slicer tries every program in a module path.
set(folder "${Despeckle_BINARY_DIR}/Slicer")
set(destination "${CMAKE_INSTALL_LIBDIR}/Despeckle/Slicer")
if(NOT Despeckle_STANDALONE AND Despeckle_AS_ITK_MODULE)
  set(destination "${ITK_INSTALL_LIBRARY_DIR}/Despeckle/Slicer")
endif()
foreach(file IN LISTS scripts ITEMS Despeckle.png)
  configure_file(${file} "${folder}/${file}" COPYONLY)
  get_filename_component(below ${file} DIRECTORY)
  install(FILES ${file} DESTINATION "${destination}/${below}" COMPONENT RuntimeLibraries)
endforeach()
add_custom_command(TARGET DespeckleUltrasound POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E copy "$<TARGET_FILE:DespeckleUltrasound>" "${folder}/")
install(TARGETS DespeckleUltrasound RUNTIME DESTINATION "${destination}" COMPONENT RuntimeLibraries)
