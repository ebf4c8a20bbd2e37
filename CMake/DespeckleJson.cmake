# Provides the module Json, with the installed nlohmann-json, or else a pinned release.
find_package(nlohmann_json 3.9 CONFIG QUIET)
if(NOT TARGET nlohmann_json::nlohmann_json)
  include(FetchContent)
  FetchContent_Declare(json URL https://github.com/nlohmann/json/releases/download/v3.11.3/json.tar.xz
                       URL_HASH SHA256=d6c65aca6b1ed68e7a182f4757257b107ae403032760ed6ef121c9d55e81757d)
  set(JSON_SystemInclude ON)
  FetchContent_MakeAvailable(json)
endif()
despeckle_add_module(Json USES Pipeline Metrics Disk)
target_link_libraries(DespeckleJson PUBLIC nlohmann_json::nlohmann_json)
despeckle_compile_quickly(DespeckleJson)
