target_sources(byway_engine PRIVATE
  build.cpp
  hierarchy.cpp
  level_search.cpp
  net_arrays.cpp
  routing.cpp
  scales.cpp
  scheme.cpp
  sketch.cpp)
