prodrome_find(MATIO matio)
prodrome_find(HDF5 hdf5)

prodrome_module(formats ${EDFLIB_LIBRARY} PkgConfig::MATIO PkgConfig::HDF5 prodrome_highway)
