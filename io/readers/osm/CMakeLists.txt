find_package(EXPAT REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/version.hpp REQUIRED)

target_sources(byway_io PRIVATE
  current_nodes.cpp
  current_turns.cpp
  current_ways.cpp
  osm.cpp
  osm_batch.cpp
  osm_driving.cpp
  osm_file.cpp
  osm_json.cpp
  osm_pbf.cpp
  osm_xml.cpp
  turn_paths.cpp)
target_include_directories(byway_io SYSTEM PRIVATE ${EXPAT_INCLUDE_DIRS} ${OSMIUM_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
target_link_libraries(byway_io PRIVATE ${EXPAT_LIBRARIES} ZLIB::ZLIB nlohmann_json::nlohmann_json)
