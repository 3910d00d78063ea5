add_library(byway_library SHARED
  analyst.cpp
  analyst_studies.cpp
  builder.cpp
  live_oracle.cpp
  memory_table.cpp
  oracle.cpp
  place_list.cpp
  result_table.cpp
  setting.cpp
  supervised.cpp
  table_network.cpp
  vertex_index.cpp)
# The engine has an Oracle too, so this source must see it before the public one.
set_source_files_properties(live_oracle.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(byway_library PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
add_library(Byway::byway ALIAS byway_library)
target_link_libraries(byway_library PRIVATE byway_io)
target_compile_features(byway_library INTERFACE cxx_std_17)
target_link_options(byway_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

# SOVERSION follows the interface, which only grows, and not the release.
set_target_properties(byway_library PROPERTIES
  OUTPUT_NAME byway
  EXPORT_NAME byway
  VERSION 1.${PROJECT_VERSION}
  SOVERSION 1
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
