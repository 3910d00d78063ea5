add_executable(byway
  build.cpp
  build_forecast.cpp
  build_report.cpp
  console.cpp
  export.cpp
  generate.cpp
  help.cpp
  last_words.cpp
  main.cpp
  openmp_binding.cpp
  query.cpp
  run_job.cpp
  shared_closures.cpp
  subgraph.cpp
  verify.cpp)
target_link_libraries(byway PRIVATE byway_io CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(byway PRIVATE BYWAY_VERSION="${PROJECT_VERSION}")
if(NOT BYWAY_SANITIZE)
  target_sources(byway PRIVATE allocator.cpp)
  set_source_files_properties(allocator.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
set_target_properties(byway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# These two run once and are slow to optimize. They are linked last, or their copies of shared templates, such as those
# of std::string, would be the ones that the whole program runs.
add_library(byway_unoptimized STATIC command_line.cpp info.cpp)
target_link_libraries(byway_unoptimized PRIVATE byway_io CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(byway_unoptimized PRIVATE BYWAY_VERSION="${PROJECT_VERSION}")
set_source_files_properties(command_line.cpp info.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(byway PRIVATE byway_engine byway_unoptimized)

add_subdirectory(live)
add_subdirectory(studies)
byway_unite_by_folder(byway)
