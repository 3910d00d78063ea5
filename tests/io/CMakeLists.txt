byway_unit_test(store SOURCES damage_test.cpp store_test.cpp ../fuzz_labels/specimens.cpp LIBRARIES byway_io)

add_subdirectory(slices)
