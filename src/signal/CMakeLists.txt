pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET GLOBAL fftw3f)

prodrome_module(signal PkgConfig::FFTW prodrome_simd)
