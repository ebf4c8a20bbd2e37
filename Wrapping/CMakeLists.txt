# For ITK's SWIG wrapping.
itk_wrap_module(Despeckle)
set(WRAPPER_SUBMODULE_ORDER itkDespeckleEnums itkSpeckleModel itkDespeckleImageFilter)
itk_auto_load_submodules()
itk_end_wrap_module()
