"""Each device that must be asked, as a stand-in, through the real gateway to the ward."""

import contextlib

import pytest

from harness import wait_until
from harness.devices import ge, mindray, on_tcp, on_terminal, on_udp, oximeters, philips
from harness.gateway import running
from harness.live import Live
from harness.monitor import configure

# Each bed's stand-in, its link, and the gateway's settings.
BEDS = {
    "ge": (ge.Monitor, on_terminal, {"driver": "ge-s5"}),
    "philips-udp": (philips.Monitor, on_udp, {"driver": "philips"}),
    "philips-serial": (philips.SerialMonitor, on_terminal,
                       {"driver": "philips", "transport": "serial"}),
    "mindray": (mindray.Monitor, on_tcp, {"driver": "mindray-pds"}),
    "nonin": (oximeters.Nonin, on_terminal, {"driver": "nonin"}),
    "contec-v7": (oximeters.ContecV7, on_terminal, {"driver": "contec-v7"}),
    "contec-hid": (oximeters.ContecHid, on_terminal, {"driver": "contec-hid"}),
}


@pytest.fixture(scope="module")
def ward(start_ward):
    return start_ward("--calm", "--beds", "1")


@pytest.fixture(scope="module")
def devices(ward):
    with contextlib.ExitStack() as stack:
        standing, configs = {}, []
        for bed, (make, link, settings) in BEDS.items():
            standing[bed] = make()
            address = stack.enter_context(link(standing[bed]))
            configs.append(configure(ward.enroll(bed, bed), address=address, **settings))
        stack.enter_context(running(*configs))
        wait_until(lambda: set(BEDS) <= {bed["id"] for bed in ward.api.beds()}, "the beds")
        yield standing


def wait_for_spo2(ward, bed, value):
    ward.api.wait_for_bed(bed, lambda shown: shown["vitals"].get("spo2") == value,
                          f"SpO2 {value} from {bed}")


@pytest.mark.parametrize("bed", BEDS)
def test_a_device_that_is_asked_rightly_reaches_the_ward(ward, devices, bed):
    wait_for_spo2(ward, bed, 96)
    if bed != "mindray":
        with Live(ward.api) as live:
            live.wait_for("update", lambda update: update["bed"] == bed and any(
                wave["name"] == "pleth" and any(wave["points"]) for wave in update["waves"]), 20)
    if not isinstance(devices[bed], oximeters.Oximeter):
        wait_until(lambda: "Check cuff" in str(ward.api.alarms(bed)), f"the alarm of {bed}")
    assert devices[bed].unexpected == []


def test_a_device_that_restarts_is_asked_again(ward, devices):
    for device in devices.values():
        device.restart()
        device.spo2 = 93
    for bed, device in devices.items():
        wait_for_spo2(ward, bed, 93)
        assert device.unexpected == []
