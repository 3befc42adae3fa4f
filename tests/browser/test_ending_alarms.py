"""Standby and discharge: a nurse is shown whatever they end."""

import pytest

from browser.steps import change_patient, open_tab
from harness import wait_until
from harness.gateway import running

TILE = '.tile[data-bed="heart"]'


@pytest.fixture(scope="module")
def ward(start_ward):
    """Two beds with a probe, and one with an ECG too."""
    started = start_ward("--calm", "--beds", "2")
    with running(started.enroll("ecg", "heart", "--simulate", "cardiac") / "gateway.conf"):
        wait_until(lambda: len(started.api.beds()) == 3, "the third bed")
        started.wait_until_live()
        yield started


def test_an_arrest_during_the_question_asks_it_again_and_heads_the_tile(ward, station):
    open_tab(station, "heart", "log")
    station.click("#standby")
    station.wait_for("#question", "switch alarms off?")
    assert station.texts("#question :is(li, .tick)") == []

    ward.api.simulate("heart", "pulse_lost")
    station.wait_for("#question li", "Asystole")
    station.wait_for("#question .news", "A new alarm")
    station.wait_for("#question .tick", "not even fibrillation")
    station.submit("#question")
    station.screenshot("standby-question")
    station.click("#question button", "Cancel")
    station.wait_for_none("#question")
    assert ward.api.get("beds/heart")["alarms_off"] is None

    station.click('#bed [data-alarm="asystole"] .acknowledge')
    station.wait_for('#bed [data-alarm="asystole"][data-state="answered"]')
    ward.api.simulate("heart", "probe_off")
    station.wait_for('#bed [data-alarm="probe_off"][data-state="new"]')
    # The line's own arrest comes later, and rightly leads until it is answered too.
    ward.api.wait_for_alarm("heart", "arterial_pulse_lost")
    for alarm in ward.api.alarms("heart").values():
        if alarm["priority"] == "high":
            ward.api.post(f"alarms/{alarm['id']}/acknowledge")
    station.wait_for(f'{TILE} header[data-state="answered"]')
    assert station.text(f"{TILE} .alarm-words") == "!!! Asystole"


def test_a_confirmed_death_says_so(ward, station):
    open_tab(station, "heart", "log")
    station.click("#standby")
    station.click('#question [name="seen"]')
    station.submit("#question")
    for place in TILE, "#bed":
        station.wait_for(f"{place} .notice", "Arrest known to staff")
        station.wait_for(f"{place} .alarms-off", "Alarms off until a pulse returns")
    assert ward.api.alarms("heart") == {}
    station.screenshot("death-confirmed")


def test_a_discharge_names_the_alarms_and_the_empty_bed_says_until_when(ward, station):
    change_patient(ward, "bed-02", limits={"pulse_rate": {"low": 30, "high": 40}})
    open_tab(station, "bed-02", "patient")
    station.wait_for("#bed .alarm", "> 40")
    station.click('#discharge [name="sure"]')
    station.submit("#discharge")
    station.wait_for("#question li", "> 40")
    assert ward.api.get("beds/bed-02")["patient"]["name"]
    station.submit("#question")

    bed = ward.api.wait_for_bed("bed-02", lambda bed: not bed["patient"]
                                and bed["alarms_off"]["until_ms"], "the end of the quiet")
    clock = station.run("return new Date(arguments[0]).toTimeString().slice(0, 8);",
                        bed["alarms_off"]["until_ms"])
    station.wait_for('.tile[data-bed="bed-02"] .notice', "No patient, but sensors on")
    station.wait_for('.tile[data-bed="bed-02"] .alarms-off', f"Alarms off until {clock}")
    station.screenshot("sensors-still-on")
