# libFuzzer targets; they need Clang 16 and its runtime (libclang-rt-16-dev).
# Configure with -DBYWAY_SANITIZE=address,undefined, then for example:
#   tests/fuzz/graph_fuzzer -dict=../tests/fuzz/formats.dict -max_len=512 -max_total_time=60 FOLDER_FOR_THE_CORPUS
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang: set CMAKE_CXX_COMPILER")
endif()

target_compile_options(byway_io PRIVATE -fsanitize=fuzzer-no-link)
target_link_options(byway_io INTERFACE -fsanitize=fuzzer-no-link)

function(byway_fuzzer name)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE byway_io ${ARGN})
endfunction()

byway_fuzzer(graph)
byway_fuzzer(text)
byway_fuzzer(lists)
