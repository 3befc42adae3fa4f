"""Fixtures for every test: real processes, each on free ports and in a folder of its own."""

import contextlib
import os
import pathlib
import shutil

import pytest

from harness.database import Cluster
from harness.ward import Ward

# Begun last, one of these would leave the other workers idle at the end.
LONGEST_FIRST = [
    "release/test_upgrade",
    "faults/test_central_faults",
    "faults/test_bedside_faults",
    "system/test_blood",
    "system/test_manoeuvres",
    "browser/test_bed",
    "system/test_database",
    "system/test_shift",
    "system/test_two_accounts",
    "system/test_monitors",
    "system/test_paperwork",
    "system/test_alarms_off",
    "system/test_lost_signals",
    "system/test_database_faults",
    "browser/test_console",
]


def pytest_collection_modifyitems(items):
    places = {f"tests/{module}.py": place for place, module in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: places.get(item.nodeid.partition("::")[0], len(places)))


@pytest.fixture(scope="session")
def recordings():
    folder = os.environ.get("PULSEWARD_RECORDINGS", "")
    if not os.path.isdir(folder):
        pytest.skip("PULSEWARD_RECORDINGS does not name a folder of recordings")
    return pathlib.Path(folder).resolve()


@pytest.fixture(scope="session")
def authority():
    """The files of an earlier ward's authority, since a new RSA key takes seconds."""
    return []


@pytest.fixture(scope="module")
def start_ward(tmp_path_factory, authority):
    """Starts `pulseward demo` with the given options. It stops when the module ends."""
    def start(*options, folder=None):
        if folder is None:
            folder = tmp_path_factory.mktemp("ward")
            # pytest keeps the folder, of which only the logs are worth their room.
            cleanups.callback(shutil.rmtree, folder / "database", ignore_errors=True)
            for path in authority:
                shutil.copy(path, folder)
        ward = Ward(folder, *options)
        cleanups.callback(ward.stop)
        authority[:] = folder / "ca.key", folder / "ca.crt"
        return ward

    with contextlib.ExitStack() as cleanups:
        yield start


@pytest.fixture(scope="module")
def ward(start_ward, request):
    """Calm beds, all showing a pulse: four, or the module's BEDS. The fourth, a cuff, is slow."""
    started = start_ward("--calm", "--beds", str(getattr(request.module, "BEDS", 4)))
    started.wait_until_live()
    return started


@pytest.fixture(scope="module")
def cluster():
    """A PostgreSQL with no Pulseward on it."""
    with Cluster() as started:
        yield started


@pytest.fixture
def database(cluster):
    """The connection string of a new, empty database."""
    return cluster.create_database()
