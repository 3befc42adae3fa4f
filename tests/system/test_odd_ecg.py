"""`pulseward analyze` on odd rhythms, and on arrhythmias beside a bad lead or a noisy finger."""

import numpy as np
import pytest

from accuracy.figures import analyze

RATE_HZ = 250
ONSET_S, END_S = 30, 70
TIME_S = np.arange(END_S * RATE_HZ) / RATE_HZ
LATE = TIME_S >= ONSET_S
SINUS_S = np.arange(0.4, ONSET_S, 60 / 72)
ARRHYTHMIAS = {"asystole", "bradycardia", "tachycardia", "ventricular_tachycardia",
               "ventricular_fibrillation", "leads_off"}

# The height in mV, delay and width of each wave of a beat.
P_WAVE = [(0.15, -0.15, 0.022)]
NARROW = [(1, 0, 0.011), (-0.25, 0.028, 0.01), (0.3, 0.22, 0.04)]
BROAD = [(-1.2, 0, 0.045), (0.5, 0.19, 0.06)]


def noise(size, seed, highest_hz=RATE_HZ):
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(len(TIME_S)))
    wave = np.fft.irfft(spectrum * (np.fft.rfftfreq(len(TIME_S), 1 / RATE_HZ) < highest_hz))
    return size * wave / wave.std()


def draw(waves, times_s):
    since_s = TIME_S[:, None] - times_s
    return sum(height * np.exp(-0.5 * ((since_s - delay_s) / width_s) ** 2).sum(axis=1)
               for height, delay_s, width_s in waves)


def from_onset(per_min):
    return np.arange(ONSET_S + 0.2, END_S, 60 / per_min)


SINUS = draw(P_WAVE + NARROW, SINUS_S) + noise(0.01, 1)
PULSE = draw([(1, 0.35, 0.07), (0.4, 0.55, 0.12)], SINUS_S)
FIBRILLATION = LATE * 0.5 * np.sin(2 * np.pi * np.cumsum(5 + noise(0.8, 2, 2)) / RATE_HZ)


@pytest.fixture
def run(tmp_path):
    def analyze_signals(signals, *options):
        path = tmp_path / "ecg.csv"
        np.savetxt(path, np.column_stack(list(signals.values())), fmt="%.4f", delimiter=",",
                   header=",".join(signals), comments="")
        return analyze(path, "--rate", RATE_HZ, *options)

    return analyze_signals


@pytest.fixture
def raised(run):
    def names_beside(expected, **signals):
        """The other arrhythmias, having checked that this one came soon and never paused."""
        rows = run(signals, "--output", "alarms")
        chosen = rows["alarm"] == expected
        assert list(rows["end_s"][chosen]) == [END_S]
        assert ONSET_S < rows["start_s"][chosen][0] < ONSET_S + 7
        return set(rows["alarm"]) & ARRHYTHMIAS - {expected}

    return names_beside


@pytest.mark.parametrize("highest_hz", [2, 8, RATE_HZ])
def test_noise_in_a_pulseless_finger_does_not_silence_asystole(raised, highest_hz):
    assert not raised("asystole", II=SINUS, pleth=PULSE + noise(0.01, 3, highest_hz))


def test_nor_fibrillation_which_is_not_called_asystole(raised):
    others = raised("ventricular_fibrillation", II=SINUS + FIBRILLATION,
                    pleth=PULSE + noise(0.01, 3))
    assert others <= {"ventricular_tachycardia"}


def test_p_waves_alone_are_asystole(raised):
    assert not raised("asystole", II=SINUS + draw(P_WAVE, from_onset(70)))


def test_a_noisy_line_is_asystole(raised):
    assert not raised("asystole", II=SINUS + noise(0.04, 5, 30))


def test_round_noise_does_not_carry_on_a_pulse_for_long(run):
    wander = noise(0.3, 6, 2) - noise(0.12, 6, 0.3)
    rates = run({"pleth": np.where(LATE, wander, PULSE)})["pulse_rate"]
    assert rates[10:ONSET_S] == pytest.approx(72, abs=1)
    assert np.isnan(rates[ONSET_S + 25:]).all()


def test_a_t_wave_as_tall_as_its_beat_does_not_double_the_rate(run):
    lead = draw([*NARROW[:2], (1.1, 0.3, 0.035)], np.arange(0.4, END_S, 60 / 50))
    assert run({"II": lead + noise(0.01, 7)})["heart_rate"][10:] == pytest.approx(50, abs=1)


def test_a_smooth_ventricular_tachycardia_is_not_called_fibrillation(raised):
    others = raised("ventricular_tachycardia", II=SINUS + draw(BROAD, from_onset(150)))
    assert others <= {"tachycardia"}


@pytest.mark.parametrize("mains_mv", [0, 1])
def test_a_loose_lead_does_not_hide_a_tachycardia(raised, mains_mv):
    loose = noise(0.01, 4) + mains_mv * np.sin(2 * np.pi * 50 * TIME_S)
    assert not raised("tachycardia", II=SINUS + draw(NARROW, from_onset(170)),
                      V=np.where(TIME_S < 15, -SINUS, loose))


def test_knocks_on_one_electrode_are_not_beats(run):
    lead = SINUS + draw(P_WAVE + NARROW, from_onset(72) + 0.2)
    knocks = draw([(1, 0.42, 0.015), (-1, 0.45, 0.015)], from_onset(24) + 0.2)
    rates = run({"II": lead, "V": knocks - lead})["heart_rate"]
    assert rates[ONSET_S:] == pytest.approx(72, abs=1)


def kinds_after_onset(run, lead):
    beats = run({"II": lead}, "--output", "beats")
    return "".join(beats["kind"][beats["time_s"] > ONSET_S + 5])


def test_bigeminy_is_labelled_and_counted_and_is_no_tachycardia(run):
    normal_s = from_onset(60) + 0.2
    lead = SINUS + draw(P_WAVE + NARROW, normal_s) + draw(BROAD, normal_s + 0.42)
    kinds = kinds_after_onset(run, lead)
    assert len(kinds) > 60 and kinds in "NV" * 40
    counts = run({"II": lead})["pvc_rate"]
    assert np.isnan(counts[:59]).all() and counts[64] == pytest.approx(35, abs=1)
    assert not set(run({"II": lead}, "--output", "alarms")["alarm"]) & ARRHYTHMIAS


def test_an_early_beat_of_the_normal_shape_is_supraventricular(run):
    times_s = from_onset(72) + 0.2
    times_s[10::10] -= 0.3
    kinds = kinds_after_onset(run, SINUS + draw(P_WAVE + NARROW, times_s))
    assert kinds.replace("N", "") == "SSSS"


def test_paced_beats_are_recognised(run):
    lead = SINUS + draw([(3, -0.08, 0.002), *BROAD], from_onset(75) + 0.2)
    assert set(kinds_after_onset(run, lead)) == {"P"}


def test_a_block_that_comes_as_the_rate_drifts_up_is_no_ventricular_tachycardia(run):
    intervals_s = np.linspace(0.75, 0.5, 110)
    times_s = np.cumsum(intervals_s)
    blocked = [(0.5, -0.02, 0.012), (-0.6, 0.02, 0.018), (0.6, 0.06, 0.02), (-0.2, 0.24, 0.04)]
    lead = (draw(P_WAVE, times_s) + draw(NARROW, times_s[intervals_s > 0.58])
            + draw(blocked, times_s[intervals_s <= 0.58]) + noise(0.01, 8))
    assert not set(run({"II": lead}, "--output", "alarms")["alarm"]) & ARRHYTHMIAS


def test_pacing_spikes_over_fibrillation_are_no_recovery(run, raised):
    spikes = draw([(4, 0, 0.006), (1.5, 0.06, 0.04)], from_onset(63)[10:])
    lead = SINUS + FIBRILLATION * np.where(TIME_S < ONSET_S + 10, 1, 0.6) + spikes
    raised("ventricular_fibrillation", II=lead)
    assert np.isnan(run({"II": lead})["heart_rate"][ONSET_S + 7:]).all()


def test_a_baby_at_320_a_minute_is_counted(run):
    beat = [(1, 0, 0.008), (-0.25, 0.02, 0.008), (0.2, 0.11, 0.025)]
    lead = draw(beat, np.arange(0.3, END_S, 60 / 320)) + noise(0.01, 9)
    assert run({"II": lead}, "--profile", "neonate")["heart_rate"][10:] == pytest.approx(320, abs=2)


def test_an_r_and_an_s_wave_that_vie_in_height_add_no_variability(run):
    times_s = np.arange(0.4, END_S, 0.8)
    breathing = 1 + 0.15 * np.sin(2 * np.pi * 0.27 * TIME_S)
    lead = draw([(0.6, 0, 0.01)], times_s) + breathing * draw([(-0.9, 0.04, 0.01)], times_s)
    assert run({"II": lead + noise(0.005, 10)})["interval_variability"][-1] <= 3


@pytest.mark.parametrize("per_min, alarms", [(42, set()), (40, {"bradycardia"}), (135, set()),
                                             (140, {"tachycardia"})])
def test_a_rate_is_extreme_once_it_reaches_the_limit(run, per_min, alarms):
    lead = draw(P_WAVE + NARROW, np.arange(0.4, END_S, 60 / per_min)) + noise(0.01, 11)
    assert set(run({"II": lead}, "--output", "alarms")["alarm"]) & ARRHYTHMIAS == alarms
