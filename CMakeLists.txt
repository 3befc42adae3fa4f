cmake_minimum_required(VERSION 3.20)
project(pulseward VERSION 0.2.0 DESCRIPTION "An open multi-bed patient monitor" LANGUAGES C)

option(PULSEWARD_TESTS "Build the unit tests and the measuring programs" OFF)
option(PULSEWARD_WERROR "Treat warnings as errors" OFF)
set(PULSEWARD_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(CompilerOptions)
include(Dependencies)
include(Targets)

add_subdirectory(algorithms)
add_subdirectory(support)
add_subdirectory(proto)
add_subdirectory(gateway)
add_subdirectory(server)
add_subdirectory(python)
add_subdirectory(deploy)

if(PULSEWARD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
