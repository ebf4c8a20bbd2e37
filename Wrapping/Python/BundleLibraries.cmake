# Copies the libraries that the installed module needs into the wheel. They get new names, so that they neither stand
# in for another package's copies nor are replaced by them. The C and C++ runtimes stay the system's.
set(folder "${CMAKE_INSTALL_PREFIX}/despeckle/libraries")
file(GLOB module "${CMAKE_INSTALL_PREFIX}/despeckle/_core*.so")
file(GET_RUNTIME_DEPENDENCIES MODULES "${module}" RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^ld-linux" "^libjbig" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so")

foreach(library IN LISTS libraries)
  get_filename_component(name "${library}" NAME)
  list(APPEND renamings --replace-needed "${name}" "despeckle-${name}")
endforeach()

function(patch)
  execute_process(COMMAND "${patchelf}" ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

foreach(library IN LISTS libraries)
  get_filename_component(name "${library}" NAME)
  file(REAL_PATH "${library}" original)
  set(copy "${folder}/despeckle-${name}")
  file(COPY_FILE "${original}" "${copy}")
  patch(--set-soname "despeckle-${name}" "${copy}")
  patch(${renamings} "${copy}")
  # NoJbig.cxx says why.
  patch(--remove-needed libjbig.so.0 "${copy}")
  patch(--force-rpath --set-rpath "$ORIGIN" "${copy}")

  # Their licences ask to travel with them. Debian keeps each package's in a known place.
  string(REGEX REPLACE "^/usr" "*" pattern "${original}")
  execute_process(COMMAND dpkg-query --search "${pattern}" OUTPUT_VARIABLE owner ERROR_QUIET)
  if(owner MATCHES "^([^:]+):" AND EXISTS "/usr/share/doc/${CMAKE_MATCH_1}/copyright")
    file(COPY_FILE "/usr/share/doc/${CMAKE_MATCH_1}/copyright" "${folder}/${CMAKE_MATCH_1}.copyright")
  endif()
endforeach()
patch(${renamings} "${module}")
# The older kind of run path leaves Python's own in force, which in conda leads to the C++ runtime that others need.
patch(--force-rpath --set-rpath "$ORIGIN/libraries" "${module}")
