target_sources(byway_io PRIVATE
  block_sums.cpp
  checkpoint_archive.cpp
  checkpoint_folder.cpp
  checkpoint_log.cpp
  file_format.cpp
  file_index.cpp
  hdf5.cpp
  label_file.cpp
  label_writer.cpp
  page_cache.cpp
  parts.cpp
  save_labels.cpp
  write_batcher.cpp)
target_link_libraries(byway_io PUBLIC HDF5::HDF5)
