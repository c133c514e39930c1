# Everything that building and testing need, from conda-forge and without root. See docs/install.md.
# EDFlib and LIBLINEAR are not there, so CMake fetches and builds them.
name: prodrome
channels:
  - conda-forge
  - nodefaults
dependencies:
  - binutils
  - c-compiler
  - ccache
  - cli11
  - cmake >=3.25
  - cxx-compiler
  - eigen
  - fftw
  - fmt
  - gtest
  - hdf5
  - icu
  - libboost-headers
  - libhwy
  - libmatio
  - libsvm
  - libzip
  - ninja
  - nlohmann_json
  - onednn * omp*
  - pip
  - pkg-config
  - pugixml
  # Only for `pip install`: the programs and their tests need no Python.
  - python >=3.10
  - rapidcheck
  # Older ones carry a copy of fmt that clashes with the one above.
  - spdlog >=1.12
  # So that the programs also run on a cluster's older nodes.
  - sysroot_linux-64 2.28.*
  - tbb-devel
  - xxhash
  - zlib
