# Each target compiles the few sources that it tests, so that fuzzing needs no ITK. Utilities/fuzz configures this
# folder alone, with Clang. The main build only checks that the targets compile.
cmake_minimum_required(VERSION 3.16.3...3.25)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(DespeckleFuzz CXX)
  set(CMAKE_CXX_STANDARD 17)
  find_package(DCMTK CONFIG REQUIRED)
  find_package(hwy CONFIG REQUIRED)
  add_compile_options(-g -O1 -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_link_options(-fsanitize=fuzzer,address,undefined)
  set(modules "${CMAKE_CURRENT_SOURCE_DIR}/../../Modules")
  include_directories("${modules}/Dicom" "${modules}/Engine" "${modules}/Image" "${modules}/Kernels" "${modules}/Metrics" "${modules}/Speckle"
                      "${modules}/Network" "${modules}/Weights")

  function(add_fuzzer name library)
    list(TRANSFORM ARGN REPLACE "(.*)/(.*)" "${modules}/\\1/despeckle\\2.cxx" OUTPUT_VARIABLE sources)
    add_executable(${name} ${name}.cxx ${sources})
    target_link_libraries(${name} PRIVATE ${library})
  endfunction()

  add_fuzzer(FuzzJpegHeader "" Dicom/JpegHeader)
  add_fuzzer(FuzzModel hwy::hwy Speckle/SpeckleModel Speckle/SpeckleModelText Speckle/BandNoise Speckle/SpeckleSize Kernels/Wavelet Kernels/Pointwise)
  add_fuzzer(FuzzNiqeModel hwy::hwy Metrics/Niqe Metrics/GreyStatistics Engine/Masked Engine/TileLoader Image/Pixels Kernels/Blocks Kernels/Bytes Kernels/Linear
             Kernels/Plane Kernels/Pointwise)
  add_fuzzer(FuzzWeights hwy::hwy Weights/Weights Weights/WeightsFile Network/Graph Kernels/ByteLayers Kernels/Plane)
  include("${modules}/../CMake/DespeckleEmbed.cmake")
  despeckle_embed_weights(FuzzWeights "${modules}/..")
  add_fuzzer(FuzzPalette DCMTK::dcmdata Dicom/DicomPalette Dicom/DicomTags)
  add_fuzzer(FuzzRegions DCMTK::dcmdata Dicom/DicomVendorVolumes Dicom/DicomFrameGroups Dicom/DicomGeometry Dicom/DicomTags Image/Numbers)
else()
  add_library(DespeckleFuzzTargets OBJECT FuzzJpegHeader.cxx FuzzModel.cxx FuzzNiqeModel.cxx FuzzPalette.cxx FuzzRegions.cxx FuzzWeights.cxx)
  despeckle_configure_target(DespeckleFuzzTargets)
  target_link_libraries(DespeckleFuzzTargets PRIVATE DespeckleFiles)
endif()
