# What scripts/benchmark needs. None of it is built by default.

add_library(models_bridge MODULE models_bridge.cpp)
target_include_directories(models_bridge PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(models_bridge PRIVATE prodrome)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(kernel_benchmarks kernels.cpp floor.cpp)
  target_include_directories(kernel_benchmarks PRIVATE . ${PROJECT_SOURCE_DIR}/src
                                                       ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(kernel_benchmarks PRIVATE prodrome prodrome_highway benchmark::benchmark)
  set_target_properties(kernel_benchmarks PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                     ${PROJECT_BINARY_DIR}/benchmarks)
endif()
