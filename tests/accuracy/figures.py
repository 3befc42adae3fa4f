"""The accuracy table's rows, and the registry of the modules that measure them.

Every file in measures/ is such a module. It has a docstring whose first line heads its part of the
table, NEEDS_RECORDINGS, and `measure(recordings)`, which yields Figures. `recordings` is the folder
that PULSEWARD_RECORDINGS names, or None.
"""

import csv
import dataclasses
import importlib
import io
import math
import os
import pathlib
import types

import numpy as np

from harness import pulseward

MEASURES = sorted(path.stem for path in (pathlib.Path(__file__).parent / "measures").glob("*.py"))


@dataclasses.dataclass(frozen=True)
class Pairs:
    """Our values beside the reference's, for a Bland-Altman plot. Either may be NaN."""

    title: str
    unit: str
    ours: np.ndarray
    reference: np.ndarray


@dataclasses.dataclass(frozen=True)
class Figure:
    """A measured value. With neither bound it is only reported.

    A figure that is known to miss its target names in `held_at` the level that it has reached. The
    table still shows the miss, and the checks fail if it slips from there.
    """

    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    held_at: float | None = None
    pairs: Pairs | None = dataclasses.field(default=None, repr=False)

    def _within(self, low: float | None, high: float | None) -> bool:
        return (low is None or self.value >= low) and (high is None or self.value <= high)

    @property
    def meets_target(self) -> bool:
        return not math.isnan(self.value) and self._within(self.at_least, self.at_most)

    @property
    def has_slipped(self) -> bool:
        if self.meets_target or self.held_at is None:
            return not self.meets_target
        if self.at_least is not None:
            return not self._within(self.held_at, None)
        return not self._within(None, self.held_at)

    def __str__(self) -> str:
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        target = ", ".join(f"{words} {bound:g}" for words, bound in bounds if bound is not None)
        verdict = "SLIPPED" if self.has_slipped else "" if self.meets_target else "missed"
        value = f"{self.value:.4g} {self.unit}"
        return f"{self.name:<64} {value:<12} {target:<15} {verdict}".rstrip()


def load(name: str) -> types.ModuleType:
    return importlib.import_module(f"accuracy.measures.{name}")


def find_recordings() -> pathlib.Path | None:
    folder = os.environ.get("PULSEWARD_RECORDINGS", "")
    return pathlib.Path(folder).resolve() if os.path.isdir(folder) else None


def analyze(path: pathlib.Path, *options: object) -> dict[str, np.ndarray]:
    """The columns that `pulseward analyze` prints. A withheld value is NaN."""
    result = pulseward("analyze", path, *options)
    assert result.returncode == 0, result.stderr
    names, *rows = csv.reader(io.StringIO(result.stdout))
    columns = {name: [row[i] for row in rows] for i, name in enumerate(names)}
    return {
        name: np.array(cells, dtype=str)
        if name in ("source", "kind", "alarm", "priority")
        else np.array([float(cell or "nan") for cell in cells])
        for name, cells in columns.items()
    }
