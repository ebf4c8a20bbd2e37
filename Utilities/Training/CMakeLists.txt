add_library(RandomScans OBJECT Clutter.cxx Compression.cxx Example.cxx PostProcessing.cxx RandomBody.cxx
                               RandomScan.cxx RandomScanner.cxx RandomScene.cxx Sampling.cxx)
despeckle_configure_target(RandomScans)
target_link_libraries(RandomScans PUBLIC Despeckle)

foreach(program WriteExamples WriteScans WriteVolumes)
  add_executable(${program} ${program}.cxx)
  despeckle_configure_target(${program})
  target_link_libraries(${program} PRIVATE RandomScans)
endforeach()
