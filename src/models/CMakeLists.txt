pkg_check_modules(HWY_CONTRIB REQUIRED IMPORTED_TARGET GLOBAL libhwy-contrib)

prodrome_module(models prodrome_simd PkgConfig::HWY_CONTRIB)
