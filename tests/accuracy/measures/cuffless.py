"""Cuffless pressure from a monitor's pleth and ECG, against the arterial line"""

import gzip
import pathlib
from collections.abc import Iterator

import numpy as np

from accuracy.figures import Figure, Pairs, analyze

NEEDS_RECORDINGS = True
BIDMC_WITH_A_LINE = ("06", "07", "08", "09", "41", "47")
# Each is a run of its own, since much depends on the luck of the moment.
CALIBRATIONS_S = (30, 60, 120)
CUFF_TAKES_S = 10
OURS, LINE, CALIBRATION, PULSE, MARGIN, ASKED, RUN = range(7)
# A run has changed, or is no longer steady, once the line has been so far out for so long.
CHANGED_MMHG, STEADY_MMHG, LASTING_S = 20, 10, 10
ASKING_ALARMS = ("bp_may_have_changed", "bp_estimate_withdrawn")


def find_records(recordings: pathlib.Path) -> Iterator[tuple[pathlib.Path, str, str]]:
    """Each with the names of its first ECG lead and its line."""
    for number in BIDMC_WITH_A_LINE:
        path = recordings / "bidmc" / f"bidmc_{number}_Signals.csv.gz"
        with gzip.open(path, "rt") as file:
            yield path, "II", "ABP" if "ABP" in file.readline() else "ART"
    yield from find_challenge_records(recordings / "challenge2015")


def find_challenge_records(folder: pathlib.Path) -> Iterator[tuple[pathlib.Path, str, str]]:
    for header in sorted(folder.glob("*.hea")):
        names = [line.split()[-1] for line in header.read_text().splitlines() if ".mat" in line]
        if {"PLETH", "ABP"} <= set(names):
            yield header, names[0], "ABP"


def compare(path: pathlib.Path, lead: str, line_name: str) -> np.ndarray:
    """A row for each second after each calibration in which the line has a pressure."""
    line = analyze(path, "--only", line_name)
    runs = [np.empty((0, RUN + 1))]
    for at_s in CALIBRATIONS_S:
        systolic, diastolic = (line[name][at_s - CUFF_TAKES_S:at_s].mean().round()
                               for name in ("bp_sys", "bp_dia"))
        if np.isfinite(systolic):
            options = ("--only", f"PLETH,{lead}",
                       "--bp-calibration", f"{at_s}:{systolic:.0f}/{diastolic:.0f}")
            ours, alarms = analyze(path, *options), analyze(path, *options, "--output", "alarms")
            asked = np.isin(alarms["alarm"], ASKING_ALARMS).any()
            columns = (ours["bp_sys"], line["bp_sys"], systolic, ours["pulse_rate"],
                       ours["estimated_bp_margin"], asked, at_s)
            runs.append(np.column_stack(np.broadcast_arrays(*columns))[at_s:])
    rows = np.vstack(runs)
    return rows[np.isfinite(rows[:, LINE])]


def strays(run: np.ndarray, mmhg: float) -> bool:
    out = np.abs(run[:, LINE] - run[:, CALIBRATION]) >= mmhg
    return bool((np.convolve(out, np.ones(LASTING_S)) >= LASTING_S).any())


def score_requests(name: str, group: list[np.ndarray]) -> Iterator[Figure]:
    """Whether a run that had an estimate asked for a new reading at any time."""
    runs = [rows[rows[:, RUN] == at_s] for rows in group for at_s in CALIBRATIONS_S]
    runs = [run for run in runs if np.isfinite(run[:, OURS]).any()]
    changed = [run[0, ASKED] for run in runs if strays(run, CHANGED_MMHG)]
    steady = [run[0, ASKED] for run in runs if not strays(run, STEADY_MMHG)]
    yield Figure(f"Asked, of {len(changed)} runs that changed, {name}", sum(changed))
    yield Figure(f"Asked, of {len(steady)} steady runs, {name}", sum(steady))


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    records = [compare(*record) for record in find_records(recordings)]
    groups = {
        "tuning": [rows for number, rows in enumerate(records) if number % 3 != 2],
        "held-out": records[2::3],
        "BIDMC": records[:len(BIDMC_WITH_A_LINE)],
        "further": [compare(*record)
                    for record in find_challenge_records(recordings / "challenge2015-more")],
        "all": records,
    }
    for name, group in groups.items():
        rows = np.vstack(group)
        shown = rows[np.isfinite(rows[:, OURS])]
        ours, never = np.abs(shown[:, [OURS, CALIBRATION]] - shown[:, [LINE]]).mean(axis=0)
        whole = name == "all"
        pairs = Pairs("Cuffless systolic", "mmHg", rows[:, OURS], rows[:, LINE]) if whole else None
        what = f"{name} ({sum(len(rows) > 0 for rows in group)} records)"
        yield Figure(f"Never updating, MAE, {what}", never, "mmHg")
        yield Figure(f"Cuffless systolic, MAE, {what}", ours, "mmHg",
                     at_most=round(never, 3) if whole else None, pairs=pairs)
        yield Figure(f"Cuffless systolic shown, {what}", 100 * len(shown) / len(rows), "%",
                     at_least=80 if whole else None, held_at=76.5)
        if name in ("further", "all"):
            held = np.abs(shown[:, OURS] - shown[:, LINE]) <= shown[:, MARGIN]
            yield Figure(f"Within the interval, {what}", 100 * held.mean(), "%", at_least=90)
            yield from score_requests(name, group)
    yield Figure("Cuffless systolic shown while the pleth has a pulse",
                 100 * len(shown) / np.isfinite(rows[:, PULSE]).sum(), "%", at_least=80)
