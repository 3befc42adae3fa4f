"""`pulseward analyze` on light that the simulator never makes: other pulses, sensors and cuffs."""

import numpy as np
import pytest

from accuracy.figures import analyze

RATE_HZ = 100
TIME_S = np.arange(60 * RATE_HZ) / RATE_HZ
LATE = TIME_S >= 20
# From 0 to 1, once LATE.
FADING = 1 - np.exp(-np.maximum(TIME_S - 20, 0) / 20)


def notched(pulse):
    """Its dicrotic wave is tall, and the whole shape stretches with the beat."""
    phase = TIME_S * pulse / 60 % 1
    return np.exp(-0.5 * ((phase - 0.18) / 0.06) ** 2) + 0.6 * np.exp(
        -0.5 * ((phase - 0.48) / 0.07) ** 2)


def sine(pulse):
    return np.sin(2 * np.pi * pulse / 60 * TIME_S) / 2


def lights(blood, spo2=97):
    ratio = (110 - spo2) / 25
    return {"red": 80000 * np.exp(-0.02 * ratio * blood), "ir": 100000 * np.exp(-0.02 * blood)}


def darkened(signals):
    return {"red": signals["red"] * np.exp(-0.4 * FADING),
            "ir": signals["ir"] * np.exp(-0.1 * FADING)}


@pytest.fixture
def run(tmp_path):
    def analyze_signals(signals, *options):
        path = tmp_path / "light.csv"
        np.savetxt(path, np.column_stack(list(signals.values())), fmt="%.0f", delimiter=",",
                   header=",".join(signals), comments="")
        return analyze(path, "--rate", RATE_HZ, "--spo2-curve", "110,-25,0", *options)

    return analyze_signals


@pytest.fixture
def alarms(run):
    def spans_by_name(signals):
        rows = run(signals, "--output", "alarms")
        return dict(zip(rows["alarm"], zip(rows["start_s"], rows["end_s"])))

    return spans_by_name


@pytest.mark.parametrize("shape, pulse, spo2", [
    (notched, 25, 97), (notched, 30, 85), (notched, 40, 70), (notched, 240, 85), (sine, 40, 97),
])
def test_other_shapes_are_read_from_the_tenth_second(run, shape, pulse, spo2):
    vitals = run(lights(shape(pulse), spo2))
    assert vitals["pulse_rate"][9:] == pytest.approx(pulse, abs=2)
    assert vitals["spo2"][9:] == pytest.approx(spo2, abs=1)


@pytest.mark.parametrize("pulse", [25, 40, 72, 150, 240])
def test_one_light_at_rest_is_not_taken_for_steps(run, pulse):
    breath = 0.15 * sine(14)
    vitals = run({"ir": lights(notched(pulse) * (1 + breath) + breath)["ir"]})
    assert vitals["pulse_rate"][10:] == pytest.approx(pulse, abs=2)


@pytest.mark.parametrize("pulse", [45, 72, 140])
def test_light_is_read_at_15_hz(tmp_path, pulse):
    time_s = np.arange(40 * 15) / 15
    phase = time_s * pulse / 60 % 1 / 0.2
    signals = lights(phase ** 2 * np.exp(2 - 2 * phase))
    path = tmp_path / "slow.csv"
    np.savetxt(path, np.column_stack(list(signals.values())), fmt="%.0f", delimiter=",",
               header="red,ir", comments="")
    vitals = analyze(path, "--rate", 15, "--spo2-curve", "110,-25,0")
    assert vitals["pulse_rate"][10:] == pytest.approx(pulse, abs=2)
    assert vitals["spo2"][10:] == pytest.approx(97, abs=1)


@pytest.mark.parametrize("moving", [1, LATE], ids=["from the start", "after a rest"])
@pytest.mark.parametrize("names", [["ir"], ["red", "ir"]])
def test_a_swinging_arm_gives_no_false_low_and_no_lost_probe(run, alarms, moving, names):
    swing = np.exp(0.02 * moving * (4 * sine(52) + 2 * sine(104)))
    signals = {name: lights(notched(138))[name] * swing for name in names}
    assert not (np.abs(run(signals)["pulse_rate"] - 138) > 15).any()
    assert set(alarms(signals)) <= {"poor_signal", "pulse_rate_high"}


def test_a_round_pulse_is_followed_down_to_the_colour_of_a_loose_probe(run):
    vitals = run(lights(sine(80), 97 - 14 * FADING))
    assert np.isfinite(vitals["spo2"][9:]).all()
    assert vitals["spo2"][-1] == pytest.approx(85, abs=1)


def test_a_clipped_light_gives_a_pulse_rate_and_no_saturation(run):
    signals = lights(notched(72))
    signals["ir"] = np.minimum(signals["ir"], np.where(LATE, 99300, np.inf))
    vitals = run(signals)
    assert vitals["spo2"][9:20] == pytest.approx(97, abs=1)
    assert np.isnan(vitals["spo2"][24:]).all()
    assert vitals["pulse_rate"][-1] == pytest.approx(72, abs=1)


def test_flicker_in_light_as_bright_as_the_fingers_is_a_lost_probe(alarms):
    flicker = 1 + 0.01 * np.sin(2 * np.pi * 120 * TIME_S) * LATE
    raised = alarms({name: light * flicker for name, light in lights(notched(72) * ~LATE).items()})
    assert list(raised) == ["probe_off"]
    assert raised["probe_off"][0] <= 30


def test_a_pulseless_finger_that_turns_blue_fast_is_no_lost_probe(alarms):
    assert list(alarms(darkened(lights(notched(72) * ~LATE)))) == ["pulse_lost"]


@pytest.mark.parametrize("pulse_in_light", [1, ~LATE, 0], ids=["congested", "starved", "clamped"])
def test_a_finger_that_darkens_under_a_recorded_cuff_is_cyanosed(alarms, pulse_in_light):
    cuff = {"cuff": 75 + 40 * notched(72)}
    raised = alarms(darkened(lights(notched(72) * pulse_in_light)) | cuff)
    start_s, end_s = raised["cyanosis"]
    assert 20 < start_s < 45 and end_s == 60
    assert "probe_off" not in raised


def test_a_cuff_with_a_status_is_watched_at_another_rate_than_our_own(alarms):
    cuff = {"cuff": 75 + 40 * notched(72), "cuff_status": np.zeros_like(TIME_S)}
    assert "cyanosis" in alarms(darkened(lights(notched(72))) | cuff)


def test_a_whole_body_desaturation_under_a_recorded_cuff_is_not(alarms):
    signals = lights(notched(72), 97 - 22 * FADING)
    signals["red"] *= np.exp(-0.15 * FADING)
    assert list(alarms(signals | {"cuff": np.full_like(TIME_S, 60)})) == ["spo2_low"]
