pw_add_library(pw_gateway_linux LINKS pw_gateway_core pw_mqtt pw_serial pw_simulator pw_sources pw_spool
                                      dep::zlib)

add_executable(pulseward-gateway main.c)
target_link_libraries(pulseward-gateway PRIVATE pw_gateway_linux)
