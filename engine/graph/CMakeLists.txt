target_sources(byway_engine PRIVATE
  broadcast_network.cpp
  closures.cpp
  dijkstra.cpp
  forest.cpp
  geometry.cpp
  graph.cpp
  names.cpp
  network.cpp)

add_subdirectory(embedding)
add_subdirectory(generators)
