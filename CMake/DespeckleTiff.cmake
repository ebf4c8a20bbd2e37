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

# The wheel carries its libraries, and Debian's libtiff needs JBIG-KIT, which is under the GPL. So there libtiff is
# linked statically, with a function of ours in place of that codec.
if(SKBUILD)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(tiff REQUIRED libtiff-4)
  if("jbig" IN_LIST tiff_STATIC_LIBRARIES)
    find_library(Despeckle_STATIC_TIFF libtiff.a HINTS ${tiff_LIBDIR} REQUIRED)
    list(REMOVE_ITEM tiff_STATIC_LIBRARIES tiff jbig)
    set(tiff_libraries "${Despeckle_STATIC_TIFF}" ${tiff_STATIC_LIBRARIES})
    set_source_files_properties(ImageFiles/despeckleTiffFile.cxx PROPERTIES COMPILE_DEFINITIONS DESPECKLE_WITHOUT_JBIG)
  endif()
endif()
