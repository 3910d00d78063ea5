byway_unit_test(generators SOURCES generate_test.cpp)
