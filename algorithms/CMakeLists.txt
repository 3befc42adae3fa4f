# libpulseward: the whole monitor, from samples to alarms, with no I/O, clock or globals.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB signal_types CONFIGURE_DEPENDS ../proto/*.c)
add_library(pw_algorithms STATIC ${sources} ${signal_types} ../support/error.c)
set_target_properties(pw_algorithms PROPERTIES OUTPUT_NAME pulseward)
target_include_directories(pw_algorithms PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
# The project itself uses no name that compat/ keeps.
target_compile_definitions(pw_algorithms PUBLIC $<BUILD_INTERFACE:PW_NO_COMPAT>)
target_link_libraries(pw_algorithms PUBLIC dep::kissfft m)
# GCC vectorises loops of unknown length only from -O3. No sum is reordered, so no result changes.
target_compile_options(pw_algorithms PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O3>)

# libpulseward.so.0 offers public/pulseward.h alone, and holds only what that needs.
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/public/exports.map)
add_library(pw_shared SHARED public/monitor.c)
target_include_directories(pw_shared INTERFACE public)
target_link_libraries(pw_shared PRIVATE pw_algorithms)
target_link_options(pw_shared PRIVATE LINKER:--version-script=${exports})
set_target_properties(pw_shared PROPERTIES OUTPUT_NAME pulseward VERSION ${PROJECT_VERSION}
                      SOVERSION 0 LINK_DEPENDS ${exports})
