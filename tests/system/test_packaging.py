"""What `cmake --install` and `cpack` deliver, used with no checkout in sight."""

import gzip
import math
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml

from harness import BUILD, ROOT, pulseward
from harness.ward import Ward


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, text=True, stdout=subprocess.PIPE,
                          **options).stdout


def steady_light():
    """20 s at 100 Hz, of an SpO2 of 96 and a pulse of 72."""
    phases = (n / 100 * 72 / 60 % 1 for n in range(2000))
    blood = [(1 - math.cos(math.pi * (p / 0.25 if p < 0.25 else (1 - p) / 0.75))) / 2
             for p in phases]
    return "".join(f"{5e4 * (1 - 0.01224 * b)} {6e4 * (1 - 0.02 * b)}\n" for b in blood)


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    run("cpack", "-B", folder, cwd=BUILD)
    return {path.name.partition("_")[0]: path for path in folder.glob("*.deb")}


@pytest.fixture(scope="module")
def usr(packages, tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    for package in packages.values():
        run("dpkg-deb", "--extract", package, root)
    return root / "usr"


def test_a_gateway_needs_none_of_the_servers_libraries(packages):
    assert set(packages) == {"pulseward-server", "pulseward-gateway", "libpulseward-dev",
                             "python3-pulseward"}
    assert "libpq" in run("dpkg-deb", "--field", packages["pulseward-server"], "Depends")
    depends = run("dpkg-deb", "--field", packages["pulseward-gateway"], "Depends")
    assert "paho" in depends and "libpq" not in depends


def test_the_packaged_programs_run_the_demo(usr, tmp_path, monkeypatch):
    monkeypatch.setattr("harness.BUILD", usr)
    monkeypatch.chdir(tmp_path)
    ward = Ward(tmp_path / "state", "--beds", "1")
    try:
        assert os.readlink(f"/proc/{ward.pid('gateways')}/exe").startswith(str(usr))
        assert "<title>" in ward.api.request("GET", "/").text
        ward.wait_until_live()
    finally:
        ward.stop()


@pytest.mark.parametrize("way", ["pkg-config", "cmake"])
def test_the_example_builds_against_the_installed_library(usr, tmp_path, way):
    example = usr / "share" / "doc" / "libpulseward-dev" / "example"
    if way == "cmake":
        run("cmake", "-S", example, "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={usr}")
        run("cmake", "--build", tmp_path)
    else:
        flags = run("pkg-config", "--cflags", "--libs", next(usr.rglob("pulseward.pc")))
        run("cc", example / "oximeter.c", *flags.split(), "-o", tmp_path / "oximeter")

    assert run(tmp_path / "oximeter", input=steady_light()).splitlines()[-1] == "SpO2 96  pulse 72"
    if way == "cmake":
        assert "20 s: SpO2 96" in run(tmp_path / "monitor", input=steady_light())


def compile_and_run(usr, compiler, source):
    """It must have taken the monitor from the shared object."""
    flags = run("pkg-config", "--cflags", "--libs", next(usr.rglob("pulseward.pc"))).split()
    program = source.with_suffix("")
    run(*compiler, "-Wall", "-Wextra", "-Wpedantic", "-Werror", source, *flags, "-o", program)
    assert "U pulseward_monitor_push@PULSEWARD_0.2" in run("nm", "--dynamic", program)
    dark = "0 0\n" * 2000
    return run(program, input=steady_light() + dark,
               env={"LD_LIBRARY_PATH": next(usr.rglob("libpulseward.so.0")).parent})


def test_the_example_in_the_librarys_manual_page_runs(usr, tmp_path):
    page = gzip.decompress((usr / "share/man/man3/libpulseward.3.gz").read_bytes()).decode()
    example = re.search(r"EXAMPLES\n\.EX\n(.*?)\.EE", page, re.S)[1]
    (tmp_path / "monitor.c").write_text(example.replace("\\-", "-").replace("\\e", "\\"))
    printed = compile_and_run(usr, ["cc", "-std=c99"], tmp_path / "monitor.c")
    assert "20 s: SpO2 96" in printed and "40 s: no SpO2 (probe_off)" in printed
    assert re.search("probe_off: (low|medium|high)\n.*probe_off: ended", printed, re.S)


def test_the_example_in_cpp_runs(usr, tmp_path):
    example = re.search(r"```cpp\n(.*?)```", (ROOT / "docs" / "library.md").read_text(), re.S)[1]
    (tmp_path / "beats.cpp").write_text(example)
    beats_s = list(map(float, compile_and_run(usr, ["c++", "-std=c++11"],
                                              tmp_path / "beats.cpp").split()))
    assert len(beats_s) > 15
    assert [b - a for a, b in zip(beats_s, beats_s[1:])] == pytest.approx(
        [60 / 72] * (len(beats_s) - 1), abs=0.02)


def test_the_shared_object_exports_its_header_and_nothing_else(usr):
    declared = re.findall(r"\b(pulseward_\w+)\(", (usr / "include" / "pulseward.h").read_text())
    symbols = run("nm", "--dynamic", "--defined-only", next(usr.rglob("libpulseward.so.0")))
    assert sorted(re.findall(r" [^A] (\w+)", symbols)) == sorted(declared)


@pytest.mark.parametrize("way", ["deb", "wheel"])
def test_the_python_package_works_as_installed(usr, tmp_path, way):
    folder = usr / "lib" / "python3" / "dist-packages"
    if way == "wheel":
        source = shutil.copytree(BUILD / "python", tmp_path / "source")
        pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
        run(*pip, "wheel", "--no-build-isolation", "--no-deps", "--no-index", source, cwd=tmp_path)
        (wheel,) = tmp_path.glob("pulseward-*-py3-none-linux_*.whl")
        folder = tmp_path / "installed"
        run(*pip, "install", "--no-deps", "--no-index", "--target", folder, wheel)
    (tmp_path / "light.csv").write_text("red ir\n" + steady_light())
    script = "import pulseward as p; print(p.analyze('light.csv', rate_hz=100).vitals['spo2'][-1])"
    assert run(sys.executable, "-c", script, cwd=tmp_path, env={"PYTHONPATH": folder}) == "96.0\n"
    assert (folder / "pulseward" / "py.typed").exists()


@pytest.mark.parametrize("unit", ["pulseward", "pulseward-broker", "pulseward-gateway"])
def test_systemd_finds_each_unit_hardened(usr, unit):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    # Its exposure runs from 0 to 100, and a unit with no hardening scores 96.
    run("systemd-analyze", "security", "--offline=true", "--threshold=25", f"{unit}.service",
        f"--root={usr.parent}")


def test_the_manual_page_and_completion_know_every_command(usr):
    def complete(*words):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); ' \
                 '_pulseward "$1" "${@: -1}"; echo "${COMPREPLY[@]}"'
        completion = usr / "share" / "bash-completion" / "completions" / "pulseward"
        return run("bash", "-c", script, completion, usr / "bin" / "pulseward", *words).split()

    page = gzip.decompress((usr / "share" / "man" / "man1" / "pulseward.1.gz").read_bytes())
    assert {"demo", "init", "serve", "analyze"} <= set(complete(""))
    for command in complete(""):
        assert f"Usage: pulseward {command}".encode() in page
    assert complete("demo", "--ca") == ["--calm"]
    assert complete("gateway", "e") == ["enroll"]


def test_a_mistake_in_the_sample_configuration_is_named_by_file_line_and_key(usr, tmp_path):
    sample = usr / "share" / "doc" / "pulseward-server" / "examples" / "pulseward.conf"
    lines = sample.read_text().replace("\nlisten =", "\nlisten_on =").splitlines()
    config = tmp_path / "pulseward.conf"
    config.write_text("\n".join(lines))
    line = 1 + next(n for n, text in enumerate(lines) if text.startswith("listen_on"))
    result = pulseward("serve", "--check", "--config", config)
    assert f"{config}:{line}: [http] listen_on: no such key" in result.stderr


def test_the_compose_file_is_valid_and_publishes_on_loopback_alone():
    compose = ["docker-compose", "--file", ROOT / "docker" / "compose.yaml", "config"]
    services = yaml.safe_load(run(*compose))["services"]
    assert set(services) == {"database", "setup", "broker", "server", "gateways"}
    assert all("healthcheck" in services[name] for name in services if name != "setup")
    published = [port for service in services.values() for port in service.get("ports", [])]
    # Compose 1 prints a port as text, and later versions as fields.
    hosts = [port.get("host_ip") if isinstance(port, dict) else str(port).partition(":")[0]
             for port in published]
    assert set(hosts) == {"127.0.0.1"}
