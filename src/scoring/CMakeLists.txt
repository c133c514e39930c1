find_package(Boost REQUIRED GLOBAL)

prodrome_module(scoring Boost::headers)
