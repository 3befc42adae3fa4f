# The firmware for Arm's MPS2 board with the AN386 image (Cortex-M4F), which QEMU emulates.
cmake_minimum_required(VERSION 3.20)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(pulseward_firmware LANGUAGES C)

get_filename_component(root ${PROJECT_SOURCE_DIR}/../../.. ABSOLUTE)
set(processor -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16)
add_compile_options(${processor} -std=c11 -O2 -g -Wall -Wextra -Wconversion -Werror
                    -ffp-contract=off -fno-math-errno -ffunction-sections -fdata-sections)
include_directories(${root})

file(GLOB sources CONFIGURE_DEPENDS ${root}/gateway/core/*.c ${root}/gateway/simulator/*.c
     ${root}/gateway/mcu/*.c ${root}/proto/*.c ${root}/proto/pack/*.c ${root}/proto/serial/*.c)
add_library(portable STATIC ${sources} ${root}/algorithms/oximetry/curve.c
            ${root}/algorithms/cuff/cyanosis.c ${root}/algorithms/cuff/unclamp.c)

# No system calls are linked, so an image that used the heap would not link; nor one too large.
function(add_image name flash ram)
    add_executable(${name}.elf ${name}_board.c hardware.c main.c startup.c)
    target_link_libraries(${name}.elf PRIVATE portable m)
    target_link_options(${name}.elf PRIVATE ${processor} -nostartfiles --specs=nano.specs
                        LINKER:--defsym=flash_bytes=${flash},--defsym=ram_bytes=${ram}
                        LINKER:--gc-sections,--print-memory-usage -T${PROJECT_SOURCE_DIR}/mps2.ld)
    set_target_properties(${name}.elf PROPERTIES LINK_DEPENDS ${PROJECT_SOURCE_DIR}/mps2.ld)
endfunction()

add_image(bare 128K 64K)
add_image(simulated 1M 1M)
