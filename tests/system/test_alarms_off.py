"""Standby and discharge with the sensors still on: anything new alarms, and a death does not."""

import pytest

from harness import wait_until
from harness.gateway import beds_with

LEAVING = {"standby": ("PATCH", "patient", {"standby": True}),
           "discharge": ("POST", "discharge", {})}


@pytest.fixture(scope="module")
def ward(start_ward):
    started = start_ward("--calm", "--beds", "1")
    beds = {f"{way}-{case}": ("--simulate", sensors) for way in LEAVING for case, sensors in
            [("arrest", "probe"), ("hypoxia", "probe"), ("death", "cardiac")]}
    with beds_with(started, **beds):
        for bed in beds:
            started.api.wait_for_vital(bed, "spo2")
        for way in LEAVING:
            started.api.wait_for_vital(f"{way}-death", "heart_rate")
            started.api.simulate(f"{way}-death", "pulse_lost")
        yield started


def switch_off(api, bed):
    method, route, fields = LEAVING[bed.partition("-")[0]]
    return api.change(method, bed, route, **fields)


def test_a_new_arrest_or_desaturation_ends_the_quiet(ward):
    api = ward.api
    cases = {"arrest": ("pulse_lost", "pulse_lost"), "hypoxia": ("desaturation", "spo2_low")}
    quiet_until_ms = {}
    for bed in (f"{way}-{case}" for way in LEAVING for case in cases):
        switch_off(api, bed)
        quiet_until_ms[bed] = api.wait_for_bed(bed, lambda shown: shown["alarms_off"]["until_ms"],
                                               "the end of the quiet")["alarms_off"]["until_ms"]
        api.simulate(bed, cases[bed.partition("-")[2]][0])

    for bed, until_ms in quiet_until_ms.items():
        alarm = api.wait_for_alarm(bed, cases[bed.partition("-")[2]][1])
        assert alarm["sounding"] and alarm["started_ms"] < until_ms
        shown = api.get(f"beds/{bed}")
        assert shown["alarms_off"] is None
        assert wait_until(lambda: ward.query("SELECT admission_id FROM alarms WHERE id = %s",
                                             alarm["id"]),
                          "its row") == [(shown["patient"]["admission"],)]


def test_a_confirmed_death_stays_quiet_through_a_restart_until_there_is_life(ward):
    api = ward.api
    beds = [f"{way}-death" for way in LEAVING]
    for bed in beds:
        api.wait_for_alarm(bed, "asystole")
        assert switch_off(api, bed)["alarms_off"] == {"until_ms": None, "death_confirmed": True}
    [(last_event,)] = wait_until(lambda: ward.query(
        """SELECT max(id) FROM events WHERE bed_id LIKE '%%-death' AND actor NOTNULL
           HAVING count(DISTINCT bed_id) = 2"""), "the log")

    ward.restart_server()
    for bed in beds:
        shown = api.wait_for_bed(bed, lambda shown: shown["reasons"]["heart_rate"] == "no_heartbeat"
                                 and shown["reasons"]["spo2"] in ("no_pulse", "probe_off"),
                                 "the arrest to be found again")
        assert shown["alarms_off"]["death_confirmed"] and not api.alarms(bed)
    assert not ward.query("""SELECT 1 FROM events WHERE id > %s AND bed_id LIKE '%%-death'
                             AND kind = 'alarm_raised'""", last_event)

    for bed in beds:
        api.simulate(bed, "recover")
    for bed in beds:
        api.wait_for_bed(bed, lambda shown: shown["alarms_off"] is None, "alarms to be on again")
