"""One light: real fingertips (phone camera), and real pulses under modelled walking and running"""

import dataclasses
import itertools
import pathlib
import tempfile
from collections.abc import Iterator

import numpy as np

from accuracy import steps
from accuracy.figures import Figure, analyze
from accuracy.measures.pleth import is_held_out, read_beside

NEEDS_RECORDINGS = True

RATE_HZ = 25
TRIAL_S = 150
TIME_S = np.arange(TRIAL_S * RATE_HZ) / RATE_HZ
REST_S = 30
FAR_OUT_PER_MIN = 20
PERFUSION = 0.015
# Steps a minute, and how much faster than it was recorded the pulse is played.
GAITS = {"walking": ((90, 125), 1.1), "running": ((140, 180), 1.5)}
VERDICTS = ("probe_off", "pulse_lost")


@dataclasses.dataclass(frozen=True)
class Trial:
    light: np.ndarray
    pulse_per_min: np.ndarray  # for each second
    start_s: int  # of the movement


def size_of(wave: np.ndarray) -> float:
    """The typical span of 2 s."""
    return np.median(np.ptp(wave.reshape(-1, 2 * RATE_HZ), axis=1))


def trials(signals: pathlib.Path, models: list[steps.Model]) -> Iterator[Trial]:
    """The movement is 2 to 5 times the pulse, give or take a third. Half begin at rest."""
    pleth = analyze(signals, "--only", "PLETH", "--rate", 125, "--output", "samples")["PLETH"]
    numerics_s, heart_rate = read_beside(signals, "Numerics").T[:2]
    rng = np.random.default_rng(int(signals.name.split("_")[1]))
    for model, (steps_per_min, speed) in itertools.product(models, GAITS.values()):
        start_s = int(rng.choice([0, REST_S]))
        speeds = np.interp(TIME_S - start_s, [0, 40], [1, speed] if start_s else [speed, speed])
        played_s = np.cumsum(speeds) / RATE_HZ
        pulse = np.interp(played_s, np.arange(pleth.size) / 125, pleth)
        movement = model(TIME_S, rng.uniform(*steps_per_min) / 60, rng)
        size = rng.uniform(2, 5) * np.exp(0.3 * steps.wander(TIME_S, 15, rng))
        size *= np.clip((TIME_S - start_s + 2 * (start_s == 0)) / 2, 0, 1)
        absorbance = pulse / size_of(pulse) + size * movement / size_of(movement)
        truth = speeds * np.interp(played_s, numerics_s, heart_rate)
        yield Trial(1e5 * np.exp(-PERFUSION * absorbance), truth[::RATE_HZ], start_s)


def count_verdicts(path: pathlib.Path, *options: object) -> int:
    return np.isin(analyze(path, *options, "--output", "alarms")["alarm"], VERDICTS).sum()


def measure_steps(group: str, all_trials: Iterator[Trial], least_shown: float) -> Iterator[Figure]:
    errors = []
    verdicts = 0
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder) / "light.csv"
        for trial in all_trials:
            path.write_text("\n".join(["ir", *map(str, trial.light.astype(int))]))
            ours = analyze(path, "--rate", RATE_HZ)["pulse_rate"]
            errors.append(np.abs(ours - trial.pulse_per_min)[trial.start_s:])
            verdicts += count_verdicts(path, "--rate", RATE_HZ)
    errors = np.concatenate(errors)
    shown = errors[np.isfinite(errors)]
    yield Figure(f"{group}: shown pulses over 20 /min out", 100 * np.mean(shown > FAR_OUT_PER_MIN),
                 "%", at_most=4,
                 held_at=4.8 if group == "other models" else None)
    yield Figure(f"{group}: time with a pulse shown", 100 * shown.size / errors.size, "%",
                 at_least=least_shown)
    yield Figure(f"{group}: probe_off and pulse_lost", verdicts, at_most=0)


def measure_fingertips(folder: pathlib.Path) -> Iterator[Figure]:
    options = ("--rate", 30, "--channel", "G=ir")
    pulse, breathing = [], []
    verdicts = 0
    for path in sorted(folder.glob("*.csv.gz")):
        reference = np.genfromtxt(folder / f"{path.name[:6]}-reference.csv", delimiter=",",
                                  names=True)
        vitals = analyze(path, *options)
        count = min(reference.size, vitals["time_s"].size)
        pulse.append(np.abs(vitals["pulse_rate"][:count] - reference["pulse_rate"][:count]))
        breathing.append(np.abs(vitals["resp_rate"][:count] - reference["resp_rate"][:count]))
        verdicts += count_verdicts(path, *options)
    pulse, breathing = np.concatenate(pulse), np.concatenate(breathing)
    yield Figure("fingertips: pulse rate, MAE", np.nanmean(pulse), "/min", at_most=0.7)
    yield Figure("fingertips: pulse rate shown", 100 * np.isfinite(pulse).mean(), "%",
                 at_least=98.5)
    yield Figure("fingertips: breathing, MAE", np.nanmean(breathing), "/min", at_most=0.9)
    yield Figure("fingertips: breathing shown", 100 * np.isfinite(breathing).mean(), "%",
                 at_least=88)
    yield Figure("fingertips: probe_off and pulse_lost", verdicts, at_most=0)


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    yield from measure_fingertips(recordings / "phonecam")
    paths = list(filter(is_held_out, sorted((recordings / "bidmc").glob("*_Signals.csv.gz"))))
    groups = ("tuning models", steps.TUNING, 52), ("other models", steps.HELD_OUT, 35)
    for group, models, least_shown in groups:
        each = (trial for path in paths for trial in trials(path, models))
        yield from measure_steps(group, each, least_shown)
