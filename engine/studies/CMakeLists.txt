target_sources(byway_engine PRIVATE
  access.cpp
  areas.cpp
  critical.cpp
  isochrones.cpp
  line_matching.cpp
  regions.cpp
  road_finder.cpp
  road_lines.cpp
  roads.cpp
  scraps.cpp
  snapping.cpp
  streets.cpp
  study.cpp
  study_run.cpp
  table.cpp
  threads.cpp
  vertex_snapping.cpp)
add_subdirectory(ranking)

# Only this file of the engine has OpenMP directives.
set_source_files_properties(threads.cpp TARGET_DIRECTORY byway_engine PROPERTIES COMPILE_OPTIONS "${OpenMP_CXX_FLAGS}")
target_link_libraries(byway_engine PRIVATE ${OpenMP_CXX_LIBRARIES})
