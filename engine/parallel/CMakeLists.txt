target_sources(byway_engine PRIVATE
  cores.cpp
  interrupt.cpp
  launch.cpp
  memory_use.cpp
  parcel.cpp
  progress.cpp
  session.cpp
  stage.cpp
  team.cpp
  traffic.cpp
  workshop.cpp)
