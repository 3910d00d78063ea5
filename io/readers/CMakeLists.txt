find_package(EXPAT REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/version.hpp REQUIRED)

target_sources(byway_io PRIVATE
  arc_list.cpp
  car_profile.cpp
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
  id_index.cpp
  line_table.cpp
  metis.cpp
  node_table.cpp
  numbered_formats.cpp
  osm.cpp
  osm_file.cpp
  passage.cpp
  read_network.cpp
  routingkit.cpp
  row_filter.cpp
  write_dimacs.cpp)
target_include_directories(byway_io SYSTEM PRIVATE ${EXPAT_INCLUDE_DIRS} ${OSMIUM_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
target_link_libraries(byway_io PRIVATE ${EXPAT_LIBRARIES} ZLIB::ZLIB)
