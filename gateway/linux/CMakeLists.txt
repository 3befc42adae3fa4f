pw_add_library(pw_gateway_linux LINKS pw_gateway_core pw_mqtt pw_serial pw_simulator pw_sources pw_spool
                                      pw_devices pw_relay dep::zlib)

add_executable(pulseward-gateway main.c)
target_link_libraries(pulseward-gateway PRIVATE pw_gateway_linux)
