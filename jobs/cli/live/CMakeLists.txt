target_sources(byway PRIVATE live.cpp saver.cpp)
