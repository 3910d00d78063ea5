target_sources(byway_engine PRIVATE builder.cpp labels.cpp scheme.cpp)
