target_sources(byway_io PRIVATE id_list.cpp numeric_ids.cpp text_ids.cpp)
