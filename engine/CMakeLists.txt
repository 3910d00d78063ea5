add_library(byway_engine STATIC core/hash.cpp)
target_include_directories(byway_engine SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(byway_engine PUBLIC byway_kernels fmt::fmt TBB::tbb MPI::MPI_CXX Threads::Threads
                                   PRIVATE ${XXHASH_LIBRARY})

foreach(folder IN ITEMS parallel graph separators labels schemes live studies)
  add_subdirectory(${folder})
endforeach()
byway_unite_by_folder(byway_engine)
