target_sources(byway_io PRIVATE
  access_file.cpp
  column_file.cpp
  feature_writer.cpp
  geojson.cpp
  map_canvas.cpp
  matrix_file.cpp
  pictures.cpp
  quoting.cpp
  ranking_file.cpp
  study_file.cpp)
