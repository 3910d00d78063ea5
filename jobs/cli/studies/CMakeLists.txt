target_sources(byway PRIVATE access.cpp critical.cpp matrix.cpp plot.cpp study.cpp study_files.cpp)
