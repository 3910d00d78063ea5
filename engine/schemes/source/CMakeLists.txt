target_sources(byway_engine PRIVATE
  detours.cpp
  labels.cpp
  preservers.cpp
  routing.cpp
  scheme.cpp
  source_tree.cpp
  staircases.cpp
  subgraph.cpp)
