cmake_minimum_required(VERSION 3.13)
project(drop C)
find_package(hkappa REQUIRED)
add_executable(drop drop.c)
target_link_libraries(drop hkappa::hkappa m) # or hkappa::static
