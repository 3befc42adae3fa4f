"""A bedside monitor on the screens, beside our finger cuff, and on its way to the hospital."""

import time

import pytest

from harness import free_port, wait_until
from harness.gateway import running
from harness.monitor import MMHG, Monitor, configure
from system.test_hl7 import Receiver, facets, results

CUFF = "bed-04"


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as started:
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def ward(start_ward, receiver):
    return start_ward("--calm", "--beds", "4", "--monitors",
                      "--hl7-receiver", f"127.0.0.1:{receiver.server_address[1]}")


@pytest.fixture(scope="module")
def monitor(ward):
    """It joins the patient who has the finger cuff."""
    port = free_port()
    config = configure(ward.enroll("trolley", "store", "--portable"), driver="hl7",
                       address=f"127.0.0.1:{port}")
    device = Monitor(port, "ICU^^1")
    device.numbers["153608^<b>ICP"] = (11.5, MMHG)
    with running(config):
        wait_until(lambda: "store" in {bed["id"] for bed in ward.api.beds()}, "the bed")
        ward.api.wait_for_vital(CUFF, "finger_bp_sys")
        ward.api.change("POST", CUFF, "devices", device="trolley")
        with device.running():
            yield device


def test_its_arm_cuff_calibrates_the_finger_cuff_and_each_number_has_its_source(
        ward, monitor, station, receiver):
    station.wait_for(f'.tile[data-bed="{CUFF}"] [data-signal="spo2"] .qualifier', "Mon.")
    finger = ward.api.wait_for_vitals(CUFF, "finger_bp_sys", "finger_bp_dia")
    systolic, diastolic = finger["finger_bp_sys"] + 15, finger["finger_bp_dia"] + 10
    monitor.arm_cuff = (systolic, diastolic, diastolic + 15, int(time.time()))
    ward.api.wait_for_bed(CUFF, lambda bed: abs((bed["vitals"]["bp_sys"] or 0) - systolic) <= 4,
                          "the finger cuff to follow the arm cuff")
    report = receiver.wait_for("R01", CUFF, lambda message: "150021" in results(message)
                               and str(results(message)["150021"][5]) == str(systolic))
    assert [str(each[3][0][0]) for each in report.segments("OBX")].count("150021") == 1
    assert "150025" in results(report)
    station.click(f'.tile[data-bed="{CUFF}"] .bed-label')
    station.wait_for('#bed [data-signal="nibp_sys"] .qualifier', "s ago")
    station.open(f"/#{CUFF}/details")
    station.wait_for("#details .number", "<b>ICP")
    station.screenshot("monitor-details")
    station.open(f"/#{CUFF}/trends")
    station.wait_for(".trend", "<b>ICP")
    station.screenshot("monitor-trends")


def test_its_alarm_is_on_the_tile_in_its_own_words(monitor, station, receiver):
    monitor.alarm("77^Drain blocked^99X", "PM")
    station.wait_for(f'.tile[data-bed="{CUFF}"] .alarm-words', "!! Drain blocked")
    receiver.wait_for("R40", CUFF, lambda message: facets(message)["1"] == "Drain blocked")
    station.wait_for('.tile[data-bed="monitor-1"] [data-signal="nibp_sys"]', "122/76")
    station.screenshot("monitor-tiles")


def test_management_lists_it(monitor, station):
    station.open("/manage#/devices")
    station.wait_for("tr", f"127.0.0.1:{monitor.port}")
    station.screenshot("monitor-devices")
