target_sources(byway_engine PRIVATE
  cell_search.cpp
  cell_tree.cpp)
