add_library(RandomScans OBJECT RandomScan.cxx RandomScene.cxx)
despeckle_configure_target(RandomScans)
target_link_libraries(RandomScans PUBLIC Despeckle)

foreach(program WriteExamples WriteScans)
  add_executable(${program} ${program}.cxx)
  despeckle_configure_target(${program})
  target_link_libraries(${program} PRIVATE RandomScans)
endforeach()
