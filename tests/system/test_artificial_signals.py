"""`pulseward analyze` on signals that are not a patient's, and on some that only look like it."""

import numpy as np
import pytest

from accuracy.figures import analyze

RATE_HZ = 250
TIME_S = np.arange(40 * RATE_HZ) / RATE_HZ
ONSET = 20 * RATE_HZ + 37
SHOWS = {"ecg": ("heart_rate", 72), "abp": ("bp_mean", 86), "pleth": ("pulse_rate", 72),
         "ir": ("pulse_rate", 72), "resp": ("resp_rate", 15)}


def bell(middle_s, width_s, pulse):
    period_s = 60 / pulse
    return np.exp(-0.5 * (((TIME_S - middle_s + period_s / 2) % period_s - period_s / 2)
                          / width_s) ** 2)


def wave(role, pulse=72, noise=0.005):
    blood = bell(0.35, 0.05, pulse) + 0.6 * bell(0.47, 0.08, pulse) + 0.3 * bell(0.7, 0.12, pulse)
    hiss = noise * np.random.default_rng(1).normal(size=TIME_S.size)
    return {
        "ecg": bell(0.1, 0.012, pulse) + 0.2 * bell(0.35, 0.04, pulse) + hiss,
        "abp": 70 + 40 * (blood + hiss),
        "pleth": 2 + blood + hiss,
        "ir": 100000 * np.exp(-0.02 * (blood + hiss)),
        "resp": 5 + np.sin(2 * np.pi * TIME_S / 4) + hiss,
    }[role]


@pytest.fixture
def run(tmp_path):
    def vitals_and_alarms(**signals):
        path = tmp_path / "signals.csv"
        np.savetxt(path, np.column_stack(list(signals.values())), fmt="%.4f", delimiter=",",
                   header=",".join(signals), comments="")
        alarms = analyze(path, "--rate", RATE_HZ, "--output", "alarms")
        return analyze(path, "--rate", RATE_HZ), dict(zip(alarms["alarm"], alarms["priority"]))

    return vitals_and_alarms


@pytest.mark.parametrize("role", SHOWS)
@pytest.mark.parametrize("value, length", [(0, 1), (-999, 1), (32767, 3)])
def test_a_wild_sample_each_second_changes_nothing(run, role, value, length):
    signal = wave(role) + 3 * (role == "ecg")
    clean, _ = run(**{role: signal})
    for i in range(length):
        signal[61 + i::RATE_HZ] = value  # the first is the last sample of a frame
    vitals, alarms = run(**{role: signal})
    metric, truth = SHOWS[role]
    assert vitals[metric][20:] == pytest.approx(clean[metric][20:], abs=1)
    assert vitals[metric][-1] == pytest.approx(truth, abs=3)
    assert not alarms


def stuck(signal, period):
    return np.resize(signal[ONSET - period:ONSET], signal.size - ONSET)


def square(signal):
    return signal.min() + np.ptp(signal) * (TIME_S[ONSET:] % 1 < 0.5)


@pytest.mark.parametrize("role", SHOWS)
@pytest.mark.parametrize("fault", [
    lambda signal: stuck(signal, 128), lambda signal: stuck(signal, 512), square, lambda _: -999,
], ids=["short buffer", "long buffer", "square", "marker"])
def test_an_artificial_signal_gives_a_technical_alarm_and_no_number(run, role, fault):
    signal = wave(role)
    signal[ONSET:] = fault(signal)
    vitals, alarms = run(**{role: signal})
    assert np.isnan(vitals[SHOWS[role][0]][23:]).all()
    assert {"artificial_signal", "probe_off"} & set(alarms)
    assert "high" not in alarms.values()


@pytest.mark.parametrize("role", SHOWS)
@pytest.mark.parametrize("spoil", [
    lambda signal: signal,
    lambda signal: signal + 0.02 * np.ptp(signal) * np.sin(2 * np.pi * 60 * TIME_S),
    lambda signal: np.round(signal / np.ptp(signal) * 30) * np.ptp(signal) / 30,
    lambda signal: np.minimum(signal, signal.max() - 0.1 * np.ptp(signal)),
], ids=["exact", "hum", "coarse", "clipped"])
def test_a_perfectly_regular_wave_is_read(run, role, spoil):
    signal = np.append(wave(role, 73, noise=0)[:ONSET], wave(role, 75, noise=0)[ONSET:])
    vitals, alarms = run(**{role: spoil(signal)})
    assert np.isfinite(vitals[SHOWS[role][0]][20:]).all()
    assert "artificial_signal" not in alarms


def test_an_upside_down_pleth_is_noticed_and_not_timed(run):
    vitals, alarms = run(ecg=wave("ecg"), pleth=wave("ir"))
    assert list(alarms) == ["pleth_inverted"]
    assert np.isnan(vitals["pulse_arrival_time"]).all()
    vitals, alarms = run(ecg=wave("ecg"), pleth=wave("pleth"))
    assert not alarms and np.isfinite(vitals["pulse_arrival_time"][-1])


@pytest.mark.parametrize("spo2", [98, 93, 88, 82, 72])
def test_swapped_lights_are_noticed_at_any_saturation(run, spo2):
    ir = wave("ir")
    red = (55000 + 1000 * (spo2 - 72)) * (ir / 100000) ** ((110 - spo2) / 25)
    assert "channels_swapped" in run(red=ir, ir=red)[1]
    assert "channels_swapped" not in run(red=red, ir=ir)[1]
