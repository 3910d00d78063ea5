find_package(BZip2 REQUIRED)
find_path(ISAL_INCLUDE_DIR isa-l/igzip_lib.h REQUIRED)
find_library(ISAL_LIBRARY isal REQUIRED)

target_sources(byway_io PRIVATE
  byte_source.cpp
  decimal.cpp
  line_ranges.cpp
  line_reader.cpp
  record_places.cpp
  shared_file.cpp
  split_text.cpp
  text_blocks.cpp
  words.cpp)
target_include_directories(byway_io SYSTEM PRIVATE ${BZIP2_INCLUDE_DIRS} ${ISAL_INCLUDE_DIR})
target_link_libraries(byway_io PRIVATE ${BZIP2_LIBRARIES} ${ISAL_LIBRARY})
