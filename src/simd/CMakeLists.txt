pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3f)

prodrome_module(simd PkgConfig::FFTW prodrome_highway)
