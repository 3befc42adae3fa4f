"""Servers beside the demo's own."""

import contextlib
import os
import signal
import subprocess

from harness import program
from harness.api import Api
from harness.processes import wait_until_serving


def enroll(ward, name, home_wards=""):
    """Returns its configuration file and a client."""
    config, url = ward.enroll_server(name)
    config.write_text(config.read_text().replace("#wards = east west", f"wards = {home_wards}"))
    return config, Api(url, ward.ca, ward.token)


@contextlib.contextmanager
def serving(config, api, environment=None):
    """Yields its process, which must stop cleanly unless it is killed."""
    with config.with_name("log").open("a") as log:
        process = subprocess.Popen([program("pulseward"), "serve", "--config", config], stderr=log,
                                   env={**os.environ, **(environment or {})})
    try:
        wait_until_serving(api)
        yield process
    finally:
        process.terminate()
        assert process.wait(timeout=60) in (0, -signal.SIGKILL)


@contextlib.contextmanager
def further_server(ward, name, home_wards=""):
    """Yields its process and a client."""
    config, api = enroll(ward, name, home_wards)
    with serving(config, api) as process:
        yield process, api
