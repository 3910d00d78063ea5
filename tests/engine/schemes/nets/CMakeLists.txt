byway_unit_test(nets SOURCES answers_test.cpp structure_test.cpp)
