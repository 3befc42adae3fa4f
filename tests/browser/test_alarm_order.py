"""Which alarm comes first, and the extreme rates on the limits page."""

import pytest

from harness import wait_until


@pytest.fixture(scope="module")
def ward(start_ward):
    return start_ward("--calm", "--beds", "1")


def test_an_answered_arrest_leads_its_bed_and_the_patient_comes_before_the_equipment(station):
    station.wait_for('.tile[data-bed="bed-01"]')
    order, leading, without_arrest = station.run("""
        const { byUrgency, leadingAlarm } = await import("/lib/ward.js");
        const answered = ["pulse_lost", "asystole"];
        const alarms = ["cuff_not_vented", "tachycardia", "ventricular_tachycardia", "pulse_lost",
                        "asystole"]
            .map((alarm, started_ms) => ({
                alarm, started_ms, priority: "high", active: true,
                sounding: !answered.includes(alarm),
                acknowledged_by: answered.includes(alarm) ? "nurse" : null,
            })).sort(byUrgency);
        return [alarms.map(({ alarm }) => alarm), leadingAlarm(alarms).alarm,
                leadingAlarm(alarms.slice(2)).alarm];""")
    assert order == ["asystole", "pulse_lost", "ventricular_tachycardia", "tachycardia",
                     "cuff_not_vented"]
    assert (leading, without_arrest) == ("asystole", "ventricular_tachycardia")


def test_the_extreme_rates_move_with_the_limits_and_can_be_set(ward, station):
    station.run("location.hash = 'bed-01/limits';")
    station.wait_for('#limits [name="extreme_rates.high"][value="140"]')
    station.submit("#limits", **{"pulse_rate.high": 170})
    station.wait_for('#limits [name="extreme_rates.high"][value="190"]')
    station.submit("#limits", **{"extreme_rates.high": 160})
    station.wait_for("#limits .refusal", "must be above the highest limit")
    station.screenshot("extreme-rates")
    station.submit("#limits", **{"extreme_rates.high": 180})
    wait_until(lambda: ward.api.get("beds/bed-01")["patient"]["extreme_rates"]
               == {"low": 40, "high": 180}, "the new extreme rate")
