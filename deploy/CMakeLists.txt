# What `cmake --install` installs, by component, and the Debian package made of each.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Installs a program with its manual page, shell completion, system user and systemd units.
function(pw_install_program program component)
    set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1)
    add_custom_command(
        OUTPUT ${page}.gz
        COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/man/make-page
                ${CMAKE_CURRENT_SOURCE_DIR}/man/${program}.1.in ${page}.gz
                ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:${program}>
        DEPENDS ${program} man/make-page man/${program}.1.in
        VERBATIM)
    add_custom_target(${program}-manual ALL DEPENDS ${page}.gz)

    install(TARGETS ${program} COMPONENT ${component})
    install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
    install(FILES completion.bash RENAME ${program}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
    install(FILES systemd/${program}.sysusers RENAME ${program}.conf
            DESTINATION lib/sysusers.d COMPONENT ${component})
    foreach(unit IN LISTS ARGN)
        install(FILES systemd/${unit}.service DESTINATION lib/systemd/system COMPONENT ${component})
        install(FILES systemd/hardening.conf
                DESTINATION lib/systemd/system/${unit}.service.d COMPONENT ${component})
    endforeach()
endfunction()

pw_install_program(pulseward server pulseward pulseward-broker)
pw_install_program(pulseward-gateway gateway pulseward-gateway)

# The samples are the templates that `pulseward init` and `gateway enroll` fill, so both are true.
function(pw_install_sample name component)
    set(database "dbname=pulseward")
    set(broker "monitor.example:8883")
    set(listen "0.0.0.0:8443")
    set(id "gw-1")
    set(ward "east")
    set(source "[source]\nkind = simulator")
    configure_file(config/${name}.in ${name})
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name} COMPONENT ${component}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/pulseward-${component}/examples)
endfunction()

pw_install_sample(pulseward.conf server)
pw_install_sample(gateway.conf gateway)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ COMPONENT server
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/pulseward-server)

# libpulseward. Its headers keep their paths, below include/pulseward.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Pulseward)
configure_package_config_file(library/PulsewardConfig.cmake.in PulsewardConfig.cmake
                              INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(PulsewardConfigVersion.cmake COMPATIBILITY SameMajorVersion)
file(RELATIVE_PATH up_to_prefix /${CMAKE_INSTALL_LIBDIR}/pkgconfig /)
configure_file(library/pulseward.pc.in pulseward.pc @ONLY)

install(TARGETS pw_algorithms COMPONENT library)
install(TARGETS pw_shared LIBRARY COMPONENT library NAMELINK_SKIP)
install(FILES library/libpulseward.ld RENAME libpulseward.so COMPONENT library
        DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES ${PROJECT_SOURCE_DIR}/algorithms/public/pulseward.h TYPE INCLUDE COMPONENT library)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/algorithms COMPONENT library
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pulseward FILES_MATCHING PATTERN *.h PATTERN *.def
        PATTERN public EXCLUDE)
set(compat ${PROJECT_SOURCE_DIR}/algorithms/compat)
install(FILES ${compat}/impostor.h ${compat}/swing.h ${compat}/witness.h COMPONENT library
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pulseward/algorithms/ecg)
file(GLOB signal_types ${PROJECT_SOURCE_DIR}/proto/*.h ${PROJECT_SOURCE_DIR}/proto/*.def)
install(FILES ${signal_types} COMPONENT library
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pulseward/proto)
install(FILES ${PROJECT_SOURCE_DIR}/support/error.h ${PROJECT_SOURCE_DIR}/support/macros.h
        COMPONENT library DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pulseward/support)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pulseward.pc COMPONENT library
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/PulsewardConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/PulsewardConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)
install(DIRECTORY library/example COMPONENT library
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/libpulseward-dev)

# Built here too, so that it is checked with the rest.
add_executable(library-example library/example/oximeter.c)
target_link_libraries(library-example PRIVATE pw_algorithms)
set_target_properties(library-example PROPERTIES RUNTIME_OUTPUT_DIRECTORY .)

add_executable(library-monitor-example library/example/monitor.c)
target_link_libraries(library-monitor-example PRIVATE pw_shared)
set_target_properties(library-monitor-example PROPERTIES RUNTIME_OUTPUT_DIRECTORY .)

set(page ${CMAKE_CURRENT_BINARY_DIR}/libpulseward.3.gz)
add_custom_command(
    OUTPUT ${page}
    COMMAND man/make-library-page ${PROJECT_SOURCE_DIR}/algorithms/public/pulseward.h
            library/example/monitor.c ${page}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    DEPENDS man/make-library-page man/libpulseward.3.in library/example/monitor.c
            ${PROJECT_SOURCE_DIR}/algorithms/public/pulseward.h
    VERBATIM)
add_custom_target(libpulseward-manual ALL DEPENDS ${page})
install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man3 COMPONENT library)

include(debian/Packages.cmake)
