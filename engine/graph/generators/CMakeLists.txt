target_sources(byway_engine PRIVATE generate.cpp grid_family.cpp lower_bound_family.cpp road.cpp)

# Fused multiply-adds would round differently, and give another network for the same seed.
set_source_files_properties(road.cpp TARGET_DIRECTORY byway_engine PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
