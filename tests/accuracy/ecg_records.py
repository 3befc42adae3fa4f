"""The ECG recordings: which are for training and which for testing, and what is true in each."""

import csv
import pathlib

import numpy as np

from accuracy import beats

MITDB_HZ = 360
# WFDB's codes for the beats of each kind. A fusion of two kinds belongs to neither.
KIND_CODES = {"N": (1, 2, 3, 11, 25, 34), "S": (4, 7, 8, 9), "V": (5, 10, 41), "P": (12,)}
VENTRICULAR_RHYTHMS = ("(VT", "(VF", "(VFL", "(VFIB")
# A monitor's alarm in a record of the Challenge 2015 rang for something in this span.
ALARM_WINDOW_S = (284, 300)

Span = tuple[float, float]


def labels(folder: pathlib.Path) -> dict[str, tuple[str, ...]]:
    """What the folder says of each record as a whole, if anything."""
    for name, heading_rows in (("ALARMS", 0), ("labels.csv", 1)):
        if (folder / name).exists():
            rows = (folder / name).read_text().split()[heading_rows:]
            return {record: tuple(rest) for record, *rest in csv.reader(rows)}
    return {header.stem: () for header in folder.glob("*.hea")}


def part(recordings: pathlib.Path, held_out: bool, *folders: str) -> list[pathlib.Path]:
    """Every third record of a folder is held out, in the order of their labels and names."""
    headers = []
    for folder in folders:
        ordered = sorted(labels(recordings / folder).items(), key=lambda item: item[::-1])
        headers += [recordings / folder / f"{record}.hea"
                    for number, (record, _) in enumerate(ordered) if (number % 3 == 2) == held_out]
    return headers


def label(header: pathlib.Path) -> tuple[str, ...]:
    return labels(header.parent)[header.stem]


def reference_beats(header: pathlib.Path) -> tuple[np.ndarray, np.ndarray]:
    """The time and kind of each beat of an MIT-BIH record. A fusion beat is "F"."""
    kinds = {code: kind for kind, codes in KIND_CODES.items() for code in codes}
    marks = [(sample / MITDB_HZ, kinds.get(code, "F"))
             for sample, code, _ in beats.read_annotations(header.with_suffix(".atr"))
             if code in beats.BEAT_CODES]
    return np.array([time_s for time_s, _ in marks]), np.array([kind for _, kind in marks])


def kinds_at(times_s: np.ndarray, marks_s: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """The kind of the mark at each time, or "" where there is none."""
    nearest = np.searchsorted((marks_s[1:] + marks_s[:-1]) / 2, times_s)
    return np.where(np.abs(marks_s[nearest] - times_s) <= beats.TOLERANCE_S, kinds[nearest], "")


def rhythm_spans(header: pathlib.Path, names: tuple[str, ...]) -> list[Span]:
    """Where an annotated record has one of these rhythms, with neighbours joined."""
    rate_hz, length = map(float, header.read_text().split()[2:4])
    changes = [(sample / rate_hz, text in names)
               for sample, _, text in beats.read_annotations(header.with_suffix(".atr"))
               if text.startswith("(")]
    edges_s, inside = [], False
    for time_s, named in [*changes, (length / rate_hz, False)]:
        edges_s += [time_s] * (named != inside)
        inside = named
    return list(zip(edges_s[::2], edges_s[1::2]))


def ventricular_spans(header: pathlib.Path) -> list[Span]:
    """The marked ventricular tachycardia, flutter and fibrillation of MIT-BIH, vfdb and cudb."""
    if header.parent.name != "cudb":
        return rhythm_spans(header, VENTRICULAR_RHYTHMS)
    with open(header.with_name("episodes.csv")) as file:
        return [(float(row["start_s"]), float(row["end_s"]))
                for row in csv.DictReader(file) if row["record"] == header.stem]


def within(times_s: np.ndarray, spans: list[Span], after_s: float = 0,
           until_s: float = 0) -> np.ndarray:
    """Whether each time is in a span, whose start and end are first moved later by these."""
    inside = np.zeros(len(times_s), bool)
    for start_s, end_s in spans:
        inside |= (times_s >= start_s + after_s) & (times_s <= end_s + until_s)
    return inside
