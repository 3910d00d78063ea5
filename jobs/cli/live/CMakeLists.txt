target_sources(byway PRIVATE interpreter.cpp live.cpp saver.cpp)
