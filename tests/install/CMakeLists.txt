# Another project that uses an installed Prodrome. install_test.sh builds it.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

find_package(prodrome 0.1 REQUIRED)
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE prodrome::prodrome)
