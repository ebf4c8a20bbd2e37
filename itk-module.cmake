# Only what reads files needs more of ITK.
set(Despeckle_FILE_DEPENDS)
if(Despeckle_USE_SLICER OR Despeckle_USE_DICOM)
  list(APPEND Despeckle_FILE_DEPENDS ITKExpat ITKJPEG ITKNIFTI ITKPNG ITKTIFF ITKZLIB)
endif()

itk_module(Despeckle
  DEPENDS
    ITKCommon
  COMPILE_DEPENDS
    ITKAnisotropicSmoothing
    ITKSmoothing
    ${Despeckle_FILE_DEPENDS}
  DESCRIPTION
    "Filters that remove speckle from medical ultrasound, guided by a speckle model that they measure in the image."
  EXCLUDE_FROM_DEFAULT
)
