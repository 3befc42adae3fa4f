"""Pulse and breathing from the pleth of 26 intensive-care patients (BIDMC)"""

import dataclasses
import pathlib
from collections.abc import Iterator

import numpy as np

from accuracy.figures import Figure, Pairs, analyze

NEEDS_RECORDINGS = True

SIGNAL_HZ = 125
RECORD_S = 480
MATCH_S = 0.15
BREATH_WINDOW_S = 32
# Where the two annotators differ by more, there is no reference.
ANNOTATOR_TOLERANCE_PER_MIN = 2


@dataclasses.dataclass(frozen=True)
class Agreement:
    """One record's mean absolute error, and the share of the time with a value to judge."""

    error: float
    shown: float
    pairs: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, reference: np.ndarray) -> "Agreement":
        errors = np.abs(values - reference)[~np.isnan(reference)]
        shown = ~np.isnan(errors)
        error = errors[shown].mean() if shown.any() else np.inf
        return cls(error, 100 * shown.mean(), np.array([values, reference]))


def is_held_out(signals: pathlib.Path) -> bool:
    return int(signals.name.split("_")[1]) % 4 == 3


def read_beside(signals: pathlib.Path, kind: str) -> np.ndarray:
    path = signals.with_name(signals.name.replace("Signals.csv.gz", f"{kind}.csv"))
    return np.genfromtxt(path, delimiter=",", skip_header=1)


def annotated_rate(breaths_s: np.ndarray, end_s: float) -> float:
    rates = []
    for marks_s in breaths_s.T:
        inside = marks_s[(marks_s > end_s - BREATH_WINDOW_S) & (marks_s <= end_s)]
        rates.append(60 / np.diff(inside).mean() if len(inside) > 1 else np.nan)
    return np.mean(rates) if np.ptp(rates) <= ANNOTATOR_TOLERANCE_PER_MIN else np.nan


def breathing_agreement(vitals: dict[str, np.ndarray], signals: pathlib.Path) -> Agreement:
    """Each window's reference is held against the value on show at the window's end."""
    breaths_s = read_beside(signals, "Breaths") / SIGNAL_HZ
    ends = vitals["time_s"] % BREATH_WINDOW_S == 0
    reference = [annotated_rate(breaths_s, end_s) for end_s in vitals["time_s"][ends]]
    return Agreement.of(vitals["resp_rate"][ends], np.array(reference))


def measure_record(signals: pathlib.Path) -> tuple[Agreement, Agreement, Agreement]:
    pleth = analyze(signals, "--only", "PLETH", "--rate", SIGNAL_HZ)
    both = analyze(signals, "--only", "PLETH,RESP", "--rate", SIGNAL_HZ)
    time_s, heart_rate = read_beside(signals, "Numerics").T[:2]
    return (
        Agreement.of(pleth["pulse_rate"], np.interp(pleth["time_s"], time_s, heart_rate)),
        breathing_agreement(pleth, signals),
        breathing_agreement(both, signals),
    )


def distances_s(from_s: np.ndarray, to_s: np.ndarray) -> np.ndarray:
    return np.abs(from_s[:, None] - to_s).min(axis=1)


def beats_f1(signals: pathlib.Path) -> float:
    """Pulse beats against the same record's R waves, moved by the record's best delay.

    Nobody has marked these pulses, so a heartbeat that never reaches the finger counts as missed.
    """
    beats = analyze(signals, "--only", "PLETH,II", "--rate", SIGNAL_HZ, "--output", "beats")
    pulses_s, r_waves_s = (beats["time_s"][beats["source"] == source] for source in ("ppg", "ecg"))
    delay_s = min(
        np.arange(0.2, 1, 0.04),
        key=lambda delay: np.minimum(distances_s(r_waves_s + delay, pulses_s), MATCH_S).mean(),
    )
    # Only where both are in the recording.
    expected_s = r_waves_s[r_waves_s + delay_s < RECORD_S] + delay_s
    pulses_s = pulses_s[pulses_s > expected_s[0] - MATCH_S]
    matched = np.sum(distances_s(expected_s, pulses_s) <= MATCH_S)
    return 200 * matched / (len(expected_s) + len(pulses_s))


def summarise(group: str, records: list[tuple[Agreement, ...]]) -> Iterator[Figure]:
    pulse, from_pleth, from_impedance = (
        np.array([(agreement.error, agreement.shown) for agreement in column]).T
        for column in zip(*records)
    )

    def pairs(column: int, title: str) -> Pairs | None:
        joined = np.hstack([record[column].pairs for record in records])
        return Pairs(f"{title}, BIDMC", "/min", *joined) if group == "all" else None

    name = f"{group}: pulse rate against the monitor's ECG"
    yield Figure(f"{name}, MAE", pulse[0].mean(), "/min", at_most=1.2,
                 pairs=pairs(0, "Pulse rate against the ECG's"))
    yield Figure(f"{name}, shown", pulse[1].mean(), "%", at_least=98)
    breathing = (1, "pleth", from_pleth), (2, "impedance", from_impedance)
    for column, source, (errors, shown) in breathing:
        name = f"{group}: breathing from {source}"
        yield Figure(f"{name}, median record's MAE", np.median(errors), "/min",
                     at_most=0.8 if source == "pleth" else 0.4,
                     pairs=pairs(column, f"Breathing from {source}"))
        yield Figure(f"{name}, shown", shown.mean(), "%",
                     at_least=88 if source == "pleth" else 99)


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    paths = sorted((recordings / "bidmc").glob("*_Signals.csv.gz"))
    records = {path: measure_record(path) for path in paths}
    yield from summarise("all", list(records.values()))
    yield from summarise("held out", [records[path] for path in paths if is_held_out(path)])
    # The target is for clean recordings with marked pulses, for which this can only stand in.
    f1 = np.median([beats_f1(path) for path in paths])
    name = "all: pulse beats against R waves, median record's F1"
    yield Figure(name, f1, "%", at_least=99.85, held_at=99.3)
