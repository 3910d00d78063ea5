target_sources(byway_io PRIVATE
  cell_rules.cpp
  column_roles.cpp
  file_kind.cpp
  shape.cpp
  table.cpp
  table_header.cpp
  table_layout.cpp
  table_reader.cpp
  tntp.cpp)
