cmake_minimum_required(VERSION 3.20)
project(oximeter C)

find_package(Pulseward REQUIRED)
add_executable(oximeter oximeter.c)
target_link_libraries(oximeter PRIVATE Pulseward::pulseward)

add_executable(monitor monitor.c)
target_link_libraries(monitor PRIVATE Pulseward::shared)
