file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(pulseward ${sources})
target_link_libraries(pulseward PRIVATE
    pw_analyze
    pw_api
    pw_demo
    pw_export
    pw_algorithms
    pw_support
    pw_ward_service)
