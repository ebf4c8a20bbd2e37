# The scripts find the program and the library from their own folder, which lies alike in the build and when installed.
set(folder libexec/despeckle)
add_library(DespeckleBindLocally MODULE BindLocally.cxx)
despeckle_configure_target(DespeckleBindLocally)
target_link_libraries(DespeckleBindLocally PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(DespeckleBindLocally PROPERTIES PREFIX "" OUTPUT_NAME bind_locally
                                                      LIBRARY_OUTPUT_DIRECTORY "${Despeckle_BINARY_DIR}/${folder}")
foreach(script relay.py via_orthanc.py via_storescp.py)
  configure_file(${script} "${Despeckle_BINARY_DIR}/${folder}/${script}" COPYONLY)
endforeach()
install(TARGETS DespeckleBindLocally DESTINATION ${folder})
install(PROGRAMS via_orthanc.py via_storescp.py DESTINATION ${folder})
install(FILES relay.py DESTINATION ${folder})
