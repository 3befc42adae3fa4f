"""Programs written for a released libpulseward build and run with the one installed now."""

import math
import os
import re
import shutil

import pytest

from harness import BUILD
from release.declarations import includes, name_checks, read_headers
from release.releases import install_library, run


def pkg_config(prefix, *options):
    folder = next(prefix.rglob("pulseward.pc")).parent
    return run("pkg-config", *options, "pulseward",
               env={**os.environ, "PKG_CONFIG_PATH": str(folder)}).split()


def compile_program(prefix, sources, program):
    libraries = pkg_config(prefix, "--libs-only-L")
    run("cc", "-std=c11", "-Wall", "-Werror", "-Wno-deprecated-declarations", *sources,
        *pkg_config(prefix, "--cflags", "--libs"), "-o", program,
        *(f"-Wl,-rpath,{each.removeprefix('-L')}" for each in libraries))
    return program


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("installed")
    install_library(BUILD, prefix)
    return prefix


@pytest.fixture(scope="module")
def headers(release):
    root = release.prefix / "include" / "pulseward"
    names = sorted(str(path.relative_to(root)) for path in root.rglob("*.h"))
    return read_headers(root, names, pkg_config(release.prefix, "--cflags"))


def write_program(headers, folder):
    """Its sources. It prints how many of the functions and variables were linked in.

    Each header's names are used in a file that includes that header alone, and main includes all.
    """
    counters = [f"count_{number}" for number in range(len(headers))]
    sources = {}
    for counter, (name, header) in zip(counters, headers.items()):
        uses = "".join(f"    {{ __typeof__(&{symbol}) volatile address = &{symbol}; "
                       "count += address != 0; }\n" for symbol in header.symbols)
        sources[name.replace("/", "-") + ".c"] = (
            f"{includes([name])}{name_checks(header)}"
            f"int {counter}(void)\n{{\n    int count = 0;\n{uses}    return count;\n}}\n")
    sources["main.c"] = (
        f"#include <stdio.h>\n{includes(headers)}int {'(void), '.join(counters)}(void);\n"
        f'int main(void)\n{{\n    printf("%d\\n", {"() + ".join(counters)}());\n}}\n')
    for name, text in sources.items():
        (folder / name).write_text(text)
    return [folder / name for name in sources]


def test_every_released_name_compiles_links_and_runs(release, headers, installed, tmp_path):
    symbols = [symbol for header in headers.values() for symbol in header.symbols]
    archive = next(release.prefix.rglob("libpulseward.a"))
    exported = re.findall(r" [TDRB] (\w+)", run("nm", "--extern-only", "--defined-only", archive))
    assert exported and set(exported) <= set(symbols), "some declarations were not read"

    program = compile_program(installed, write_program(headers, tmp_path), tmp_path / "program")
    assert int(run(program)) == len(symbols)


@pytest.mark.parametrize("released, changed, named", [
    ("bool high_sensitivity);", "int high_sensitivity);", "pw_oximeter_push"),
    ("float red_ceiling;", "float red_limit;", "red_ceiling"),
    ("PW_OXIMETER_PLETH,", "PW_OXIMETER_WAVE,", "PW_OXIMETER_PLETH"),
    ("pw_oximeter_input", "pw_oximeter_signals", "pw_oximeter_input"),
], ids=["signature", "field", "constant", "type"])
def test_the_program_notices_a_changed_header(release, headers, tmp_path, released, changed, named):
    prefix = shutil.copytree(release.prefix, tmp_path / "prefix",
                             ignore=shutil.ignore_patterns("bin"))
    name = "algorithms/oximetry/oximeter.h"
    header = prefix / "include" / "pulseward" / name
    sources = write_program({name: headers[name]}, tmp_path)
    compile_program(prefix, sources, tmp_path / "program")
    header.write_text(header.read_text().replace(released, changed))
    with pytest.raises(AssertionError, match=f"error: .*{named}"):
        compile_program(prefix, sources, tmp_path / "program")


@pytest.mark.parametrize("way", ["pkg-config", "cmake"])
def test_the_released_example_reads_the_same(release, installed, tmp_path, way):
    example = release.prefix / "share" / "doc" / "libpulseward-dev" / "example"
    source = [example / "oximeter.c"]
    if way == "cmake":
        run("cmake", "-S", example, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={installed}")
        run("cmake", "--build", tmp_path)
    else:
        compile_program(installed, source, tmp_path / "oximeter")
    released = compile_program(release.prefix, source, tmp_path / "released")

    phases = (n / 100 * 72 / 60 % 1 for n in range(2000))
    blood = [(1 - math.cos(math.pi * (p / 0.25 if p < 0.25 else (1 - p) / 0.75))) / 2
             for p in phases]
    light = "".join(f"{5e4 * (1 - 0.01224 * b)} {6e4 * (1 - 0.02 * b)}\n" for b in blood)
    reading = run(released, input=light).splitlines()[-1]
    assert reading.endswith("pulse 72")
    assert run(tmp_path / "oximeter", input=light).splitlines()[-1] == reading
