"""Alarm episodes on real recordings, against the first release, which had none."""

import pathlib
from collections.abc import Iterator

import numpy as np

from accuracy.figures import Figure, analyze

NEEDS_RECORDINGS = True
REPEAT_S = 30
# The rows of `analyze --output alarms` from the release b1610a7, by folder.
RELEASED_ALARMS = {"challenge2015": 1149, "mitdb": 96}
# mitdb/207 has four runs of fibrillation before this, and a long one after.
EARLY_S = 600
# The length of those runs in its annotations.
MARKED_S = 46

Alarms = dict[str, np.ndarray]


def count_repeats(alarms: Alarms) -> int:
    """Those that began soon after the last of their kind had ended."""
    same_kinds = (alarms["alarm"] == kind for kind in set(alarms["alarm"]))
    return sum(np.sum(alarms["start_s"][same][1:] - alarms["end_s"][same][:-1] < REPEAT_S)
               for same in same_kinds)


def measure(recordings: pathlib.Path) -> Iterator[Figure]:
    tables = {header: analyze(header, "--output", "alarms")
              for folder in RELEASED_ALARMS for header in (recordings / folder).glob("*.hea")}
    count = sum(len(alarms["alarm"]) for alarms in tables.values())
    released = sum(RELEASED_ALARMS.values())
    yield Figure(f"Fewer alarms than the release's {released}, {len(tables)} records",
                 100 - 100 * count / released, "%", at_least=60)
    yield Figure(f"Alarms that repeat one that ended under {REPEAT_S} s before",
                 100 * sum(map(count_repeats, tables.values())) / count, "%", at_most=5)

    restless = analyze(recordings / "vfdb" / "615.hea", "--output", "alarms")
    yield Figure("Alarms in vfdb/615", len(restless["alarm"]), at_most=15)

    alarms = tables[recordings / "mitdb" / "207.hea"]
    early = (alarms["alarm"] == "ventricular_fibrillation") & (alarms["start_s"] < EARLY_S)
    yield Figure("Early runs of fibrillation in mitdb/207", alarms["runs"][early].sum(),
                 at_least=4, at_most=4)
    yield Figure("Their length in all", alarms["active_s"][early].sum(), "s",
                 at_least=30, at_most=MARKED_S)
