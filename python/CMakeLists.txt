# The Python package. It is laid out in this folder of the build, where pip can make a wheel of it.
# Building it takes no Python: cffi reads the headers and opens the shared object at import.
set(package ${CMAKE_CURRENT_BINARY_DIR}/pulseward)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map)

# libpulseward and the command's readers of recordings, so that a wheel needs no other Pulseward.
add_library(pw_python MODULE native/recording.c native/tables.c ../algorithms/public/monitor.c)
target_link_libraries(pw_python PRIVATE pw_analyze)
target_link_options(pw_python PRIVATE LINKER:--version-script=${exports} LINKER:--no-undefined)
set_target_properties(pw_python PROPERTIES PREFIX "" OUTPUT_NAME libpulseward-python
                      LIBRARY_OUTPUT_DIRECTORY ${package} LINK_DEPENDS ${exports})

file(GLOB modules CONFIGURE_DEPENDS pulseward/*.py pulseward/py.typed)
set(files ${modules} native/native.h ../algorithms/public/pulseward.h)
file(MAKE_DIRECTORY ${package})
foreach(file IN LISTS files)
    configure_file(${file} ${package}/ COPYONLY)
endforeach()
configure_file(setup.py . COPYONLY)
configure_file(pyproject.toml.in pyproject.toml @ONLY)

set(destination lib/python3/dist-packages/pulseward)
install(TARGETS pw_python DESTINATION ${destination} COMPONENT python)
install(FILES ${files} DESTINATION ${destination} COMPONENT python)
install(FILES examples/gateway.py ../proto/wire/pulseward.proto COMPONENT python
        DESTINATION share/doc/python3-pulseward/examples)
