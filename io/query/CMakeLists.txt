target_sources(byway_io PRIVATE
  answerer.cpp
  closure_file.cpp
  closure_reader.cpp
  closure_table.cpp
  depth_rule.cpp
  endpoints.cpp
  live_interpreter.cpp
  place_file.cpp
  place_finder.cpp
  query_batches.cpp
  query_table.cpp
  scenario_file.cpp
  scenario_spool.cpp
  shape_closer.cpp
  shape_file.cpp
  terms.cpp
  tntp_trips.cpp
  trip_file.cpp
  unknown_ids.cpp
  word_table.cpp)
target_link_libraries(byway_io PRIVATE OpenMP::OpenMP_CXX nlohmann_json::nlohmann_json)
