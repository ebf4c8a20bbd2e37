# Copy this file into ITK's Modules/Remote, and configure ITK with
#   -DModule_Despeckle=ON -DModule_Despeckle_GIT_REPOSITORY=<the URL or path of this repository>
set(Module_Despeckle_GIT_REPOSITORY "" CACHE STRING "Where to clone the Despeckle module from")
mark_as_advanced(Module_Despeckle_GIT_REPOSITORY)
if(Module_Despeckle AND NOT Module_Despeckle_GIT_REPOSITORY)
  message(FATAL_ERROR "Set Module_Despeckle_GIT_REPOSITORY to the URL or path of the Despeckle repository.")
endif()

# Level 3 and above call for dashboards on several platforms, and this module is tested on Linux alone.
itk_fetch_module(Despeckle
  "Filters that remove speckle from medical ultrasound."
  MODULE_COMPLIANCE_LEVEL 2
  GIT_REPOSITORY "${Module_Despeckle_GIT_REPOSITORY}"
  GIT_TAG main
)
