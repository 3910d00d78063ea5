target_sources(byway_engine PRIVATE
  coarsening/cluster_store.cpp
  coarsening/clustering.cpp
  coarsening/matching.cpp
  coarsening/spread_graph.cpp
  dissection.cpp
  flow_cut.cpp
  subgraph.cpp
  survey.cpp
  top/coarse_cut.cpp
  top/corridor.cpp
  top/piece.cpp
  top/round.cpp
  top/top_tree.cpp)
