target_sources(byway_io PRIVATE
  arc_list.cpp
  car_profile.cpp
  car_speeds.cpp
  coordinates.cpp
  detect_format.cpp
  edge_assembly.cpp
  edge_columns.cpp
  edge_notes.cpp
  edge_row.cpp
  edge_table.cpp
  fields.cpp
  gis_network.cpp
  graphml.cpp
  graphml_file.cpp
  line_ends.cpp
  line_table.cpp
  map_details.cpp
  metis.cpp
  node_table.cpp
  numbered_formats.cpp
  passage.cpp
  positions.cpp
  read_network.cpp
  repeated_ids.cpp
  routingkit.cpp
  row_details.cpp
  row_filter.cpp
  split_table.cpp
  street_names.cpp
  text_index.cpp
  vector_file.cpp
  write_dimacs.cpp)
target_link_libraries(byway_io PRIVATE ZLIB::ZLIB)

add_subdirectory(ids)
add_subdirectory(osm)
