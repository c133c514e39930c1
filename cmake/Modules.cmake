# The dependencies that several modules share, and the function that declares a module.

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET GLOBAL libhwy)

# Highway compiles each kernel once per instruction set. SSSE3 and SSE4 machines take the portable
# version, which halves the time that the kernels take to build.
add_library(prodrome_highway INTERFACE)
target_link_libraries(prodrome_highway INTERFACE PkgConfig::HWY)
target_compile_definitions(prodrome_highway INTERFACE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)")

# prodrome_module(NAME [LIBRARY...]) compiles every source under src/NAME into libprodrome.
function(prodrome_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/${name}/*.cpp)
  add_library(prodrome_${name} OBJECT ${sources})
  target_include_directories(prodrome_${name} PRIVATE ${PROJECT_SOURCE_DIR}/include
                                                      ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(prodrome_${name} PRIVATE fmt::fmt ${ARGN})
  target_link_libraries(prodrome PRIVATE prodrome_${name})
endfunction()
