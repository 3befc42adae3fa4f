"""Kinds of beat, ventricular rhythms and atrial fibrillation, on the held-out records"""

import pathlib
import tempfile
from collections.abc import Iterator

import numpy as np

from accuracy import ecg_records as records
from accuracy.figures import Figure, analyze

NEEDS_RECORDINGS = True
VENTRICULAR_ALARMS = ("ventricular_tachycardia", "ventricular_fibrillation")
SUSTAINED_S, PROMPT_S = 10, 15
# An alarm belongs to a run of beats if it begins by this long after it.
RUN_DELAY_S = 6
PLETH_HZ = 50


def spans_of(alarms: dict[str, np.ndarray], chosen: np.ndarray) -> list[records.Span]:
    return list(zip(alarms["start_s"][chosen], alarms["end_s"][chosen]))


def ventricular_alarms(alarms: dict[str, np.ndarray]) -> list[records.Span]:
    return spans_of(alarms, np.isin(alarms["alarm"], VENTRICULAR_ALARMS))


def overlaps(spans: list[records.Span], from_s: float, to_s: float) -> bool:
    return any(start_s <= to_s and end_s >= from_s for start_s, end_s in spans)


def measure_beats(headers: list[pathlib.Path]) -> Iterator[Figure]:
    matched = marked = called = unfounded = 0
    for header in headers:
        marks_s, kinds = records.reference_beats(header)
        beats = analyze(header, "--output", "beats")
        truth = records.kinds_at(beats["time_s"][beats["kind"] == "V"], marks_s, kinds)
        matched += np.sum(truth == "V")
        called += np.sum(truth != "F")
        marked += np.sum(kinds == "V")
        is_v = kinds == "V"
        thirds = np.flatnonzero(is_v[:-2] & is_v[1:-1] & is_v[2:]) + 2
        runs = [(marks_s[i - 2], marks_s[i] + RUN_DELAY_S) for i in thirds]
        unfounded += sum(not overlaps(runs, *span) for span
                         in ventricular_alarms(analyze(header, "--output", "alarm-runs")))
    yield Figure(f"Ventricular beats found, of {marked}", 100 * matched / marked, "%", at_least=99)
    yield Figure("Beats called ventricular that are", 100 * matched / called, "%", at_least=99)
    yield Figure(f"Ventricular alarms with no run of three, {len(headers) / 2:g} hours", unfounded,
                 at_most=0, held_at=1)


def measure_episodes(headers: list[pathlib.Path]) -> Iterator[Figure]:
    prompt, reassuring = [], []
    for header in headers:
        episodes = [(start_s, end_s) for start_s, end_s in records.ventricular_spans(header)
                    if end_s - start_s >= SUSTAINED_S]
        alarms, vitals = analyze(header, "--output", "alarm-runs"), analyze(header)
        prompt += [overlaps(ventricular_alarms(alarms), start_s, start_s + PROMPT_S)
                   for start_s, _ in episodes]
        alarmed = records.within(vitals["time_s"], spans_of(alarms, alarms["priority"] == "high"))
        ordinary = (vitals["heart_rate"] >= 50) & (vitals["heart_rate"] <= 120)
        reassuring += list((ordinary & ~alarmed)[records.within(vitals["time_s"], episodes,
                                                                PROMPT_S)])
    yield Figure(f"Sustained ventricular episodes alarmed in {PROMPT_S} s, of {len(prompt)}",
                 100 * np.mean(prompt), "%", at_least=100)
    yield Figure(f"Their {len(reassuring)} later seconds at 50-120 with no high alarm",
                 100 * np.mean(reassuring), "%", at_most=0.5)


def save_pleth(beats_s: np.ndarray, path: pathlib.Path) -> None:
    """A modelled pulse for each real beat. A heart that has had less time to fill ejects less."""
    intervals_s = np.diff(beats_s)
    heights = np.clip(1.5 * intervals_s / np.median(intervals_s) - 0.5, 0, 1.4)
    since_s = np.arange(0, beats_s[-1], 1 / PLETH_HZ)[:, None] - beats_s[1:]
    phases = np.maximum(since_s, 0) / 0.15
    wave = (phases ** 2 * np.exp(-2 * phases) + 0.03 * phases ** 2 * np.exp(-phases)) @ heights
    np.savetxt(path, wave + np.random.default_rng(1).normal(0, 0.002, len(wave)), "%.4f",
               header="pleth", comments="")


def measure_fibrillation(headers: list[pathlib.Path]) -> Iterator[Figure]:
    def is_irregular(path: pathlib.Path, *options: object) -> bool:
        return "irregular_rhythm" in analyze(path, *options, "--output", "alarms")["alarm"]

    fibrillating = np.array([records.label(header) == ("A",) for header in headers])
    by_ecg = np.array([is_irregular(header) for header in headers])
    by_pleth = np.zeros(len(headers), bool)
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder) / "pleth.csv"
        for i, header in enumerate(headers):
            save_pleth(analyze(header, "--output", "beats")["time_s"], path)
            by_pleth[i] = is_irregular(path, "--rate", PLETH_HZ)
    yield Figure(f"Atrial fibrillation found from one lead, of {fibrillating.sum()}",
                 100 * by_ecg[fibrillating].mean(), "%", at_least=94, held_at=87)
    yield Figure(f"The same raised in normal records, of {np.sum(~fibrillating)}",
                 100 * by_ecg[~fibrillating].mean(), "%", at_most=1.5)
    yield Figure("Found from a pleth modelled on their beats",
                 100 * by_pleth[fibrillating].mean(), "%", at_least=93)
    yield Figure("The same raised in normal records",
                 100 * by_pleth[~fibrillating].mean(), "%", at_most=1.5)


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    yield from measure_beats(records.part(recordings, True, "mitdb", "mitdb-more"))
    yield from measure_episodes(records.part(recordings, True, "vfdb", "cudb"))
    yield from measure_fibrillation(records.part(recordings, True, "cinc2017"))
