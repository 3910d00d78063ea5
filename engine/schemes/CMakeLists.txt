# The registry: each name is a folder that defines byway::<name>::scheme(). The first is the default.
set(BYWAY_SCHEMES cells nets planar source tree connectivity)

target_sources(byway_engine PRIVATE label_set.cpp registry.cpp spot_check.cpp)

foreach(scheme IN LISTS BYWAY_SCHEMES)
  add_subdirectory(${scheme})
  string(APPEND registry "BYWAY_SCHEME(${scheme}) ")
endforeach()
set_source_files_properties(registry.cpp TARGET_DIRECTORY byway_engine
  PROPERTIES COMPILE_DEFINITIONS "BYWAY_SCHEMES=${registry}")
