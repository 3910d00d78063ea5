find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
# A pybind11 from pip is not on CMake's path.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
  OUTPUT_VARIABLE pybind11_folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS ${pybind11_folder})

Python_add_library(byway_python MODULE WITH_SOABI EXCLUDE_FROM_ALL module.cpp)
target_include_directories(byway_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(byway_python PRIVATE Byway::byway pybind11::headers)
target_compile_definitions(byway_python PRIVATE BYWAY_VERSION="${PROJECT_VERSION}")
set_target_properties(byway_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH $ORIGIN/lib)

# The wheel's compiled files, which `cmake --install` leaves out unless it is asked for this component.
set(in_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS byway_python LIBRARY DESTINATION byway ${in_wheel})
install(PROGRAMS $<TARGET_FILE:byway_library> DESTINATION byway/lib
  RENAME $<TARGET_SONAME_FILE_NAME:byway_library> ${in_wheel})
if(TARGET byway_gis)
  install(TARGETS byway_gis LIBRARY DESTINATION byway/lib/byway ${in_wheel})
endif()
