target_sources(byway_engine PRIVATE
  arc_rows.cpp
  closures.cpp
  copy_details.cpp
  dijkstra.cpp
  driving_rules.cpp
  driving.cpp
  forest.cpp
  geometry.cpp
  graph.cpp
  names.cpp
  network.cpp
  network_slice.cpp)

add_subdirectory(embedding)
add_subdirectory(generators)
