find_library(EDFLIB_LIBRARY edf REQUIRED)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET GLOBAL matio)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET GLOBAL hdf5)

prodrome_module(formats ${EDFLIB_LIBRARY} PkgConfig::MATIO PkgConfig::HDF5)
# The sample decoding loops are left to the compiler to vectorise.
set_source_files_properties(edf.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
