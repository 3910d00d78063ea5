target_sources(byway_engine PRIVATE
  block.cpp
  builder.cpp
  estimate.cpp
  packed_distances.cpp
  part_arcs.cpp
  plan.cpp
  row_packer.cpp
  way_down.cpp
  way_up.cpp
  write_arrays.cpp)
