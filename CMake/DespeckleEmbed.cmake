# Compiles the weights files into a target. The build runs this same file as a script, to write them as C++.
if(CMAKE_SCRIPT_MODE_FILE)
  file(GLOB files "${FOLDER}/*.weights")
  set(arrays "")
  set(views "")
  foreach(file IN LISTS files)
    get_filename_component(name "${file}" NAME_WE)
    file(READ "${file}" digits HEX)
    # As numbers, since MSVC limits the length of a string.
    string(REGEX REPLACE "(................................)" "\\1\n" digits "${digits}")
    string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," numbers "${digits}")
    string(APPEND arrays "static const unsigned char ${name}[]{\n${numbers}};\n")
    string(APPEND views "{ reinterpret_cast<const char *>(${name}), sizeof ${name} },\n")
  endforeach()
  file(WRITE "${OUTPUT}" "#include \"despeckleWeightsFile.h\"\n${arrays}"
                         "std::vector<std::string_view> despeckle::BuiltInWeightsFiles() { return {\n${views}}; }\n")
  return()
endif()

function(despeckle_embed_weights target root)
  file(GLOB files CONFIGURE_DEPENDS "${root}/Modules/Weights/*.weights")
  set(script "${root}/CMake/DespeckleEmbed.cmake")
  set(source "${CMAKE_CURRENT_BINARY_DIR}/despeckleBuiltInWeights.cxx")
  add_custom_command(OUTPUT "${source}" DEPENDS ${files} "${script}" VERBATIM
                     COMMAND "${CMAKE_COMMAND}" "-DFOLDER=${root}/Modules/Weights" "-DOUTPUT=${source}" -P "${script}")
  target_sources(${target} PRIVATE "${source}")
endfunction()
