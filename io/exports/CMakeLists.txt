target_sources(byway_io PRIVATE
  feature_writer.cpp
  geojson.cpp
  map_canvas.cpp
  matrix_file.cpp
  pictures.cpp
  quoting.cpp
  ranking_file.cpp)
