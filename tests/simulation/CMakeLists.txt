pw_add_library(pw_simulation LINKS pw_ward)

add_executable(simulate-ward main.c)
target_link_libraries(simulate-ward PRIVATE pw_simulation)
