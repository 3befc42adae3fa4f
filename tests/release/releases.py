"""The released versions, each built from git history and kept between runs."""

import dataclasses
import fcntl
import os
import pathlib
import shutil
import subprocess

from harness import ROOT

# Each release's version and commit, oldest first. Every test in this folder runs for each row.
RELEASES = {
    "0.1.0": "b1610a7c7acd0cd90667927b14152340e95b2acc",
}

CACHE = pathlib.Path(os.environ.get("PULSEWARD_RELEASES", ROOT / "build-released")).resolve()


class NoHistory(Exception):
    """The release's commit is not at hand, as in a source archive or a shallow clone."""


@dataclasses.dataclass(frozen=True)
class Release:
    version: str
    source: pathlib.Path
    prefix: pathlib.Path  # has bin/ and the installed library

    def program(self, name):
        return str(self.prefix / "bin" / name)

    def pulseward(self, *arguments, **options):
        """The output of a command that must succeed."""
        return run(self.program("pulseward"), *arguments, **options)


def run(*command, **options):
    """The output of a command that must succeed."""
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, f"{command[0]} failed:\n{result.stdout[-2000:]}{result.stderr}"
    return result.stdout


def find_migrations(root):
    """PostgreSQL's migrations by name, wherever in the sources their folder is."""
    [first] = [path for top in root.iterdir()
               if top.is_dir() and not top.name.startswith((".", "build", "node_modules"))
               for path in top.rglob("migrations/001_wards.sql")]
    return {path.name: path for path in first.parent.glob("*.sql")}


def install_library(build, prefix):
    run("cmake", "--install", build, "--component", "library", "--prefix", prefix)


def require_history(version):
    commit = RELEASES[version]
    if not shutil.which("git"):
        raise NoHistory(f"release {version} is built from git history, and git is not installed")
    found = subprocess.run(["git", "-C", ROOT, "cat-file", "-e", f"{commit}^{{commit}}"],
                           stderr=subprocess.DEVNULL)
    if found.returncode != 0:
        raise NoHistory(f"release {version} is built from commit {commit[:7]}, which this copy "
                        "lacks; use a git clone with its whole history")


def build(release, commit):
    objects = release.source.with_name("objects")
    archive = release.source.with_suffix(".tar")
    release.source.mkdir(parents=True)
    run("git", "-C", ROOT, "archive", "--output", archive, commit)
    run("tar", "--extract", "--file", archive, "--directory", release.source)
    # The build forbids contracted arithmetic, so less optimisation changes no result.
    run("cmake", "-S", release.source, "-B", objects, "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release",
        "-DCMAKE_C_FLAGS_RELEASE=-O1 -DNDEBUG")
    run("cmake", "--build", objects, "--parallel", len(os.sched_getaffinity(0)),
        "--target", "pulseward", "pulseward-gateway")
    install_library(objects, release.prefix)
    shutil.copytree(objects / "bin", release.prefix / "bin")
    shutil.rmtree(objects)
    archive.unlink()


def obtain(version):
    """Builds the release unless the cache has it. Other processes wait for the one that builds."""
    commit = RELEASES[version]
    folder = CACHE / commit
    release = Release(version, folder / "source", folder / "prefix")
    complete = folder / "complete"
    if not complete.exists():
        require_history(version)
        CACHE.mkdir(parents=True, exist_ok=True)
        with (CACHE / f"{commit}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not complete.exists():
                shutil.rmtree(folder, ignore_errors=True)
                build(release, commit)
                complete.touch()
    return release
