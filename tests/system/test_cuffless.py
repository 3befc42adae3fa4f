"""Cuffless pressure, the arm raise and the pressure analysis, from files and at a live bed."""

import csv
import io

import numpy as np
import pytest

from harness import assert_refused, pulseward, wait_until

RATE_HZ = 250
PERIOD_S = 0.8


def seconds(duration_s):
    return np.arange(duration_s * RATE_HZ) / RATE_HZ


def ecg(time_s):
    since_s = (time_s + PERIOD_S / 2) % PERIOD_S - PERIOD_S / 2
    return np.exp(-(since_s / 0.012) ** 2) + 0.2 * np.exp(-((since_s - 0.25) / 0.06) ** 2)


def pulse(time_s):
    rise = time_s % PERIOD_S / 0.14
    return rise ** 2 * np.exp(2 - 2 * rise)


def write(path, time_s, **signals):
    noise = np.random.default_rng(1).normal(0, 1e-4, len(time_s))
    columns = [time_s, *(signal + noise for signal in signals.values())]
    np.savetxt(path, np.transpose(columns), fmt="%.5f", delimiter=",", comments="",
               header=",".join(["time_s", *signals]))
    return path


def table(*arguments):
    return list(csv.DictReader(io.StringIO(pulseward("analyze", *arguments).stdout)))


def results(path, manoeuvre):
    return {row["quantity"]: row for row in table(path, "--manoeuvre", manoeuvre)}


def test_a_pleth_gives_an_estimate_once_calibrated_and_a_late_pulse_asks_for_a_reading(tmp_path):
    time_s = seconds(200)
    delay_s = np.interp(time_s, [90, 170], [0.2, 0.3])
    path = write(tmp_path / "a.csv", time_s, II=ecg(time_s), PLETH=pulse(time_s - delay_s))
    assert {row["bp_sys"] for row in table(path)} == {""}
    rows = table(path, "--bp-calibration", "30:130/80")
    assert rows[25]["bp_sys"] == ""
    assert [rows[80][f"bp_{name}"] for name in ("sys", "dia", "mean", "calibration_age")] == [
        "130", "80", "100", "1"]
    assert 120 < float(rows[-1]["bp_sys"]) < 128
    assert rows[-1]["estimated_bp_sys"] == rows[-1]["bp_sys"]
    assert float(rows[-1]["estimated_bp_margin"]) > float(rows[80]["estimated_bp_margin"]) >= 15
    alarms = table(path, "--bp-calibration", "30:80/40", "--output", "alarms")
    assert {row["alarm"] for row in alarms} == {"bp_may_have_changed"}


def test_a_line_is_never_overruled(tmp_path):
    time_s = seconds(40)
    path = write(tmp_path / "a.csv", time_s, II=ecg(time_s), PLETH=pulse(time_s - 0.2),
                 ABP=60 + 40 * pulse(time_s - 0.1))
    assert table(path, "--bp-calibration", "20:160/90")[-1]["bp_sys"] == "100"


def raised_arm(path, reach_cm=40, height_follows=True, timing_follows=True, clock="II"):
    """A mean pressure of 85 mmHg, under the patent's own law."""
    time_s = seconds(140)
    hand_cm = np.interp((time_s - 10) % 39, [0, 2, 9, 39], [1, -1, -1, 1]) * reach_cm
    distension = 1 - 0.776 * hand_cm / 85
    delay_s = 0.1 + 0.1 / np.sqrt(distension if timing_follows else 1)
    blood = 0.02 * pulse(time_s - delay_s) / (distension if height_follows else 1)
    clocks = {"II": ecg(time_s), "ir_2": 50000 * np.exp(-0.02 * pulse(time_s - 0.2))}
    return write(path, time_s, ir=50000 * np.exp(-blood), height=hand_cm,
                 **{name: signal for name, signal in clocks.items() if name == clock})


def test_an_arm_raise_gives_a_mean_pressure_and_calibrates_that_alone(tmp_path):
    path = raised_arm(tmp_path / "a.csv")
    values = results(path, "arm_raise@10")
    assert float(values["mean_pressure"]["value"]) == pytest.approx(85, abs=3)
    assert "SpO₂" in values["central_venous_pressure"]["reason"]
    last = table(path, "--manoeuvre", "arm_raise@10", "--output", "vitals")[-1]
    assert last["bp_mean"] != "" and last["bp_sys"] == ""


def test_an_arm_raise_is_timed_against_the_other_hand_and_needs_some_clock(tmp_path):
    mean = results(raised_arm(tmp_path / "a.csv", clock="ir_2"), "arm_raise@10")["mean_pressure"]
    assert float(mean["value"]) == pytest.approx(85, abs=8)
    mean = results(raised_arm(tmp_path / "b.csv", clock=None), "arm_raise@10")["mean_pressure"]
    assert mean["value"] == "" and "other hand" in mean["reason"]


@pytest.mark.parametrize("fault, words", [
    ({"reach_cm": 10}, "moved only 20 cm"),
    ({"height_follows": False}, "did not follow"),
    ({"timing_follows": False}, "disagree"),
])
def test_an_arm_raise_done_badly_gives_the_reason(tmp_path, fault, words):
    path = raised_arm(tmp_path / "a.csv", **fault)
    assert_refused(pulseward("analyze", path, "--manoeuvre", "arm_raise@10"), words)


def test_the_pressure_time_indices_split_the_beat_at_its_notch(tmp_path):
    time_s = seconds(30)
    corners = [0, 0.1, 0.2, 0.3, 0.36, PERIOD_S], [70, 120, 112, 90, 95, 70]
    path = write(tmp_path / "a.csv", time_s, ABP=np.interp(time_s % PERIOD_S, *corners))
    values = results(path, "pressure_analysis@6")
    # The areas of the trapezoids, 75 times a minute.
    truths = {"ejection_time": 300, "systolic_pressure_time": 2340,
              "diastolic_pressure_time": 3139, "pressure_time_ratio": 1.34}
    for name, truth in truths.items():
        assert abs(float(values[name]["value"]) - truth) < float(values[name]["margin"]), name
    assert 105 < float(values["aortic_systolic"]["value"]) < 118

    flat = write(tmp_path / "b.csv", time_s, ABP=0 * time_s + 30, II=ecg(time_s))
    assert_refused(pulseward("analyze", flat, "--manoeuvre", "pressure_analysis"), "no steady")


def test_an_entered_reading_starts_the_estimate_at_a_live_bed(start_ward):
    ward = start_ward("--calm", "--beds", "11")
    bed = "beds/bed-11"
    ward.api.wait_for_vital("bed-11", "pulse_arrival_time")
    before = ward.api.get(bed)
    assert before["reasons"]["estimated_bp_sys"] == "uncalibrated"
    assert before["bp_estimated_from"] is None
    assert not ward.api.alarms("bed-11")

    ward.api.post(f"{bed}/observations", revision=before["revision"], bp_sys=126, bp_dia=78)
    assert ward.api.wait_for_vital("bed-11", "estimated_bp_sys") == pytest.approx(126, abs=10)
    after = ward.api.get(bed)
    assert after["bp_estimated_from"]["name"] == "arm_cuff"
    assert after["vitals"].get("bp_sys") is None and after["vitals"]["estimated_bp_margin"] >= 15
    wait_until(lambda: {"estimated_bp_sys", "bp_calibration_age"} <= set(
        ward.api.get(f"{bed}/trends")["metrics"]), "a stored estimate")
