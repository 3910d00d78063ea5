target_sources(byway_engine PRIVATE
  array.cpp
  array_set.cpp
  array_sink.cpp
  build.cpp
  catalog/catalog.cpp
  catalog/closed_set.cpp
  catalog/spatial_index.cpp
  catalog/stored_map.cpp
  catalog/stored_names.cpp
  catalog/write_catalog.cpp
  labels.cpp
  memory_store.cpp
  pieces.cpp
  routing/ports.cpp
  sparse_store.cpp
  stage_arrays.cpp)

add_subdirectory(roads)
