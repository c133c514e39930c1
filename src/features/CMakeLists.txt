find_package(Eigen3 REQUIRED NO_MODULE)
pkg_check_modules(HWY_CONTRIB REQUIRED IMPORTED_TARGET GLOBAL libhwy-contrib)

prodrome_module(features Eigen3::Eigen PkgConfig::HWY_CONTRIB prodrome_simd)
