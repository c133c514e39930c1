prodrome_find(MATIO matio)
prodrome_find(HDF5 hdf5)
pkg_check_modules(WORKBOOKS REQUIRED IMPORTED_TARGET GLOBAL libzip pugixml)

prodrome_module(formats ${EDFLIB_LIBRARY} PkgConfig::MATIO PkgConfig::HDF5 PkgConfig::WORKBOOKS
                PkgConfig::ICU prodrome_highway)
