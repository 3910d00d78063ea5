byway_unit_test(live SOURCES live_test.cpp map_test.cpp random_feed.cpp)
