target_sources(byway_engine PRIVATE
  build.cpp
  edge_search.cpp
  hierarchy.cpp
  level_search.cpp
  net_arrays.cpp
  routing.cpp
  scales.cpp
  scheme.cpp
  sketch.cpp
  zones.cpp)
