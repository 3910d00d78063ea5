target_sources(byway PRIVATE critical.cpp matrix.cpp plot.cpp study_files.cpp)
