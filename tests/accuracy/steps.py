"""Models of what walking and running add to the absorbance of a finger.

Each takes the times, the steps a second and a random generator, and has a shape of its own. The
first three were used in tuning.
"""

from collections.abc import Callable

import numpy as np

Model = Callable[[np.ndarray, float, np.random.Generator], np.ndarray]


def wander(time_s: np.ndarray, every_s: float, rng: np.random.Generator) -> np.ndarray:
    """A slow random wave with a standard deviation of about 1."""
    knots_s = np.arange(0, time_s[-1] + every_s, every_s)
    return np.interp(time_s, knots_s, 1.2 * rng.normal(size=knots_s.size))


def count_steps(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    pace = 1 + 0.015 * wander(time_s, 10, rng) + 0.015 * wander(time_s, 1, rng)
    return np.cumsum(pace) * step_hz * time_s[1]


def harmonics(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    """Sines at the step, the stride and their multiples."""
    steps = count_steps(time_s, step_hz, rng)
    sizes = {0.5: rng.uniform(0.2, 0.8), 1: 1, 1.5: rng.uniform(0, 0.3), 2: rng.uniform(0.1, 0.5)}
    return sum(size * np.sin(2 * np.pi * (multiple * steps + rng.random()))
               for multiple, size in sizes.items())


def heel_strikes(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    """Each step sets the blood ringing, and one foot strikes harder."""
    steps = np.floor(count_steps(time_s, step_hz, rng))
    strikes = np.diff(steps, prepend=0) * np.where(steps % 2, 1, rng.uniform(0.5, 0.9))
    strikes *= 1 + 0.15 * rng.normal(size=time_s.size)
    after_s = time_s[time_s < 1.5]
    ringing = np.exp(-after_s / rng.uniform(0.15, 0.3)) * np.sin(
        2 * np.pi * rng.uniform(1.5, 3) * after_s)
    return rng.choice([-1, 1]) * np.convolve(strikes, ringing)[:time_s.size]


def arm_swing(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    """The veins fill and empty once a stride, on a baseline that drifts."""
    stride = np.pi * count_steps(time_s, step_hz, rng)
    swing = np.sin(stride + rng.uniform(-0.7, 0.7) * np.sin(stride))
    return swing + rng.uniform(0.1, 0.5) * np.sin(2 * stride + 1) + 0.3 * wander(time_s, 2, rng)


def slipping_clip(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    """The clip lifts only while the hand's acceleration passes a threshold."""
    steps = count_steps(time_s, step_hz, rng)
    force = np.sin(2 * np.pi * steps) + rng.uniform(0.2, 0.6) * np.sin(np.pi * steps + rng.random())
    return -np.logaddexp(0, 4 * (force + 0.2 * wander(time_s, 0.3, rng)))


def stride_template(time_s: np.ndarray, step_hz: float, rng: np.random.Generator) -> np.ndarray:
    """One random smooth shape, repeated every stride with a new size."""
    strides = count_steps(time_s, step_hz, rng) / 2
    shape = sum(rng.rayleigh() / (1 + abs(k - 2)) ** 1.5
                * np.sin(2 * np.pi * (k * strides + rng.random())) for k in range(1, 7))
    return shape * (1 + 0.15 * wander(time_s, 2 / step_hz, rng))


TUNING: list[Model] = [harmonics, heel_strikes, arm_swing]
HELD_OUT: list[Model] = [slipping_clip, stride_template]
