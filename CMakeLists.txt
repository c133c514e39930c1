cmake_minimum_required(VERSION 3.25)
project(prodrome VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Seizure-prediction experiments, from EEG to a scored table")

option(PRODROME_TESTS "Build the tests" ON)
option(PRODROME_WERROR "Treat compiler warnings as errors" OFF)
option(PRODROME_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(PRODROME_SANITIZE_THREADS "Build with the thread sanitizer" OFF)
option(PRODROME_FUZZ "Build the libFuzzer targets and nothing else (needs Clang)" OFF)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

# In dependency order: a module uses only those before it.
set(PRODROME_MODULES core simd formats dataset signal features models validation scoring report
                     pipeline)

add_library(prodrome SHARED)
target_include_directories(prodrome PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(prodrome PUBLIC cxx_std_20)
# The library calls its own copies of inline functions, not a program's unoptimised ones.
target_link_options(prodrome PRIVATE LINKER:-Bsymbolic-functions)
foreach(module IN LISTS PRODROME_MODULES)
  add_subdirectory(src/${module})
endforeach()

if(PRODROME_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()
add_subdirectory(apps)
add_subdirectory(benchmarks EXCLUDE_FROM_ALL)
include(cmake/Install.cmake)
if(PRODROME_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
