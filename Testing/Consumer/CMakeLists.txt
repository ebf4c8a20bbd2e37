# An outside project, which Testing/Program/test_installed.py copies away with one of the examples.
cmake_minimum_required(VERSION 3.16.3...3.25)
project(Consumer C CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(Despeckle GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(Despeckle)
else()
  find_package(Despeckle 0.1 REQUIRED)
endif()

add_executable(DicomPipeline DicomPipeline.cxx)
target_link_libraries(DicomPipeline PRIVATE Despeckle::DespeckleFiles)
