"""QRS beats and heart rate on real ECGs"""

import pathlib
from collections.abc import Iterator

import numpy as np

from accuracy import beats
from accuracy.figures import Figure, Pairs, analyze

NEEDS_RECORDINGS = True
MITDB_HZ = 360


def count_beats(header: pathlib.Path) -> tuple[int, int, int]:
    """Matches, reference beats and our beats. Flutter has no annotated beats, and is left out."""
    annotations = beats.read_annotations(header.with_suffix(".atr"))

    def times_s(*codes: int) -> np.ndarray:
        return np.array([sample for sample, code, _ in annotations if code in codes]) / MITDB_HZ

    ours_s = analyze(header, "--output", "beats")["time_s"]
    for start_s, end_s in zip(times_s(beats.FLUTTER_START), times_s(beats.FLUTTER_END)):
        ours_s = ours_s[(ours_s < start_s) | (ours_s > end_s)]
    reference_s = times_s(*beats.BEAT_CODES)
    return beats.count_matches(reference_s, ours_s), len(reference_s), len(ours_s)


def measure_qrs(folder: pathlib.Path) -> Iterator[Figure]:
    counts = np.array([count_beats(header) for header in sorted(folder.glob("*.hea"))])
    held_out = np.arange(len(counts)) % 3 == 2

    def f1(rows: np.ndarray) -> np.ndarray:
        return 200 * rows[..., 0] / (rows[..., 1] + rows[..., 2])

    yield Figure("MIT-BIH QRS F1, median record", np.median(f1(counts)), "%", at_least=99.7)
    for name, chosen in (("tuning", ~held_out), ("held-out", held_out)):
        yield Figure(f"MIT-BIH QRS F1, all beats of the {name} records", f1(counts[chosen].sum(0)),
                     "%", at_least=99.7)


def measure_heart_rate(folder: pathlib.Path) -> Iterator[Figure]:
    records = []
    for path in sorted(folder.glob("*_Signals.csv.gz")):
        vitals = analyze(path)
        numerics = path.with_name(path.name.replace("Signals.csv.gz", "Numerics.csv"))
        monitor = np.genfromtxt(numerics, delimiter=",", names=True)["HR"]
        records.append([vitals["heart_rate"], monitor[vitals["time_s"].astype(int)]])
    ours, theirs = np.hstack(records)
    pairs = Pairs("Heart rate from the ECG, BIDMC", "/min", ours, theirs)
    yield Figure("BIDMC heart rate against the monitor's, MAE", np.nanmean(np.abs(ours - theirs)),
                 "/min", at_most=1.5, pairs=pairs)
    yield Figure("BIDMC heart rate shown", 100 * np.isfinite(ours).mean(), "%", at_least=97)


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    yield from measure_qrs(recordings / "mitdb")
    yield from measure_heart_rate(recordings / "bidmc")
