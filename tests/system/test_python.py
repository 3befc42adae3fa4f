"""The Python package, and so the library beneath it, against `pulseward analyze`."""

import io
import re
import sys
import threading

import numpy as np
import pandas as pd
import pytest

from harness import ROOT, pulseward
from harness.package import package

RATE_HZ = 125


def make_signals(length_s):
    """The saturation falls from 40 s to 80 s, and the probe loses its samples from 100 s."""
    time_s = np.arange(round(length_s * RATE_HZ)) / RATE_HZ
    phase = time_s * 72 / 60 % 1
    blood = (1 - np.cos(np.pi * np.where(phase < 0.25, phase / 0.25, (1 - phase) / 0.75))) / 2
    ratio = np.where((time_s > 40) & (time_s < 80), 1.1, 0.6)
    gap = np.where((time_s > 100) & (time_s < 115), np.nan, 0)
    signals = {"red": 5e4 * (1 - 0.02 * ratio * blood) + gap, "ir": 6e4 * (1 - 0.02 * blood) + gap,
               "ecg": np.exp(-((phase - 0.75) / 0.015) ** 2), "abp": 80 + 40 * blood}
    return {name: values.round(3) for name, values in signals.items()}


def save(signals, path):
    pd.DataFrame(signals).to_csv(path, index=False)
    return path


def assert_as_the_command(results, path, *options):
    for output, tolerance in [("vitals", 1e-5), ("beats", 0.00051), ("alarms", 0)]:
        printed = pulseward("analyze", path, "--rate", RATE_HZ, "--output", output, *options).stdout
        expected = pd.read_csv(io.StringIO(printed))
        table = pd.DataFrame(getattr(results, output))
        assert len(expected) > 0
        if output == "beats":
            expected = expected[table.columns].fillna("")
        pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=0, atol=tolerance)


@pytest.mark.parametrize("length_s", [150, 150.99])
@pytest.mark.parametrize("source", ["path", "arrays"])
def test_results_equal_the_commands(tmp_path, source, length_s):
    signals = make_signals(length_s)
    path = save(signals, tmp_path / "recording.csv")
    results = package.analyze(path if source == "path" else signals, rate_hz=RATE_HZ)
    assert_as_the_command(results, path)
    assert "spo2_low" in results.alarms["alarm"]
    assert results.units["spo2"] == "%"
    assert np.array_equal(results.reasons["spo2"] != "", np.isnan(results.unrounded["spo2"]))


@pytest.mark.parametrize("source", ["path", "frame"])
def test_options_act_as_the_commands(tmp_path, source):
    frame = pd.DataFrame(make_signals(150)).rename(columns={"red": "led1"})
    path = save(frame, tmp_path / "recording.csv")
    results = package.analyze(
        path if source == "path" else frame, rate_hz=RATE_HZ, only=["led1", "ir", "ecg"],
        channels={"led1": "red"}, profile="child", high_sensitivity=True, spo2_curve=(110, -25, 0),
        bp_calibrations=[(95, 110, 70), (35, 130, 85)])
    assert_as_the_command(results, path, "--only", "led1,ir,ecg", "--channel", "led1=red",
                          "--profile", "child", "--sensitivity", "high",
                          "--spo2-curve", "110,-25,0",
                          "--bp-calibration", "95:110/70", "--bp-calibration", "35:130/85")
    assert np.isfinite(results.vitals["bp_sys"]).any()


def test_a_monitor_gives_the_same_in_any_blocks_and_alarms_at_once():
    signals = make_signals(150)
    whole = package.analyze(signals, rate_hz=RATE_HZ)
    monitor = package.Monitor([package.Channel(role, RATE_HZ) for role in signals])
    cuts = np.sort(np.random.default_rng(1).integers(0, 150 * RATE_HZ, (len(signals), 100)))
    blocks = zip(*(np.split(values, at) for values, at in zip(signals.values(), cuts)))
    parts = [monitor.push(*each) for each in blocks] + [monitor.finish()]
    for name in ("unrounded", "beats", "alarm_changes"):
        for column, expected in getattr(whole, name).items():
            joined = np.concatenate([getattr(part, name)[column] for part in parts])
            np.testing.assert_array_equal(joined, expected)

    first = next(part for part in parts if "spo2_low" in part.alarm_changes["alarm"])
    assert 40 < first.vitals["time_s"][-1] < 80


def test_a_masked_sample_is_missing():
    ecg = np.ma.masked_array(make_signals(40)["ecg"], mask=np.arange(40 * RATE_HZ) > 20 * RATE_HZ)
    rates = package.analyze({"ecg": ecg}, rate_hz={"ecg": RATE_HZ}).vitals["heart_rate"]
    assert rates[15] == 72 and np.isnan(rates[-1])


def test_bad_input_names_its_cause(tmp_path):
    wave = np.zeros(100)
    for call, cause in [
        (lambda: package.analyze(tmp_path / "absent.csv"), "absent.csv"),
        (lambda: package.analyze({"pleth": wave}), "rate_hz"),
        (lambda: package.analyze({"finger": wave}, rate_hz=100), '"finger" is not a role'),
        (lambda: package.analyze({"pleth": [wave, wave]}, rate_hz=100), "one dimension"),
        (lambda: package.analyze(wave, rate_hz=100), "arrays by name"),
        (lambda: package.Monitor([("red", 100), ("ir", 100)]).push(wave), "as many blocks"),
        (lambda: package.Monitor([("pleth", 100)]).set_limits("pulse_rate", 90, 50), "low below"),
    ]:
        with pytest.raises(package.Error, match=cause):
            call()


def test_a_flaw_in_a_file_is_a_warning(tmp_path):
    path = save(make_signals(20), tmp_path / "recording.csv")
    with pytest.warns(package.RecordingWarning, match="^--spo2-curve"):
        package.analyze(path, rate_hz=RATE_HZ, only=["ecg"], spo2_curve=(110, -25, 0))


def test_python_runs_while_samples_are_processed():
    """With the switch interval at an hour, this thread runs only if the other lets go."""
    samples = np.tile(make_signals(50)["ir"], 200).astype(np.float32)
    monitor = package.Monitor([("ir", RATE_HZ)])
    worker = threading.Thread(target=monitor.push, args=[samples])
    interval_s = sys.getswitchinterval()
    sys.setswitchinterval(3600)
    try:
        worker.start()
        frame = sys._current_frames().get(worker.ident)
        seen_in = frame and frame.f_code.co_name
        worker.join()
    finally:
        sys.setswitchinterval(interval_s)
    assert seen_in == "call"


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    signals = make_signals(150)
    save({"time_s": np.arange(150 * RATE_HZ) / RATE_HZ, **signals}, tmp_path / "night.csv")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text().partition("## A stay")[0]
    said = []
    names = {**signals, "blocks": [(signals["red"], signals["ir"])],
             "print": lambda *words: said.append(words)}
    for example in re.findall(r"```python\n(.*?)```", page, re.S):
        exec(example, names)
    assert any(words[0] == "spo2_low" for words in said)
