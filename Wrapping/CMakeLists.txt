# For ITK's SWIG wrapping, which looks for this folder as "wrapping". See docs/building.md.
itk_wrap_module(Despeckle)
set(WRAPPER_SUBMODULE_ORDER itkDespeckleImageFilter)
itk_auto_load_submodules()
itk_end_wrap_module()
