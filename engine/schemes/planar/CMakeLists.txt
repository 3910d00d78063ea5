target_sources(byway_engine PRIVATE
  build.cpp
  covers.cpp
  decomposition.cpp
  failure_free.cpp
  fault_label.cpp
  label_reader.cpp
  planner.cpp
  region_graph.cpp
  router.cpp
  routing_trees.cpp
  safety.cpp
  scheme.cpp
  sketch.cpp
  spanning_trees.cpp
  tolerances.cpp)
