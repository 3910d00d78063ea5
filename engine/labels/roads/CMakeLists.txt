target_sources(byway_engine PRIVATE
  fold/contraction.cpp
  fold/folded_network.cpp
  fold/placement.cpp
  fold/turn_states.cpp
  query/changes.cpp
  query/folded_labels.cpp
  query/road_decoder.cpp
  query/road_search.cpp
  query/road_tables.cpp
  query/road_view.cpp
  query/trip_end.cpp)
