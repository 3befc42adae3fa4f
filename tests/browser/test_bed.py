"""A patient's stay, worked from the bed's page: admission, limits, observations and review."""

import base64

from browser.steps import bed_of, change_patient, open_tab
from harness import wait_until

NAME = "<img src=x> ليلى & 王 O'Demo"


def discharge(browser, bed):
    open_tab(browser, bed, "patient")
    browser.click('#discharge [name="sure"]')
    browser.submit("#discharge")
    browser.wait_for_none("#identity")


def test_impossible_limits_and_a_second_editor_are_refused(ward, station):
    open_tab(station, "bed-01", "limits")
    station.submit("#limits", **{"pulse_rate.low": 130})
    station.wait_for("#limits .refusal", "The low limit of Pulse, 130, must be below")
    station.screenshot("limits")

    station.fill("#limits", **{"pulse_rate.low": 45})
    change_patient(ward, "bed-01", limits={"spo2": {"low": 88, "high": None}})
    station.submit("#limits")
    station.click("#limits button", "Start again")
    assert bed_of(ward, "bed-01")["limits"]["pulse_rate"]["low"] == 50

    station.wait_for('#limits [name="spo2.low"][value="88"]')
    station.click('#limits [name="high_sensitivity"]')
    station.submit("#limits", **{"pulse_rate.low": 45})
    station.wait_for('.tile[data-bed="bed-01"] .limits', "45–120")
    assert bed_of(ward, "bed-01")["patient"]["high_sensitivity"]
    assert bed_of(ward, "bed-01")["limits"]["spo2"]["low"] == 88

    open_tab(station, "bed-01", "log")
    station.wait_for(".panel td", "45")
    station.screenshot("log")


def test_news2_names_what_is_missing_until_it_is_entered(ward, station):
    open_tab(station, "bed-01", "observations")
    station.wait_for("#news2", "Missing:")
    assert "≥" in station.texts("#news2 h3")[0]
    assert "Temperature" in station.texts("#news2 p")[0]

    station.wait_for("#news2 tr:first-child", "Monitor")
    station.submit("#observations", temperature=39.4, resp_rate=26, bp_sys=88, bp_dia=60,
                   oxygen="oxygen", consciousness="alert")
    station.wait_for("#news2", "High risk")
    assert station.texts("#news2 td")[:2] == ["Respiration", "26"]
    assert "Missing" not in station.texts("#news2")[0]
    station.wait_for('.tile[data-bed="bed-01"] .news2[data-risk="high"]')
    station.screenshot("observations")


def test_an_alarm_is_paused_and_opens_to_its_evidence(ward, station):
    ward.api.simulate("bed-02", "probe_off")
    station.wait_for_tone("medium")
    station.click("#top-alarms a", "Probe off")
    station.click("#audio-pause")
    station.wait_for_tone(None)
    station.wait_for('.tile[data-bed="bed-02"] .paused')
    station.wait_for('.tile[data-bed="bed-02"] header[data-state="new"]')

    station.wait_for('.strip[data-signal="pleth"] .mark')
    station.wait_for(".probe-plane .dots.strong")
    station.wait_for(".panel dt", "Pulse density")
    station.screenshot("evidence")
    station.click("#audio-pause", "Resume")
    station.wait_for_tone("medium")

    station.click("#standby")
    station.wait_for("#question li", "Probe off")
    station.submit("#question")
    station.wait_for('.tile[data-bed="bed-02"] .notice', "Standby")
    station.wait_for_tone(None)
    station.click("a", "Scroll the waves")
    station.wait_for('input[type="range"]')
    station.wait_for(".strip .line")
    station.screenshot("waves")


def test_a_limit_alarm_opens_to_the_trend_that_crossed_the_limit(ward, station):
    change_patient(ward, "bed-03", limits={"pulse_rate": {"low": 30, "high": 40}})
    station.click("#top-alarms a", "> 40")
    station.wait_for(".panel dd", "or worse (limit 40)")
    station.wait_for('.strip[data-signal="pulse_rate"] .line')
    change_patient(ward, "bed-03", limits={"pulse_rate": {"low": 50, "high": 120}})
    ward.api.wait_for_quiet("bed-03")


def test_the_cuff_shows_its_pressure_and_obeys_its_buttons(station):
    open_tab(station, "bed-04", "cuff")
    station.wait_for('.tile[data-bed="bed-04"] .pressure .value', "/")
    station.wait_for('#bed .wave[data-signal="pressure"]', "mmHg")
    station.wait_for('.xy[data-signal="saturation_scan"] text', "Arterial")
    station.wait_for("#cuff-state", "Finger 1")
    station.screenshot("cuff")

    station.click('[data-action="change_finger"]')
    station.wait_for("#cuff-state", "Finger 2")
    station.click('[data-action="stop"]')
    station.wait_for('#bed .pressure[data-withheld]')
    station.click('[data-action="start"]:enabled')
    station.wait_for('[data-action="start"]:disabled')


def test_a_stay_from_admission_to_its_printed_record(ward, station):
    discharge(station, "bed-01")
    discharge(station, "bed-03")
    open_tab(station, "bed-03", "admit")
    station.submit("#admit", name=NAME, record_number="R-1", profile="child")
    station.wait_for('.tile[data-bed="bed-03"] .patient', NAME)
    station.wait_for('.tile[data-bed="bed-03"] .limits', "75–160")

    open_tab(station, "bed-03", "patient")
    station.fill("#transfer", to="bed-01")
    station.click('#transfer [name="same_person"]')
    station.submit("#transfer")
    station.wait_for('.tile[data-bed="bed-01"][data-open] .patient', NAME)
    station.screenshot("patient")
    open_tab(station, "bed-01", "trends")
    station.wait_for('.trend[data-signal="spo2"]')
    discharge(station, "bed-01")

    station.open("/records")
    station.submit("#find", search="王")
    wait_until(lambda: station.texts("td a") == [NAME], "the search")
    assert "Bed 01" in station.texts("td")
    station.click("td a")
    station.wait_for("dd", "Bed 01")
    station.wait_for('.trend[data-signal="spo2"]')
    station.screenshot("record")
    station.click(".tabs a", "Report")
    station.submit("#export", format="vitals")
    saved, = wait_until(lambda: list(station.downloads.glob("*.csv")), "the download")
    assert "spo2" in saved.read_text().splitlines()[0]
    station.screenshot("export")

    station.submit("#shift-report")
    with station.other_tab():
        station.wait_for("h1", NAME)
        station.wait_for("dd", "Bed 01")
        station.wait_for("td", "SpO₂")
        station.wait_for(".trend canvas")
        station.screenshot("report")
        assert station.texts("main img") == []
        assert base64.b64decode(station.driver.print_page()).startswith(b"%PDF")
