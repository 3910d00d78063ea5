add_library(byway_library SHARED builder.cpp oracle.cpp)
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
