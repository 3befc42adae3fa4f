# Every library comes from the system, as the target dep::NAME. deploy/packages/ lists the packages.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

function(pw_require_module name module)
    pkg_check_modules(${name} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${module})
    add_library(dep::${name} ALIAS PkgConfig::${name})
endfunction()

# For libraries that ship no pkg-config file.
function(pw_require_libraries name)
    add_library(dep::${name} INTERFACE IMPORTED GLOBAL)
    foreach(library IN LISTS ARGN)
        find_library(${library}_LIBRARY ${library} REQUIRED)
        target_link_libraries(dep::${name} INTERFACE ${${library}_LIBRARY})
    endforeach()
endfunction()

pw_require_module(argon2 libargon2)
pw_require_module(curl libcurl)
pw_require_module(inih inih)
pw_require_module(jansson jansson)
pw_require_module(kissfft kissfft-float)
pw_require_module(pq libpq)
pw_require_module(protobuf_c libprotobuf-c)
pw_require_module(sqlite sqlite3)
pw_require_module(uv libuv)
pw_require_module(zlib zlib)
pw_require_libraries(edf edf)
pw_require_libraries(http_parser http_parser)
pw_require_libraries(mbedtls mbedtls mbedx509 mbedcrypto)
pw_require_libraries(paho paho-mqtt3as)
pw_require_libraries(wslay wslay)
