# All modules that can do without ITK, as the library DespeckleWithoutItk. It lacks the three methods that are ITK's own.
include(DespeckleCore)
set_source_files_properties("${Despeckle_SOURCE_DIR}/Modules/Comparison/despeckleItkMethods.cxx"
                            "${Despeckle_SOURCE_DIR}/Modules/Comparison/despeckleObnlm.cxx" PROPERTIES HEADER_FILE_ONLY ON)
despeckle_add_module(Disk)
target_compile_definitions(DespeckleMethods PRIVATE DESPECKLE_WITHOUT_ITK)
target_compile_definitions(DespeckleDisk PRIVATE DESPECKLE_WITHOUT_ITK)

add_library(DespeckleWithoutItk STATIC)
despeckle_gather(DespeckleWithoutItk ${Despeckle_CORE_MODULES} Disk)
target_compile_definitions(DespeckleWithoutItk INTERFACE DESPECKLE_WITHOUT_ITK)
if(TARGET DespeckleHighway)
  target_sources(DespeckleWithoutItk PRIVATE $<TARGET_OBJECTS:DespeckleHighway>)
endif()
target_link_libraries(DespeckleWithoutItk PUBLIC hwy::hwy ${CMAKE_THREAD_LIBS_INIT})
