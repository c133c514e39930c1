pkg_check_modules(HWY_CONTRIB REQUIRED IMPORTED_TARGET GLOBAL libhwy-contrib)
find_package(Eigen3 REQUIRED NO_MODULE)
find_library(PRODROME_dnnl_LIBRARY dnnl REQUIRED)

# gomp is the OpenMP runtime that oneDNN was built with; see one_thread.hpp.
prodrome_module(models prodrome_highway PkgConfig::HWY_CONTRIB Eigen3::Eigen
                ${PRODROME_dnnl_LIBRARY} ${LIBLINEAR_LIBRARY} gomp)
# A forecast standardises all its rows again at each seizure, and -O2 leaves those loops scalar.
set_property(SOURCE scaler.cpp APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
