"""An arrest outlasts a break in the link, and a function that is lost says so."""

import csv

import numpy as np
import pytest

from harness import pulseward, wait_until


def test_a_link_drop_hides_no_arrest_and_a_lost_line_alarms(start_ward):
    api = start_ward("--calm", "--beds", "9").api
    before, during, cardiac = "bed-01", "bed-02", "bed-09"
    for bed in (before, during):
        api.wait_for_vital(bed, "spo2")
    api.wait_for_vital(cardiac, "art_sys")

    api.simulate(before, "pulse_lost")
    api.simulate(cardiac, "line_unplugged")
    api.wait_for_alarm(before, "pulse_lost")
    api.simulate(before, "link_loss")
    api.simulate(during, "pulse_lost")
    api.simulate(during, "link_loss")
    api.wait_for_alarm(cardiac, "arterial_line")

    for bed in (before, during):
        api.wait_for_alarm(bed, "gateway_offline")
    for bed in (before, during):
        verdict = wait_until(lambda: {api.get(f"beds/{bed}")["reasons"]["spo2"]}
                             & {"no_pulse", "probe_off"}, f"a verdict on the probe at {bed}")
        assert verdict == {"no_pulse"}
        assert api.wait_for_alarm(bed, "pulse_lost")["priority"] == "high"
        assert "probe_off" not in api.alarms(bed)


@pytest.mark.parametrize("role, alarm, priority, within_s", [
    ("abp", "arterial_pulse_lost", "high", 10),
    ("cuff", "channel_lost", "medium", 15),
])
def test_a_recorded_pressure_that_collapses_alarms(tmp_path, role, alarm, priority, within_s):
    time_s = np.arange(0, 60, 0.008)
    beating = 75 + 45 * np.exp(-((time_s % 0.8 - 0.2) / 0.1) ** 2)
    draining = 15 + 60 * np.exp(-np.maximum(time_s - 32, 0) / 1.5)
    path = tmp_path / "line.csv"
    np.savetxt(path, np.transpose([time_s, np.where(time_s < 32, beating, draining)]), fmt="%.3f",
               delimiter=",", header=f"time_s,{role}", comments="")
    alarms = list(csv.DictReader(pulseward("analyze", path, "--output", "alarms").stdout.split()))
    assert [(each["alarm"], each["priority"]) for each in alarms] == [(alarm, priority)]
    assert 32 < float(alarms[0]["start_s"]) < 32 + within_s
