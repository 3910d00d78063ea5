byway_unit_test(separators SOURCES separators_test.cpp)
