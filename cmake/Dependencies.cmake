# Finding libraries, on Debian and in a conda environment alike.

# A conda compiler builds against an older C library than the system's, so it must take every
# library from its own environment.
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_prefix)
cmake_path(GET compiler_prefix PARENT_PATH compiler_prefix)
if(IS_DIRECTORY ${compiler_prefix}/conda-meta)
  list(APPEND CMAKE_PREFIX_PATH ${compiler_prefix})
  set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
  set(ENV{PKG_CONFIG_LIBDIR} ${compiler_prefix}/lib/pkgconfig:${compiler_prefix}/share/pkgconfig)
endif()

find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # From 12.2 on, <fmt/core.h> has fmt::format only on request.
  target_compile_definitions(fmt::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()

# prodrome_find(NAME MODULE) gives PkgConfig::NAME, also where MODULE has no usable .pc file.
function(prodrome_find name module)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(TARGET PkgConfig::${name})
    return()
  endif()
  find_library(PRODROME_${name}_LIBRARY ${module} REQUIRED)
  find_path(PRODROME_${name}_HEADERS ${module}.h REQUIRED)
  add_library(PkgConfig::${name} INTERFACE IMPORTED GLOBAL)
  target_link_libraries(PkgConfig::${name} INTERFACE ${PRODROME_${name}_LIBRARY})
  target_include_directories(PkgConfig::${name} INTERFACE ${PRODROME_${name}_HEADERS})
endfunction()

# prodrome_find_or_fetch(NAME LIBRARY lib URL url SHA256 hash SOURCES file...) sets NAME_LIBRARY to
# the system's library, or else to one that is built from its maker's release.
#
# Without a network, give PRODROME_NAME_SOURCE to CMake or in the environment: a copy of that
# archive, which is checked against the hash, or an unpacked folder, which is taken as it is.
function(prodrome_find_or_fetch name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LIBRARY;URL;SHA256" SOURCES)
  set(PRODROME_${name}_SOURCE "$ENV{PRODROME_${name}_SOURCE}" CACHE PATH
      "A local copy of ${arg_URL}, packed or not")
  set(source "${PRODROME_${name}_SOURCE}")
  if(NOT source)
    set(source "$ENV{PRODROME_${name}_SOURCE}")
  endif()
  if(NOT source)
    find_library(${name}_LIBRARY ${arg_LIBRARY})
    if(${name}_LIBRARY)
      return()
    endif()
    message(NOTICE "${name} is not installed, so it is built from ${arg_URL}. "
                   "Without a network, set PRODROME_${name}_SOURCE to a copy of that file.")
    set(source ${arg_URL})
  elseif(NOT EXISTS "${source}")
    message(FATAL_ERROR "PRODROME_${name}_SOURCE: there is no file or folder ${source}")
  endif()

  if(NOT IS_DIRECTORY "${source}")
    include(FetchContent)
    string(TOLOWER ${name} content)
    FetchContent_Declare(${content} URL "${source}" URL_HASH SHA256=${arg_SHA256}
                         DOWNLOAD_EXTRACT_TIMESTAMP OFF)
    FetchContent_MakeAvailable(${content})
    set(source ${${content}_SOURCE_DIR})
  endif()
  list(TRANSFORM arg_SOURCES PREPEND "${source}/")
  set(target fetched_${arg_LIBRARY})
  add_library(${target} STATIC ${arg_SOURCES})
  target_include_directories(${target} SYSTEM PUBLIC "${source}")
  target_compile_definitions(${target} PRIVATE _LARGEFILE64_SOURCE _LARGEFILE_SOURCE)
  target_compile_options(${target} PRIVATE -w)
  set(${name}_LIBRARY ${target} PARENT_SCOPE)
endfunction()

prodrome_find_or_fetch(
  EDFLIB LIBRARY edf URL https://www.teuniz.net/edflib/edflib_126.tar.gz
  SHA256 e9e37aa561fa094cb759b4da6d4741f0092d7851a375ee877c18f993150443a8 SOURCES edflib.c)
prodrome_find_or_fetch(
  LIBLINEAR LIBRARY linear
  URL https://www.csie.ntu.edu.tw/~cjlin/liblinear/oldfiles/liblinear-2.50.tar.gz
  SHA256 e5eeafe2159c41148b59304da2ba0ed12648e3d491ce2b9625058e174e96ca29
  SOURCES linear.cpp newton.cpp blas/daxpy.c blas/ddot.c blas/dnrm2.c blas/dscal.c)
