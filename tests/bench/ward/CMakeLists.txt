add_executable(bench-ward main.c load.c screen.c tape.c trunk.c)
target_link_libraries(bench-ward PRIVATE dep::jansson pw_http pw_algorithms pw_simulator pw_wire)

add_executable(bench-floor floor.c)
target_link_libraries(bench-floor PRIVATE pw_mqtt pw_wire)
