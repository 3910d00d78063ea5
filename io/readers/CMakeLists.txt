target_sources(byway_io PRIVATE
  arc_list.cpp
  car_profile.cpp
  coordinates.cpp
  detect_format.cpp
  edge_columns.cpp
  edge_table.cpp
  fields.cpp
  id_index.cpp
  metis.cpp
  numbered_formats.cpp
  read_network.cpp
  routingkit.cpp
  vector_file.cpp
  write_dimacs.cpp)
target_link_libraries(byway_io PRIVATE ZLIB::ZLIB)

add_subdirectory(ids)
add_subdirectory(osm)
