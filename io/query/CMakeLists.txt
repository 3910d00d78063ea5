target_sources(byway_io PRIVATE
  answerer.cpp
  closure_file.cpp
  endpoint_tables.cpp
  endpoints.cpp
  polygon_file.cpp
  query_batches.cpp
  terms.cpp)
target_link_libraries(byway_io PRIVATE OpenMP::OpenMP_CXX nlohmann_json::nlohmann_json)
