"""An arrest outlasts a lost link or server, and a function that is lost says so."""

import csv
import os
import signal
import time

import numpy as np
import pytest

from harness import pulseward, wait_until
from harness.processes import frozen, wait_until_serving

BREATH_DEPTH_SLOT = 3  # in algorithms/pipeline/sensor_memory.h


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


def write_arrest(path, arrest_s):
    """A finger and a chest. The pulse and the breathing stop together."""
    time_s = np.arange(0, arrest_s + 200, 0.01)
    alive = time_s < arrest_s
    blood = alive * np.exp(-((time_s % 0.8 - 0.25) / 0.12) ** 2)
    noise = np.random.default_rng(1).normal(size=(3, len(time_s)))
    red, ir = 200000 * np.exp(-np.outer([0.01, 0.02], blood)) + 4 * noise[:2]
    chest = alive * np.sin(2 * np.pi * time_s / 3) + 0.01 * noise[2]
    np.savetxt(path, np.transpose([time_s, red, ir, chest]), fmt="%.3f", delimiter=",",
               header="time_s,red,ir,resp", comments="")


def test_the_servers_death_hides_no_arrest_and_no_apnoea(start_ward, tmp_path):
    arrest_s = 40
    write_arrest(tmp_path / "arrest.csv", arrest_s)
    ward = start_ward("--calm", "--beds", "1", "--replay", tmp_path / "arrest.csv")
    api, before, during = ward.api, "bed-01", "replay-arrest"
    ward.wait_until_live()
    arrested_by = time.monotonic() + arrest_s
    api.simulate(before, "pulse_lost")
    standing = api.wait_for_alarm(before, "pulse_lost")
    wait_until(lambda: ward.query("SELECT 1 FROM gateways WHERE (sensor_memory -> %s)::real > 0",
                                  BREATH_DEPTH_SLOT), "the depth of a breath to be saved")
    assert api.vitals(during)["pulse_rate"] and not api.alarms(during)

    # The demo starts a killed server again at once, so it is held still until the arrest.
    with frozen(ward.pid("server")):
        wait_until(lambda: time.monotonic() > arrested_by, "the recording to reach the arrest")
        os.kill(ward.pid("server"), signal.SIGKILL)
    wait_until_serving(api)

    def still_stands():
        alarm = api.alarms(before)["pulse_lost"]
        assert (alarm["id"], alarm["active"], alarm["sounding"]) == (standing["id"], True, True)
        return api.get(f"beds/{before}")["reasons"]["spo2"] == "no_pulse"

    wait_until(still_stands, "the new server's own verdict")
    for name in ("pulse_lost", "apnoea"):
        alarm = api.wait_for_alarm(during, name)
        assert (alarm["priority"], alarm["sounding"]) == ("high", True)
    assert not any("probe_off" in api.alarms(bed) for bed in (before, during))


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
