"""A port of the firmware that was written against a release builds with the current core."""

import shutil

from harness import BUILD, ROOT
from release.declarations import includes, layout_checks, name_checks, read_headers
from release.releases import run

BOARD, CORE = "gateway/core/board.h", "gateway/core/core.h"
PORT = "gateway/mcu/mps2"
CROSS_COMPILER = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard",
                  "-mfpu=fpv4-sp-d16", "-std=c11", "-O1", "-Wall", "-Werror"]


def test_the_board_and_core_headers_only_grow(release):
    headers = read_headers(release.source, [BOARD, CORE], [f"-I{release.source}"])
    assert "tick" in headers[BOARD].types["struct pw_board"]
    assert "pw_core_run" in headers[CORE].symbols
    headers[CORE].types["pw_core"] = {}  # its header says that its fields are private
    for name, header in headers.items():
        run(*CROSS_COMPILER, "-fsyntax-only", f"-I{ROOT}", "-xc", "-", cwd=ROOT,
            input=includes([name]) + name_checks(header) + layout_checks(header))


def test_the_released_port_compiles_and_links(release, tmp_path):
    """A port is a copy of the released folder, and takes the rest from the current firmware."""
    port = shutil.copytree(release.source / PORT, tmp_path / PORT)
    run("cmake", "--build", BUILD, "--target", "firmware")
    image = tmp_path / "port.elf"
    run(*CROSS_COMPILER, f"-I{tmp_path}", f"-I{ROOT}",
        *(port / name for name in ("bare_board.c", "hardware.c", "main.c", "startup.c")),
        "-Wl,--start-group", *(BUILD / "firmware").rglob("*.a"), "-Wl,--end-group", "-lm",
        "-nostartfiles", "--specs=nano.specs", f"-T{port / 'mps2.ld'}", "-o", image,
        "-Wl,--gc-sections,--defsym=flash_bytes=64K,--defsym=ram_bytes=32K")
    assert " T pw_image_board" in run("arm-none-eabi-nm", image)
