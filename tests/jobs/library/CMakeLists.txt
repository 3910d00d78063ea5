byway_unit_test(library SOURCES library_test.cpp LIBRARIES Byway::byway byway_io)
