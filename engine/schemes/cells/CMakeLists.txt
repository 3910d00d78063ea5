target_sources(byway_engine PRIVATE front.cpp scheme.cpp)

add_subdirectory(construction)
add_subdirectory(live)
add_subdirectory(query)
