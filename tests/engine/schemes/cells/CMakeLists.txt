byway_unit_test(cells SOURCES cells_test.cpp many_places_test.cpp)
