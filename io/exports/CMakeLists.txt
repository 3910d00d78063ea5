target_sources(byway_io PRIVATE
  closed_roads.cpp
  access_file.cpp
  access_picture.cpp
  column_file.cpp
  feature_writer.cpp
  geojson.cpp
  loss_curve.cpp
  map_canvas.cpp
  map_layers.cpp
  matrix_file.cpp
  pictures.cpp
  quoting.cpp
  ranking_file.cpp
  result_file.cpp
  study_file.cpp
  svg.cpp)
