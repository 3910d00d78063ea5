target_sources(byway_engine PRIVATE
  links.cpp
  open_graph.cpp
  origin_tree.cpp
  own_detours.cpp
  route_closer.cpp
  stretches.cpp)
