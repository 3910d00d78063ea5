target_sources(byway_engine PRIVATE labels.cpp scheme.cpp)
