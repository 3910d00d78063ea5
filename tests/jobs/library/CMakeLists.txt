byway_unit_test(library SOURCES analyst_test.cpp library_test.cpp LIBRARIES Byway::byway byway_io)
