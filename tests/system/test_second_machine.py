"""A second machine with a gateway's certificate, or a copy of its spool, mixes no patients."""

import shutil
import time

import pytest

from harness import wait_until
from harness.machines import (VERSIONS, copy_of, enrolled, machine, stored_streams,
                              wait_for_saturation)

BEDS = 1


def is_stored_past_now(ward, folder):
    """A probe for all that the gateway has sampled so far to be stored, with no hole."""
    now = time.time()
    return lambda: ward.query("""
        SELECT 1 FROM streams WHERE gateway_id = %s AND upper(filed_during) > to_timestamp(%s)
        AND stored = multirange(int8range(0, upper(stored)))""", folder.name, now)


@pytest.mark.parametrize("version", VERSIONS)
def test_the_server_keeps_to_the_first_of_two_machines_and_loses_none_of_it(ward, version):
    first = enrolled(ward, "twin", version)
    second = copy_of(first)
    with machine(first, version):
        wait_for_saturation(ward, first)
        with machine(second, version):
            wait_until(lambda: f"{first.name}: message refused as duplicate" in ward.log("server"),
                       "the refusal in the log")
            wait_until(lambda: (first / "log").read_text().count("connected to broker") >= 5,
                       "the two to take several turns")
        wait_until(is_stored_past_now(ward, first), "the first machine's frames")
    assert stored_streams(ward, first) == [True]
    assert list((second / "spool").glob("*.spool"))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_restart_is_no_second_machine(ward, version):
    folder = enrolled(ward, "restarted", version)
    with machine(folder, version):
        wait_for_saturation(ward, folder)
    with machine(folder, "current"):
        wait_until(lambda: ward.query("SELECT 1 FROM trend_sources WHERE gateway_id = %s "
                                      "HAVING count(*) = 2", folder.name), "the second stream")
    wait_until(lambda: stored_streams(ward, folder) == [True, True], "both streams to be filed")
    assert f"{folder.name}: message refused as duplicate" not in ward.log("server")


def test_a_gateway_sets_the_spool_of_another_aside(ward):
    donor, heir = enrolled(ward, "donor", "current"), enrolled(ward, "heir", "current")
    with machine(donor, "current"):
        wait_for_saturation(ward, donor)
    shutil.copytree(donor / "spool", heir / "spool")
    with machine(heir, "current"):
        wait_for_saturation(ward, heir)

    wait_until(lambda: stored_streams(ward, heir), "the heir's own stream")
    assert stored_streams(ward, heir) == [True]
    assert f"holds samples of gateway {donor.name}" in (heir / "log").read_text()
    assert ({path.name: path.read_bytes() for path in heir.glob("spool/set-aside/*/*")}
            == {path.name: path.read_bytes() for path in donor.glob("spool/*")})
