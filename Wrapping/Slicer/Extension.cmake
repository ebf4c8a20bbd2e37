# Slicer's extension build configures the top of this repository with Slicer_DIR set. The top CMakeLists.txt then
# includes this file first, and Slicer's packaging last.
set(EXTENSION_HOMEPAGE "" CACHE STRING "Where the extension is published")
set(EXTENSION_ICONURL "" CACHE STRING "The public address of Wrapping/Slicer/Despeckle.png")
set(EXTENSION_SCREENSHOTURLS "" CACHE STRING "The public address of docs/images/slicer.png")
set(EXTENSION_CONTRIBUTORS "The ITKDespeckle contributors")
set(EXTENSION_DESCRIPTION "Removes speckle from ultrasound pictures, clips and volumes, with no tuning.")
# Up to Slicer 5.6; later ones take it from Despeckle.json.
set(EXTENSION_CATEGORY "Filtering")
set(EXTENSION_DEPENDS "NA")
set(EXTENSION_LICENSE_FILE "${Despeckle_SOURCE_DIR}/LICENSE")
set(EXTENSION_README_FILE "${Despeckle_SOURCE_DIR}/docs/slicer.md")

find_package(Slicer REQUIRED)
include("${Slicer_USE_FILE}")
