byway_unit_test(engine SOURCES
  graph/network_test.cpp
  labels/stores_test.cpp
  parallel/sharing_test.cpp
  schemes/verify_test.cpp)
byway_unit_test(roads SOURCES labels/roads/roads_test.cpp)
