find_library(EDFLIB_LIBRARY edf REQUIRED)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET GLOBAL matio)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET GLOBAL hdf5)

prodrome_module(formats ${EDFLIB_LIBRARY} PkgConfig::MATIO PkgConfig::HDF5 prodrome_highway)
