# `cpack` in the build folder makes these packages.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Pulseward project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The maintainer scripts of a component whose services run as `user`.
function(pw_package_services component user units)
    set(scripts "")
    foreach(script postinst prerm)
        configure_file(debian/${script}.in ${component}/${script} @ONLY)
        list(APPEND scripts ${CMAKE_CURRENT_BINARY_DIR}/${component}/${script})
    endforeach()
    set(CPACK_DEBIAN_${component}_PACKAGE_CONTROL_EXTRA ${scripts} PARENT_SCOPE)
    set(CPACK_DEBIAN_${component}_PACKAGE_DEPENDS "systemd-standalone-sysusers | systemd-sysusers"
        PARENT_SCOPE)
endfunction()

set(CPACK_DEBIAN_SERVER_PACKAGE_NAME pulseward-server)
set(CPACK_DEBIAN_SERVER_DESCRIPTION "The server, central station, demo and analysis of recordings.")
set(CPACK_DEBIAN_SERVER_PACKAGE_RECOMMENDS "mosquitto, postgresql, pulseward-gateway")
pw_package_services(SERVER pulseward "pulseward.service pulseward-broker.service")

set(CPACK_DEBIAN_GATEWAY_PACKAGE_NAME pulseward-gateway)
set(CPACK_DEBIAN_GATEWAY_DESCRIPTION "The program at the bedside.")
pw_package_services(GATEWAY pulseward-gateway pulseward-gateway.service)

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libpulseward-dev)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The whole monitor, as a shared and a static C library.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS libkissfft-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_PROVIDES libpulseward0)

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-pulseward)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "The whole monitor and a client of the server, for Python.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "python3 (>= 3.10), python3-cffi, python3-numpy")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS python3-pandas)

include(CPack)
