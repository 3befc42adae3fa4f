"""Arrhythmia alarms (Challenge 2015): is the one that rang active between 284 and 300 s?"""

import pathlib
from collections.abc import Iterator

import numpy as np

from accuracy.figures import Figure, analyze

NEEDS_RECORDINGS = True
WINDOW_S = (284, 300)
MISS_COST = 5
OUR_NAMES = {"Ventricular_Flutter_Fib": "ventricular_fibrillation"}


def rings(header: pathlib.Path, kind: str) -> bool:
    alarms = analyze(header, "--output", "alarm-runs")
    in_window = (alarms["start_s"] <= WINDOW_S[1]) & (alarms["end_s"] >= WINDOW_S[0])
    return OUR_NAMES.get(kind, kind.lower()) in alarms["alarm"][in_window]


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    folder = recordings / "challenge2015"
    rows = [line.split(",") for line in (folder / "ALARMS").read_text().split()]
    # In this order, every third record is a third of the true and the false of each kind.
    rows.sort(key=lambda row: (row[1], row[2], row[0]))
    held_out = np.arange(len(rows)) % 3 == 2
    true = np.array([verdict == "1" for _, _, verdict in rows])
    rang = np.array([rings(folder / f"{record}.hea", kind) for record, kind, _ in rows])

    for name, chosen in (("tuning", ~held_out), ("held-out", held_out)):
        right = np.sum((rang == true) & chosen)
        false, missed = np.sum(rang & ~true & chosen), np.sum(~rang & true & chosen)
        yield Figure(f"Score, {chosen.sum()} {name} records",
                     100 * right / (right + false + MISS_COST * missed), at_least=82)
        yield Figure(f"True alarms kept, of {np.sum(true & chosen)} {name}",
                     100 * rang[true & chosen].mean(), "%", at_least=95)
        yield Figure(f"False alarms silenced, of {np.sum(~true & chosen)} {name}",
                     100 * (~rang[~true & chosen]).mean(), "%")
