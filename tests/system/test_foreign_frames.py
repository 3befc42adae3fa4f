"""What ingest marks as foreign is stored under nobody, and a second machine alarms."""

import os
import re
import shutil
import signal

import pytest

from harness import free_port, wait_until
from harness.machines import (VERSIONS, copy_of, enrolled, machine, stored_streams,
                              wait_for_saturation)
from harness.processes import wait_until_serving

BEDS = 1
RELEASED = VERSIONS[1]


def restart_server(ward):
    """So that only the database knows the streams so far."""
    os.kill(ward.pid("server"), signal.SIGKILL)
    wait_until(lambda: not ward.api.is_up(), "the server to end")
    wait_until_serving(ward.api)


def assert_stored_under_nobody(ward, folder, why):
    pattern = rf"gateway {folder.name}: stream (\w+) in its spool {why}"
    boot_id = int(wait_until(lambda: re.search(pattern, ward.log("server")), "the verdict")[1], 16)
    assert wait_until(lambda: ward.query("""
        SELECT DISTINCT admission_id FROM waveforms JOIN streams ON id = stream_id
        WHERE gateway_id = %s AND boot_id = %s""", folder.name, boot_id), "its frames") == [(None,)]


def test_a_released_spool_from_another_gateway_is_stored_under_nobody(ward):
    donor, heir = enrolled(ward, "donor", RELEASED), enrolled(ward, "heir", RELEASED)
    with machine(heir, RELEASED):
        wait_for_saturation(ward, heir)
    with machine(donor, RELEASED):
        wait_for_saturation(ward, donor)
    wait_until(lambda: stored_streams(ward, donor), "the donor's stream")
    shutil.rmtree(heir / "spool")
    shutil.copytree(donor / "spool", heir / "spool")
    restart_server(ward)
    with machine(heir, RELEASED):
        assert_stored_under_nobody(ward, heir, "is another gateway's")


def test_an_unseen_stream_that_overlaps_the_gateways_own_is_stored_under_nobody(ward):
    first = enrolled(ward, "original", RELEASED)
    second = copy_of(first)
    settings = (second / "gateway.conf").read_text()
    offline = settings.replace(f":{ward.broker_port}", f":{free_port()}")
    (second / "gateway.conf").write_text(offline)
    with machine(first, RELEASED), machine(second, RELEASED):
        wait_for_saturation(ward, first)
    wait_until(lambda: stored_streams(ward, first) == [True], "the first machine's stream")
    restart_server(ward)
    (second / "gateway.conf").write_text(settings)
    with machine(second, RELEASED):
        assert_stored_under_nobody(ward, first, "ran while another machine")


@pytest.mark.parametrize("version", VERSIONS)
def test_a_second_machine_raises_an_alarm(ward, version):
    first = enrolled(ward, "twin", version)
    second = copy_of(first)
    with machine(first, version):
        wait_for_saturation(ward, first)
        with machine(second, version):
            ward.api.wait_for_alarm(first.name, "duplicate_gateway")
        ward.api.wait_for_no_alarm(first.name, "duplicate_gateway")
