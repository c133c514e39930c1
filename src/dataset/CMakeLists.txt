find_package(Eigen3 REQUIRED NO_MODULE GLOBAL)

prodrome_module(dataset Eigen3::Eigen)
