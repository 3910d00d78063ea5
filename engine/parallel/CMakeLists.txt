target_sources(byway_engine PRIVATE
  cores.cpp
  first_fault.cpp
  groups.cpp
  growing_array.cpp
  halo.cpp
  interrupt.cpp
  launch.cpp
  memory_use.cpp
  parcel.cpp
  progress.cpp
  relayed_hash.cpp
  session.cpp
  stage.cpp
  team.cpp
  traffic.cpp
  workshop.cpp)
