find_package(Eigen3 REQUIRED NO_MODULE)

prodrome_module(features Eigen3::Eigen prodrome_highway)
