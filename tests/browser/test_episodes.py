"""An alarm that comes back, and one that outlasts its sensor."""

from browser.steps import change_patient, open_tab

BEDS = 1
ROW = '#bed .alarm[data-alarm="pulse_rate_high"]'


def set_high_limit(ward, high):
    change_patient(ward, "bed-01", limits={"pulse_rate": {"low": 30, "high": high}})


def test_a_cleared_alarm_returns_under_its_id_and_with_its_answer(ward, station):
    open_tab(station, "bed-01", "log")
    set_high_limit(ward, 40)
    station.click(f"{ROW} .acknowledge")
    station.wait_for(f'{ROW}[data-state="answered"]')
    first = ward.api.alarms("bed-01")["pulse_rate_high"]
    set_high_limit(ward, 120)
    station.wait_for_none(ROW)

    set_high_limit(ward, 40)
    station.wait_for(f'{ROW}[data-state="answered"] a[href$="/{first["id"]}"]')
    station.wait_for(".panel td", "came back soon after it had ended.")
    set_high_limit(ward, 120)
    open_tab(station, "bed-01", "alarms")
    station.wait_for(".past-alarms td", " in all")
    assert station.texts(".past-alarms td")[3].startswith("2 runs, ")


def test_an_answered_alarm_is_ended_once_its_sensor_has_gone(ward, station):
    arrest = '#bed .alarm[data-alarm="pulse_lost"]'
    open_tab(station, "bed-01", "alarms")
    ward.api.simulate("bed-01", "pulse_lost")
    station.click(f"{arrest} .acknowledge")
    station.wait_for(f'{arrest}[data-state="answered"]')
    assert station.texts("#bed .end") == []

    ward.api.simulate("bed-01", "probe_off")
    station.wait_for(f"{arrest} .end")
    station.screenshot("end-alarm")
    station.click(f"{arrest} .end")
    station.wait_for_none(arrest)
    assert set(ward.api.alarms("bed-01")) == {"probe_off"}
    station.wait_for(".past-alarms .answer + .answer", "admin at ")
    station.screenshot("runs")
