"""`analyze --output summary`, files of numbers, and the options that let each figure be checked."""

import csv
import datetime
import io
import os
import pty
import subprocess

import numpy as np
import pytest

from harness import assert_refused, program, pulseward
from harness.analysing import CURVE, light, table

START = datetime.datetime(2024, 2, 1, 23, 50)


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def write(path, header, rows):
    np.savetxt(path, rows, fmt="%.3f", delimiter=",", header=header, comments="")
    return path


def night():
    """A value every 4 s: falls of 3, 4, 7 and 10 points, one too brief, and a probe that is off."""
    spo2 = np.full(450, 96.0)
    for start, length, depth in [(50, 5, 3), (100, 5, 4), (150, 8, 7), (200, 10, 10), (260, 2, 5)]:
        spo2[start:start + length] -= depth
    spo2[300:330] = np.nan
    return spo2, np.where(np.isnan(spo2), np.nan, 60 + np.arange(450) % 7)


def write_ring(path, clock="%I:%M:%S%p %b %d, %Y", absent=(255, 65535)):
    with path.open("w") as file:
        rows = csv.writer(file)
        rows.writerow(["Time", "SpO2(%)", "Pulse Rate(bpm)", "Motion", ""])
        for i, values in enumerate(zip(*night())):
            time = START + datetime.timedelta(seconds=4 * i)
            if absent or not np.isnan(values[0]):
                rows.writerow([time.strftime(clock), *(absent if np.isnan(values[0]) else values),
                               0, ""])
    return path


def desaturations(spo2, points):
    def baseline(before):
        before = before[~np.isnan(before)]
        return np.sort(before)[len(before) * 3 // 4] if len(before) else np.nan

    falls = np.array([baseline(spo2[max(0, i - 120):i]) - value for i, value in enumerate(spo2)])

    def long_runs(flags):
        edges = np.flatnonzero(np.diff([0, *flags, 0])).reshape(-1, 2)
        return [slice(start, end) for start, end in edges if end - start >= 10]

    return sum(bool(long_runs(falls[run] >= points)) for run in long_runs(falls >= 3))


def assert_figures(row, expected):
    assert {name: float(row[name]) for name in expected} == pytest.approx(expected, abs=0.051)


def oximetry(spo2, pulse):
    hours = np.sum(~np.isnan(spo2)) / 3600
    return {
        "duration_s": len(spo2), "spo2_coverage_percent": 100 * np.mean(~np.isnan(spo2)),
        "spo2_mean": np.nanmean(spo2), "spo2_min": np.nanmin(spo2),
        "spo2_below_90_s": np.sum(spo2 < 90), "spo2_below_88_s": np.sum(spo2 < 88),
        "odi_3_per_h": desaturations(spo2, 3) / hours,
        "odi_4_per_h": desaturations(spo2, 4) / hours, "pulse_rate_mean": np.nanmean(pulse),
        "pulse_rate_min": np.nanmin(pulse), "pulse_rate_max": np.nanmax(pulse),
    }


@pytest.mark.parametrize("style", [
    {}, {"absent": (255, 255)}, {"clock": "%H:%M:%S %d/%m/%Y", "absent": ("--", "--")},
    {"clock": "%Y-%m-%d %H:%M:%S", "absent": (0, 0)}, {"absent": None},
])
def test_a_ring_oximeter_is_summarised_and_alarmed_on(tmp_path, style):
    path = write_ring(tmp_path / "ring.csv", **style)
    [row] = table(path, "--output", "summary")
    assert_figures(row, oximetry(*(np.repeat(values, 4) for values in night())))
    assert (row["desaturations_3"], row["desaturations_4"], row["sdnn_ms"]) == ("4", "3", "")
    alarms = table(path, "--output", "alarms")
    assert {alarm["alarm"] for alarm in alarms} == {"spo2_low", "channel_lost"}
    assert int(row["alarms"]) == len(alarms) and row["technical_alarms"] == "1"


def test_a_monitors_resp_is_a_rate_and_its_sparse_columns_stand(tmp_path):
    path = tmp_path / "numerics.csv"
    path.write_text("Time [s], HR, RESP, Solar8000/ART_MBP\n" + "".join(
        f"{second},130,18,{'' if second % 2 else 80}\n" for second in range(60)))
    rows = table(path)
    assert len(rows) == 60
    assert {(row["heart_rate"], row["resp_rate"], row["bp_mean"]) for row in rows} == {
        ("130", "18", "80")}
    assert [row["alarm"] for row in table(path, "--output", "alarms")] == ["heart_rate_high"]
    assert_refused(pulseward("analyze", path, "--output", "beats"), "no wave")


def test_a_wave_called_pulse_is_never_taken_for_a_rate(tmp_path):
    rows = light(20)
    path = write(tmp_path / "wave.csv", "time_s,Pulse", rows[:, ::2] * [1, 0.02] - [0, 2870])
    result = pulseward("analyze", path)
    assert result.returncode == 1 and "--channel 'Pulse=pleth'" in result.stderr
    assert not any(row["pulse_rate"] for row in csv.DictReader(io.StringIO(result.stdout)))


def test_the_summary_of_light_is_that_of_its_vitals(tmp_path):
    rows = light(200, lambda time_s: np.where(time_s % 100 > 70, 1.0, 0.5))
    path = write(tmp_path / "light.csv", "time_s,red,ir", rows)
    for options in [CURVE, (*CURVE, "--unrounded")]:
        vitals = table(path, *options)
        [row] = table(path, "--output", "summary", *options)
        assert_figures(row, oximetry(column(vitals, "spo2"), column(vitals, "pulse_rate")))
        assert row["desaturations_4"] == "2" and row["beat_source"] == "ppg"
    assert np.nanmax(column(vitals, "spo2") % 1) > 0


def test_variability_is_of_normal_beats_and_spans_no_gap(tmp_path):
    intervals = 0.8 + 0.06 * np.sin(np.arange(150) * 1.1)
    intervals[[40, 41, 100, 101]] = 0.5, 1.1, 0.5, 1.1
    beats = intervals.cumsum()
    time_s = np.arange(0, beats[-1] + 0.5, 0.004)
    since = time_s[:, None] - beats
    ecg = (np.exp(-0.5 * (since / 0.012) ** 2) + 0.2 * np.exp(-0.5 * ((since - 0.25) / 0.04) ** 2))
    kept = (time_s < beats[70] + 0.45) | (time_s > beats[71] + 0.45)
    path = write(tmp_path / "ecg.csv", "time_s,ecg", np.column_stack([time_s, ecg.sum(1)])[kept])

    found = table(path, "--output", "beats")
    gaps = column(found, "after_gap") == 1
    times_ms = np.round(1000 * column(found, "time_s"))
    assert gaps[0] and gaps.sum() == 2 and times_ms[gaps][1] > 1000 * beats[71]
    normal = np.array([beat["kind"] == "N" for beat in found])
    nn_ms = np.where(normal[1:] & normal[:-1] & ~gaps[1:], np.diff(times_ms), np.nan)
    steps = np.diff(nn_ms)[~np.isnan(np.diff(nn_ms))]
    [row] = table(path, "--output", "summary")
    assert_figures(row, {
        "beats": len(found), "sdnn_ms": np.nanstd(nn_ms, ddof=1),
        "rmssd_ms": np.sqrt(np.mean(steps ** 2)), "pnn50_percent": 100 * np.mean(abs(steps) > 50),
        "supraventricular_beats": 2, "ventricular_beats": 0})
    assert float(row["sdnn_ms"]) == pytest.approx(60 / np.sqrt(2), abs=2)


def test_a_folder_gives_a_row_for_each_file_in_order_and_a_bad_one_its_reason(tmp_path):
    (tmp_path / "ward").mkdir()
    names = ["=2,a.csv", "bad.csv", "night2.csv", "night10.csv", "ward/deep.txt"]
    for name in names:
        write_ring(tmp_path / name)
    (tmp_path / "bad.csv").write_text("time_s,pleth\n" + "".join(
        f"{i / 50 + (i > 900) * 1e7},{i % 9}\n" for i in range(1000)))
    (tmp_path / "notes.pdf").write_text("no recording")
    (tmp_path / "._night2.csv").write_text("no recording")
    result = pulseward("analyze", tmp_path, tmp_path / "absent.edf", "--output", "summary")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [row["file"] for row in rows] == [f"{tmp_path}/{n}" for n in [*names, "absent.edf"]]
    assert "jumps by" in rows[1]["error"] and rows[1]["duration_s"] == ""
    assert "check the path" in rows[-1]["error"]
    assert [row["duration_s"] for row in rows if not row["error"]] == ["1800"] * 4
    assert result.returncode == 0 and "2 of 6 files" in result.stderr

    assert pulseward("analyze", tmp_path / "bad.csv", "--output", "summary").returncode == 1
    (tmp_path / "empty").mkdir()
    assert_refused(pulseward("analyze", tmp_path / "empty", "--output", "summary"), "no recordings")


def test_a_study_counts_its_files_on_a_terminal(tmp_path):
    paths = [write_ring(tmp_path / name) for name in ["a.csv", "b.csv"]]
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as screen, open(theirs, "wb") as terminal:
        subprocess.run([program("pulseward"), "analyze", *paths, "--output", "summary"],
                       check=True, stdout=subprocess.DEVNULL, stderr=terminal)
        assert b"0 of 2 files" in os.read(screen.fileno(), 100)


def test_clock_times_and_reasons(tmp_path):
    path = write_ring(tmp_path / "ring.csv")
    rows = table(path, "--clock", "--reasons")
    assert rows[599]["clock"] == "2024-02-02T00:00:00.000"
    assert (rows[0]["spo2_reason"], rows[1210]["spo2"]) == ("", "")
    assert rows[1210]["spo2_reason"] == "no_data"
    alarm = table(path, "--clock", "--output", "alarms")[0]
    start = datetime.datetime.fromisoformat(alarm["start_clock"])
    assert (start - START).total_seconds() == float(alarm["start_s"])

    # 01/02/2024 is two dates.
    write_ring(path, clock="%H:%M:%S %d/%m/%Y")
    assert table(path, "--clock")[599]["clock"] == "00:00:00.000"
    bare = write(tmp_path / "bare.csv", "time_s,red,ir", light(2))
    assert "no time of day" in pulseward("analyze", bare, "--clock").stderr
