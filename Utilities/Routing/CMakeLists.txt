# The scripts find the program and the libraries from their own folder, which lies alike in the build and when installed.
set(folder libexec/despeckle)
function(add_preloaded target source name)
  add_library(${target} MODULE ${source})
  despeckle_configure_target(${target})
  target_link_libraries(${target} PRIVATE ${ARGN} ${CMAKE_DL_LIBS})
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${name} CXX_VISIBILITY_PRESET default
                                             LIBRARY_OUTPUT_DIRECTORY "${Despeckle_BINARY_DIR}/${folder}")
  install(TARGETS ${target} DESTINATION ${folder})
endfunction()

find_package(DCMTK CONFIG REQUIRED)
add_preloaded(DespeckleBindLocally BindLocally.cxx bind_locally)
add_preloaded(DespeckleKeepReceived KeepReceived.cxx keep_received DespeckleFiles DCMTK::dcmnet)
target_include_directories(DespeckleKeepReceived SYSTEM PRIVATE ${DCMTK_INCLUDE_DIRS})
target_link_options(DespeckleKeepReceived PRIVATE LINKER:--exclude-libs,ALL)
add_custom_target(DespeckleRouting)
add_dependencies(DespeckleRouting DespeckleBindLocally DespeckleKeepReceived DespeckleProgram)

foreach(script relay.py spool.py via_orthanc.py via_storescp.py)
  configure_file(${script} "${Despeckle_BINARY_DIR}/${folder}/${script}" COPYONLY)
endforeach()
install(PROGRAMS via_orthanc.py via_storescp.py DESTINATION ${folder})
install(FILES relay.py spool.py DESTINATION ${folder})
