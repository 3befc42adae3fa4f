pw_add_library(pw_measuring LINKS pw_algorithms pw_simulator pw_support)
add_executable(measure-simulated main.c)
target_link_libraries(measure-simulated PRIVATE pw_measuring)
