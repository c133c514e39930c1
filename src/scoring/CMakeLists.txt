find_package(Eigen3 REQUIRED NO_MODULE)
prodrome_module(scoring Boost::headers Eigen3::Eigen)
