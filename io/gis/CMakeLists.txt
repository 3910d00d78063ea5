include(GNUInstallDirs)
option(BYWAY_GIS "Build the plug-in that reads GIS files, if GDAL is found" ON)

set(plugin_name byway-gis.so)
set(plugin_folder ${CMAKE_INSTALL_LIBDIR}/byway)
file(RELATIVE_PATH from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/byway/${plugin_name})

target_sources(byway_io PRIVATE depth_raster.cpp layer_table.cpp plugin.cpp)
target_link_libraries(byway_io PRIVATE ${CMAKE_DL_LIBS})
set_property(SOURCE plugin.cpp TARGET_DIRECTORY byway_io PROPERTY COMPILE_DEFINITIONS
  BYWAY_GIS_FROM_PROGRAM="${from_program}"
  BYWAY_GIS_FROM_LIBRARY="byway/${plugin_name}"
  BYWAY_BUILD_FOLDER="${PROJECT_BINARY_DIR}")
set_property(SOURCE plugin.cpp TARGET_DIRECTORY byway_io PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)

if(BYWAY_GIS)
  find_package(GDAL 3.3)
endif()
if(NOT BYWAY_GIS OR NOT GDAL_FOUND)
  message(STATUS "Without GDAL, the plug-in that reads GIS files is left out")
  return()
endif()

add_library(byway_gis MODULE gdal_package.cpp gdal_plugin.cpp gdal_raster.cpp)
target_link_libraries(byway_gis PRIVATE fmt::fmt)
target_include_directories(byway_gis PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(byway_gis PRIVATE GDAL::GDAL)
set_target_properties(byway_gis PROPERTIES
  PREFIX ""
  OUTPUT_NAME byway-gis
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH_USE_LINK_PATH ON)
add_dependencies(byway_io byway_gis)
install(TARGETS byway_gis LIBRARY DESTINATION ${plugin_folder})
