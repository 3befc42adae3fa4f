"""Unnamed patients, and a portable ECG that is lent to a patient who has a probe."""

import pytest

from browser.steps import bed_of, change_patient, open_tab
from harness import wait_until
from harness.gateway import running

HOME = '.tile[data-bed="shelf"]'


@pytest.fixture(scope="module")
def ward(start_ward):
    """The device is fixed at first, so its bed has an unnamed patient at once."""
    started = start_ward("--calm", "--beds", "2")
    folder = started.enroll("roamer", "shelf", "--simulate", "cuff_and_ecg")
    with running(folder / "gateway.conf"):
        wait_until(lambda: any(bed["id"] == "shelf" and bed["patient"] and bed["monitored"]
                               for bed in started.api.beds()), "an unnamed patient")
        started.api.call("PUT", "registry/gateways/roamer", json={"portable": True})
        started.api.wait_for_bed("shelf", lambda bed: bed["devices"][0]["portable"], "portable")
        yield started


def options(browser, form):
    """Each group's label, with its values."""
    browser.wait_for(form)
    return browser.run("""
        return Object.fromEntries([...document.querySelectorAll(`${arguments[0]} optgroup`)]
            .map((group) => [group.label, [...group.children].map(({ value }) => value)]));""",
                       form)


def test_a_transfer_lists_an_unnamed_patients_bed_apart(ward, station):
    open_tab(station, "bed-01", "patient")
    assert options(station, "#transfer") == {"In use on an unnamed patient": ["shelf"]}
    station.submit("#transfer", to="shelf")
    station.wait_for('#transfer [name="same_person"]:invalid')
    station.screenshot("transfer")
    assert bed_of(ward, "shelf")["patient"]["name"] == ""


def test_a_device_is_lent_and_both_devices_are_shown(ward, station):
    open_tab(station, "bed-01", "devices")
    station.submit("#attach", device="roamer")
    station.click('#attach [name="same_person"]:invalid')
    station.submit("#attach")
    station.wait_for('#devices [data-device="roamer"]', "Portable, online")
    assert station.texts("#devices button") == ["Detach"]
    station.wait_for(f"{HOME} .notice", "Device is at Bed 01")
    station.wait_for('#bed .wave[data-signal="ecg"]')
    assert len(station.texts('#bed .wave[data-signal="pleth"]')) == 1
    station.wait_for('.tile[data-bed="bed-01"] .pressure:not([data-withheld])', "Finger")
    station.wait_for('#bed [data-signal="resp_rate"] .qualifier:not(:empty)')
    station.wait_for("#bed .simulated", "Simulated")
    station.screenshot("devices")

    open_tab(station, "bed-01", "details")
    station.wait_for('#details [data-signal="pulse_variation"]')
    assert station.texts('[data-signal="finger_bp_sys"]') == []
    station.screenshot("details")
    open_tab(station, "bed-02", "patient")
    assert options(station, "#transfer") == {}
    open_tab(station, "bed-02", "devices")
    assert options(station, "#attach") == {}


def test_a_detached_device_goes_home_and_is_logged(ward, station):
    open_tab(station, "bed-01", "devices")
    station.click("#devices button", "Detach")
    station.wait_for_none('#bed .wave[data-signal="ecg"]')
    open_tab(station, "bed-01", "log")
    station.wait_for(".panel td", "The portable device roamer was put on the patient.")
    station.wait_for(".panel td", "The portable device roamer was taken off the patient.")
    station.wait_for(f"{HOME} .alarms-off", "Alarms off until")
    station.screenshot("detached")


@pytest.mark.parametrize("another", [False, True])
def test_admitting_keeps_an_unnamed_record_unless_it_is_another_person(ward, station, another):
    bed = f"new-{another}".lower()
    with running(ward.enroll(bed, bed) / "gateway.conf"):
        wait_until(lambda: any(each["id"] == bed and each["monitored"]
                               for each in ward.api.beds()), "an unnamed patient")
        change_patient(ward, bed, limits={"spo2": {"low": 85, "high": None}})
        unnamed = bed_of(ward, bed)["patient"]["admission"]
        open_tab(station, bed, "admit")
        station.wait_for("#bed .limits", "≥ 85")
        station.wait_for("#admit", "keeps their record")
        if another:
            station.click('#admit [name="another"]')
            station.screenshot("admit")
        station.submit("#admit", name="Zulu")
        after = ward.api.wait_for_bed(bed, lambda now: now["patient"]["name"], "the name")
    assert (after["patient"]["admission"] != unnamed) == another
    assert after["limits"]["spo2"]["low"] == (90 if another else 85)
