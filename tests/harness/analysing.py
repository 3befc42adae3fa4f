"""Light whose truth is known, and the tables that `analyze` makes of a file."""

import csv
import io

import numpy as np

from harness import pulseward

RATE_HZ = 100
CURVE = ("--spo2-curve", "110,-25,0")


def light(seconds, ratio=0.5, pulse=72):
    """Time, red and infrared. The blood peaks, and so the light dips, at each whole beat."""
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    phase = (time_s * pulse / 60 + 0.25) % 1
    blood = np.where(phase < 0.25, 1 - np.cos(phase / 0.25 * np.pi),
                     1 + np.cos((phase - 0.25) / 0.75 * np.pi)) / 2
    if callable(ratio):
        ratio = ratio(time_s)
    return np.column_stack(
        [time_s, 120000 * np.exp(-0.02 * ratio * blood), 150000 * np.exp(-0.02 * blood)]
    )


def table(*arguments):
    result = pulseward("analyze", *arguments)
    assert result.returncode == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))
