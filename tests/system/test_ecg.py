"""A cardiac bed of the demo, from the electrodes to a latched alarm."""

import time

import pytest

from harness import wait_until

BED = "bed-09"


def test_an_arrest_raises_asystole_which_latches(start_ward):
    api = start_ward("--calm", "--beds", "9").api
    vitals = api.wait_for_vitals(BED, "pulse_arrival_time", "heart_rate", "pulse_rate", "bp_sys")
    assert vitals["heart_rate"] == pytest.approx(vitals["pulse_rate"], abs=4)
    assert vitals["bp_dia"] < vitals["bp_mean"] < vitals["bp_sys"]

    admission = api.get(f"beds/{BED}")["patient"]["admission"]

    def labelled():
        now_ms = round(time.time() * 1000)
        stored = api.get(f"admissions/{admission}/waves", from_ms=now_ms - 5000, to_ms=now_ms)
        return len(stored["beats"]) >= 3 and stored

    stored = wait_until(labelled, "beats in the record")
    assert {beat["kind"] for beat in stored["beats"][-2:]} == {"N"}
    segment = next(wave for wave in stored["waves"] if wave["name"] == "ecg")["segments"][-1]
    under_label = round((stored["beats"][-1]["at_ms"] - segment["from_ms"]) / segment["step_ms"])
    assert max(segment["points"][under_label - 4:under_label + 5]) > max(segment["points"]) / 2

    api.simulate(BED, "pulse_lost")
    assert api.wait_for_alarm(BED, "asystole")["priority"] == "high"
    assert api.vitals(BED)["heart_rate"] is None

    api.simulate(BED, "recover")
    wait_until(lambda: not api.alarms(BED)["asystole"]["active"], "the alarm to latch")
