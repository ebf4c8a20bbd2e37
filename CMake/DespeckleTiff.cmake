# Adds ITK's libtiff to image_formats, or else puts the system's in tiff_libraries.
itk_module_config(itk_tiff ITKTIFF)
find_file(Despeckle_ITK_TIFF_HEADER itk_tiff.h PATHS ${itk_tiff_INCLUDE_DIRS} NO_DEFAULT_PATH)
mark_as_advanced(Despeckle_ITK_TIFF_HEADER)
if(Despeckle_ITK_TIFF_HEADER)
  list(APPEND image_formats ITKTIFF)
  return()
endif()

# Debian's ITK leaves that header out.
find_package(TIFF REQUIRED)
set(tiff_libraries ${TIFF_LIBRARIES})
include_directories(SYSTEM ${TIFF_INCLUDE_DIRS})
