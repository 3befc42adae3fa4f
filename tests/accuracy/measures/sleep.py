"""Breathing from one light beside slow vascular waves, which are modelled"""

import pathlib
import tempfile
from collections.abc import Iterator

import numpy as np

from accuracy.figures import Figure, analyze
from accuracy.steps import wander

NEEDS_RECORDINGS = False

RATE_HZ = 25
TIME_S = np.arange(400 * RATE_HZ) / RATE_HZ
FIRST_VALUE_S = 40
SLOW_PER_MIN = 8
PATIENTS = 20
FIRST_SEED = 1000  # those below were used in tuning


def cycles(per_min: float, spread: float, every_s: float, rng: np.random.Generator) -> np.ndarray:
    return np.cumsum(per_min / 60 * np.exp(spread * wander(TIME_S, every_s, rng))) / RATE_HZ


def breaths(per_min: float, rng: np.random.Generator) -> np.ndarray:
    """Breathing in takes a third to a half of each."""
    phase = cycles(per_min, 0.05, 60 / per_min, rng) % 1
    return -np.cos(2 * np.pi * np.interp(phase, [0, rng.uniform(0.33, 0.5), 1], [0, 0.5, 1]))


def light(breath: np.ndarray, vessels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each sways the pulse's baseline, height and rate by shares of its own."""
    def sway(size: float) -> np.ndarray:
        return size * (rng.uniform(0.5, 1.5) * breath + rng.uniform(0.5, 1.5) * vessels
                       + 0.3 * wander(TIME_S, 1, rng))

    phase = np.cumsum(rng.uniform(55, 85) / 60 * (1 + sway(0.01))) / RATE_HZ % 1
    pulse = (phase / 0.15) ** 2 * np.exp(2 - 2 * phase / 0.15)
    return 1e5 * np.exp(-0.02 * (pulse * np.exp(sway(0.03)) + sway(0.06)))


def sleeper(rng: np.random.Generator) -> tuple[np.ndarray, float]:
    """The vascular waves are 3 to 7 a minute, and 3 to 8 times as large as the breaths."""
    per_min = rng.uniform(12, 20)
    vessels = np.sin(2 * np.pi * cycles(rng.uniform(3, 7), 0.15, 20, rng))
    vessels *= rng.uniform(3, 8) * np.exp(0.3 * wander(TIME_S, 20, rng))
    return light(breaths(per_min, rng), vessels, rng), per_min


def slow_breather(rng: np.random.Generator) -> tuple[np.ndarray, float]:
    per_min = rng.uniform(4, 7)
    return light(2 * breaths(per_min, rng), 0.5 * wander(TIME_S, 10, rng), rng), per_min


def measure(recordings: pathlib.Path | None) -> Iterator[Figure]:
    shown, errors = {}, {}
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder) / "light.csv"
        for patient in sleeper, slow_breather:
            rates, truths = [], []
            for seed in range(FIRST_SEED, FIRST_SEED + PATIENTS):
                signal, per_min = patient(np.random.default_rng(seed))
                path.write_text("\n".join(["ir", *map(str, signal.astype(int))]))
                rates.append(analyze(path, "--rate", RATE_HZ)["resp_rate"][FIRST_VALUE_S:])
                truths.append([per_min])
            shown[patient] = np.array(rates)
            errors[patient] = np.abs(shown[patient] - truths)
    yield Figure("sleepers: time with breathing shown as under 8",
                 100 * np.mean(shown[sleeper] < SLOW_PER_MIN), "%", at_most=5, held_at=6.5)
    yield Figure("sleepers: time with it shown within 2 /min", 100 * np.mean(errors[sleeper] <= 2),
                 "%", at_least=84)
    yield Figure("slow breathers: time with it shown as under 8",
                 100 * np.mean(shown[slow_breather] < SLOW_PER_MIN), "%", at_least=85)
    yield Figure("slow breathers: time with it shown as 8 or more",
                 100 * np.mean(shown[slow_breather] >= SLOW_PER_MIN), "%", at_most=3)
