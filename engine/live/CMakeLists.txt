target_sources(byway_engine PRIVATE
  carry_rules.cpp
  dynamic_oracle.cpp
  live_labels.cpp
  map_basis.cpp
  map_oracle.cpp
  rebuild.cpp
  roads.cpp
  roads_to_network.cpp
  sketch.cpp
  vertex_ids.cpp)
