byway_unit_test(embedding SOURCES embedding_test.cpp)
