"""Another maker's finger cuff, around the flat steps with which it checks itself"""

import csv
import pathlib
from collections.abc import Iterator

import numpy as np
from scipy import signal

from accuracy.figures import Figure, analyze

NEEDS_RECORDINGS = True
RATE_HZ = 250
NEAR_S = 8
OUTSIDE_MMHG = 5
# A step cuts into the beats on either side of it.
SPOILT_S = 0.4


def clean_beats(wave: np.ndarray, steps: list[tuple[float, float]]) -> np.ndarray:
    """The time, systolic and diastolic pressure of each beat whose upstroke is clear of steps."""
    crests, _ = signal.find_peaks(wave, prominence=15, distance=RATE_HZ // 3)
    feet = [wave[max(crest - RATE_HZ // 4, 0):crest].min() for crest in crests]
    beats = np.column_stack([crests / RATE_HZ, wave[crests], feet])
    for start_s, end_s in steps:
        beats = beats[(beats[:, 0] < start_s) | (beats[:, 0] > end_s + SPOILT_S)]
    return beats


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    folder = recordings / "cves"
    steps: dict[str, list[tuple[float, float]]] = {}
    with open(folder / "physiocal.csv") as file:
        for row in csv.DictReader(file):
            steps.setdefault(row["record"], []).append((float(row["start_s"]), float(row["end_s"])))
    worst, shown = [], []
    for record, spans in steps.items():
        path = folder / f"{record}.csv.gz"
        beats = clean_beats(np.loadtxt(path, delimiter=",", skiprows=1, usecols=1), spans)
        ours = analyze(path, "--rate", RATE_HZ, "--only", "cuff")
        pressures = np.column_stack([ours["bp_sys"], ours["bp_dia"]])
        shown.append(np.isfinite(pressures[NEAR_S:, 0]).mean())
        for start_s, end_s in spans:
            near = beats[(beats[:, 0] > start_s - NEAR_S) & (beats[:, 0] < end_s + NEAR_S), 1:]
            during = pressures[(ours["time_s"] > start_s) & (ours["time_s"] < end_s + NEAR_S)]
            outside = np.fmax(near.min(axis=0) - during, during - near.max(axis=0))
            worst.append(np.nanmax(outside, initial=0))
    yield Figure(f"Checks with a pressure {OUTSIDE_MMHG} mmHg outside every clean beat, "
                 f"of {len(worst)}", sum(each > OUTSIDE_MMHG for each in worst), at_most=0)
    yield Figure("Furthest outside", max(worst), "mmHg")
    yield Figure(f"Pressures shown, {len(steps)} records", 100 * np.mean(shown), "%", at_least=95)
