target_sources(byway_engine PRIVATE
  cells_labels.cpp
  clear_way.cpp
  cliques.cpp
  closure_sieve.cpp
  decoder.cpp
  detour.cpp
  obstacle_list.cpp
  overlay.cpp
  potentials.cpp
  repair.cpp
  search.cpp
  trace.cpp
  unpack.cpp
  view.cpp)
