"""`pulseward analyze`, run as a user runs it, on light whose truth is known."""

import csv
import gzip
import io
import os
import pty
import subprocess

import numpy as np
import pytest

from harness import assert_refused, program, pulseward
from harness.analysing import CURVE, RATE_HZ, light, table


@pytest.fixture
def save(tmp_path):
    def write(rows, header="time_s,red,ir"):
        path = tmp_path / "recording.csv"
        np.savetxt(path, rows, fmt="%.2f", delimiter=",", header=header, comments="")
        return path

    return write


def test_vitals_have_a_row_a_second_and_follow_the_curve(save):
    rows = table(save(light(30.6, ratio=0.6)), *CURVE)
    assert [row["time_s"] for row in rows] == [str(second) for second in range(1, 31)]
    assert rows[0]["spo2"] == ""
    for row in rows[10:]:
        assert float(row["spo2"]) == pytest.approx(110 - 25 * 0.6, abs=1)
        assert float(row["pulse_rate"]) == pytest.approx(72, abs=1)


def test_what_comes_later_changes_no_earlier_row(save):
    rows = light(60, ratio=lambda time_s: 0.5 + time_s / 150)
    whole = table(save(rows))
    assert table(save(rows[: 35 * RATE_HZ])) == whole[:35]


def test_beats_are_at_the_systolic_peaks(save):
    beats = table(save(light(40, pulse=60)), "--output", "beats")
    times_s = np.array([float(beat["time_s"]) for beat in beats if beat["source"] == "ppg"])
    assert len(times_s) >= 30
    assert np.abs(times_s - times_s.round())[times_s > 5].max() < 0.06


def test_the_last_beat_of_a_file_is_not_lost(save):
    beats = table(save(light(20.5, pulse=60)), "--output", "beats")
    assert float(beats[-1]["time_s"]) == pytest.approx(20, abs=0.06)


def test_an_alarm_that_returns_soon_is_one_row_with_two_runs(save):
    def ratio(time_s):
        return np.where(time_s % 100 > 40, 1.3, 0.5)

    alarms = table(save(light(200, ratio)), "--output", "alarms", *CURVE)
    [episode] = (alarm for alarm in alarms if alarm["alarm"] == "spo2_low")
    assert 40 < float(episode["start_s"]) < 100 and float(episode["end_s"]) == 200
    assert episode["runs"] == "2" and 80 < float(episode["active_s"]) < 130


def test_the_profile_chooses_the_limits(save):
    path = save(light(60, pulse=140))
    assert [row["alarm"] for row in table(path, "--output", "alarms")] == ["pulse_rate_high"]
    assert table(path, "--output", "alarms", "--profile", "child") == []


def test_a_gap_stays_a_gap_and_shows_no_number(save):
    rows = light(80)
    path = save(rows[(rows[:, 0] < 30) | (rows[:, 0] >= 50)])
    vitals = table(path)
    assert len(vitals) == 80
    assert vitals[28]["spo2"] and vitals[-1]["spo2"]
    assert not any(row["spo2"] or row["pulse_rate"] for row in vitals[35:50])
    assert "gap of 20.000 s at 30.000 s" in pulseward("analyze", path).stderr


def test_gzip_on_standard_input_equals_the_file(save):
    path = save(light(20))
    piped = subprocess.run([program("pulseward"), "analyze", "-"], capture_output=True,
                           input=gzip.compress(path.read_bytes()), check=True)
    assert piped.stdout.decode() == pulseward("analyze", path).stdout
    assert piped.stderr == b""


def test_swapped_lights_are_reported_and_the_remedy_works(save):
    path = save(light(60, ratio=0.45), header="time_s,ir,red")
    assert "swapped" in pulseward("analyze", path).stderr
    mended = pulseward("analyze", path, "--channel", "ir=red", "--channel", "red=ir")
    assert mended.stderr == ""
    assert float(mended.stdout.splitlines()[-1].split(",")[1]) > 94


def test_swapped_lights_that_could_be_a_blue_patient_are_read_and_doubted(save):
    result = pulseward("analyze", save(light(60, ratio=0.7), header="time_s,ir,red"))
    assert 67 < float(result.stdout.splitlines()[-1].split(",")[1]) < 80
    assert "swapped" in result.stderr


def test_a_given_rate_wins_over_the_timestamps_and_says_so(save):
    path = save(light(30))
    assert "disagrees with the timestamps" in pulseward("analyze", path, "--rate", 125).stderr
    assert float(table(path, "--rate", 125)[-1]["pulse_rate"]) == pytest.approx(90, abs=1)


def test_an_option_that_can_do_nothing_says_so(save):
    result = pulseward("analyze", save(light(20)), "--bp-calibration", "10:120/80")
    assert result.returncode == 0
    assert "--bp-calibration has no effect" in result.stderr


def test_a_calibration_for_cuffless_pressure_is_not_called_idle(save):
    rows = light(20)
    ecg = np.exp(-0.5 * ((rows[:, 0] % (60 / 72) - 0.5) / 0.015) ** 2)
    path = save(np.column_stack([rows, ecg]), header="time_s,red,ir,ecg")
    result = pulseward("analyze", path, "--bp-calibration", "15:120/80")
    assert (result.returncode, result.stderr) == (0, "")


def test_samples_are_printed_as_read_and_names_stay_text(save):
    path = save([[0, 1.25, np.nan], [0.01, 2, 3]], header='time_s,"=a,""b",ir')
    result = pulseward("analyze", path, "--output", "samples", "--channel", '=a,"b=red')
    names, *rows = csv.reader(io.StringIO(result.stdout))
    assert names[1].startswith("'=a,")
    assert rows == [["0", "1.25", ""], ["0.01", "2", "3"]]


def test_progress_shows_on_a_terminal(save):
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as screen, open(theirs, "wb") as terminal:
        subprocess.run([program("pulseward"), "analyze", save(light(70))], check=True,
                       stdout=subprocess.DEVNULL, stderr=terminal)
        assert b"0 h 01 min analysed" in screen.read(100)


def test_a_full_disk_is_an_error(save):
    with open("/dev/full", "w") as full:
        result = subprocess.run([program("pulseward"), "analyze", save(light(20))], stdout=full,
                                stderr=subprocess.PIPE, text=True)
    assert_refused(result, "cannot write")


@pytest.mark.parametrize("arguments, words", [
    (["--rate", "fast"], "--rate is a number"),
    (["--rate", "0"], "--rate is a number"),
    (["--rate"], "needs a value"),
    (["--output", "out.csv"], "> FILE"),
    (["--spo2-curve", "110,-25"], "three numbers"),
    (["--bp-calibration", "10:80/120"], "30:120/80"),
    (["--sensitivity", "max"], "normal or high"),
    (["--profile", "horse"], "adult, child or neonate"),
    (["--only", "green"], "time_s, red, ir"),
    (["--rate", "2"], "nothing can be measured"),
    (["second.csv"], "one recording"),
])
def test_bad_options_are_refused_in_one_line(save, arguments, words):
    rows = light(5)
    path = save(rows[:, 1:], "red,ir") if "--rate" in arguments else save(rows)
    assert_refused(pulseward("analyze", path, *arguments), words)


def test_bad_files_are_refused_in_one_line(tmp_path):
    assert_refused(pulseward("analyze", tmp_path / "absent.csv"), "absent.csv", "check the path")
    assert_refused(pulseward("analyze", tmp_path), "is a folder")
    assert_refused(pulseward("analyze", program("pulseward")), "not text")
    assert_refused(pulseward("analyze", os.devnull), "is empty")


def test_a_real_time_column_that_repeats_gives_the_exact_rate(recordings):
    path = recordings / "bidmc" / "bidmc_01_Signals.csv.gz"
    samples = table(path, "--output", "samples", "--only", "PLETH")
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=2)
    assert [float(row["PLETH"]) for row in samples] == list(expected)
    assert samples[-1]["time_s"] == "480"
