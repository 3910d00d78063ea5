find_path(LEMON_HEADER_DIR lemon/planarity.h REQUIRED)
find_library(LEMON_LIBRARY_FILE lemon REQUIRED)

# LEMON's planarity.h does not compile as C++20.
add_library(byway_planarity OBJECT planarity.cpp)
set_target_properties(byway_planarity PROPERTIES CXX_STANDARD 17)
target_include_directories(byway_planarity PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(byway_planarity SYSTEM PRIVATE ${LEMON_HEADER_DIR})

target_sources(byway_engine PRIVATE embedding.cpp $<TARGET_OBJECTS:byway_planarity>)
target_link_libraries(byway_engine PRIVATE ${LEMON_LIBRARY_FILE})
