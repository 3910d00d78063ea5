target_sources(byway_engine PRIVATE
  dynamic_oracle.cpp
  live_labels.cpp
  rebuild.cpp
  roads.cpp
  roads_to_network.cpp
  sketch.cpp
  vertex_ids.cpp)
