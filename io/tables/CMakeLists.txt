target_sources(byway_io PRIVATE table_layout.cpp table_reader.cpp)
