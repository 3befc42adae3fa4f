"""Gateways of this build and of the released ones, and copies of them."""

import contextlib
import os
import shutil
import signal
import subprocess

import pytest

from harness import program, wait_until
from release.releases import RELEASES, NoHistory, obtain

VERSIONS = ["current", *RELEASES]


def gateway_program(version):
    try:
        return (program if version == "current" else obtain(version).program)("pulseward-gateway")
    except NoHistory as reason:
        pytest.skip(str(reason))


def enrolled(ward, name, version):
    """The folder of a new gateway. Its name is also the gateway's and the bed's."""
    name = f"{name}-{version.replace('.', '')}"
    return ward.enroll(name, name)


def copy_of(folder):
    return shutil.copytree(folder, folder.with_name(f"{folder.name}.copy"))


@contextlib.contextmanager
def machine(folder, version):
    """Runs the gateway, and ends it as a power cut would."""
    with (folder / "log").open("a") as log:
        process = subprocess.Popen([gateway_program(version), folder / "gateway.conf"], stderr=log)
    try:
        yield
    finally:
        os.kill(process.pid, signal.SIGKILL)
        process.wait(timeout=60)


def wait_for_saturation(ward, folder):
    wait_until(lambda: any(bed["id"] == folder.name and bed["vitals"].get("spo2")
                           for bed in ward.api.beds()), f"a saturation at {folder.name}")
    wait_until(lambda: ward.query("SELECT 1 FROM trend_sources WHERE gateway_id = %s", folder.name),
               "a second of it to be filed under a patient")


def stored_streams(ward, folder):
    """For each of the gateway's streams, oldest first: whether any of it is under a patient."""
    return [filed for filed, in ward.query("""
        SELECT bool_or(admission_id IS NOT NULL) FROM waveforms JOIN streams ON id = stream_id
        WHERE gateway_id = %s GROUP BY id ORDER BY id""", folder.name)]
