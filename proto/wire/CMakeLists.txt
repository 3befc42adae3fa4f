find_program(PROTOC_C protoc-c REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/pulseward.pb-c)
add_custom_command(
    OUTPUT ${generated}.c ${generated}.h
    COMMAND ${PROTOC_C} --proto_path=${CMAKE_CURRENT_SOURCE_DIR}
            --c_out=${CMAKE_CURRENT_BINARY_DIR} pulseward.proto
    DEPENDS pulseward.proto
    VERBATIM)
set_source_files_properties(${generated}.c PROPERTIES COMPILE_OPTIONS -w)

pw_add_library(pw_wire LINKS pw_pack pw_algorithms pw_support dep::protobuf_c)
target_sources(pw_wire PRIVATE ${generated}.c)
target_include_directories(pw_wire SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
