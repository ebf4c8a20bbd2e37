itk_module(Despeckle
  DEPENDS
    ITKCommon
  COMPILE_DEPENDS
    ITKAnisotropicSmoothing
    ITKSmoothing
  DESCRIPTION
    "Filters that remove speckle from medical ultrasound, guided by a speckle model that they measure in the image."
  EXCLUDE_FROM_DEFAULT
)
