add_executable(DespeckleUltrasound DespeckleUltrasound.cxx DespeckleUltrasoundXml.cxx)
despeckle_configure_target(DespeckleUltrasound)
target_compile_definitions(DespeckleUltrasound PRIVATE DESPECKLE_RELEASE="${Despeckle_VERSION}")
target_link_libraries(DespeckleUltrasound PRIVATE Despeckle DespeckleImageFiles DespeckleVideo DespeckleCodecs DespeckleDisk)

if(Slicer_DIR)
  set(folder "${CMAKE_BINARY_DIR}/${Slicer_CLIMODULES_BIN_DIR}")
  set(destination "${Slicer_INSTALL_CLIMODULES_BIN_DIR}")
else()
  # A folder of its own, since Slicer tries every program in a module path.
  set(folder "${Despeckle_BINARY_DIR}/Slicer")
  set(destination "${CMAKE_INSTALL_LIBDIR}/Despeckle/Slicer")
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Slicer puts its own libraries on LD_LIBRARY_PATH. Only the older kind of run path comes before that, and CMake
    # leaves the system's folders out of it.
    get_target_property(itk_library ITKCommon LOCATION)
    get_filename_component(itk_folder "${itk_library}" DIRECTORY)
    list(JOIN CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES ":" system_folders)
    target_link_options(DespeckleUltrasound PRIVATE "LINKER:--disable-new-dtags,-rpath,${itk_folder}:${system_folders}")
  endif()
endif()

add_custom_command(TARGET DespeckleUltrasound POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
  COMMAND "${CMAKE_COMMAND}" -E copy "$<TARGET_FILE:DespeckleUltrasound>" "${folder}/")
install(TARGETS DespeckleUltrasound RUNTIME DESTINATION "${destination}" COMPONENT RuntimeLibraries)
