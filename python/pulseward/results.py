"""Results as tables of NumPy columns."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import ffi, lib

Table = dict[str, NDArray[Any]]
"""Columns of one length, by name. `pandas.DataFrame(table)` takes it as it is."""


def _dtype_of(struct: str) -> np.dtype[Any]:
    """A pointer is read as its address."""
    formats = {"double": np.float64, "unsigned int": np.uintc, "char *": np.uintp}
    fields = ffi.typeof(struct).fields
    return np.dtype({"names": [name for name, _ in fields],
                     "formats": [formats[field.type.cname] for _, field in fields],
                     "offsets": [field.offset for _, field in fields],
                     "itemsize": ffi.sizeof(struct)})


_READING = _dtype_of("pulseward_reading")
_BEAT = _dtype_of("pulseward_beat")
_ALARM = _dtype_of("pulseward_alarm")


def _texts(addresses: NDArray[Any]) -> NDArray[Any]:
    """The library's strings are few and static, so each is read once. NULL is ""."""
    distinct, places = np.unique(addresses, return_inverse=True)
    texts = [ffi.string(ffi.cast("char *", address)).decode() if address else ""
             for address in distinct.tolist()]
    column: NDArray[Any] = np.array(texts, dtype=object)[places]
    return column


def _alarm_table(rows: NDArray[Any]) -> Table:
    return {"start_s": rows["start_s"].copy(), "end_s": rows["end_s"].copy(),
            "alarm": _texts(rows["name"]), "priority": _texts(rows["priority"]),
            "runs": rows["runs"].astype(np.int64), "active_s": rows["active_s"].copy()}


class Collector:
    """Owns the arrays that the C side fills."""

    def __init__(self) -> None:
        self.tables = ffi.gc(lib.pw_python_tables_create(), lib.pw_python_tables_destroy)

    def take(self, table: int) -> bytes:
        size = ffi.new("size_t *")
        data = lib.pw_python_take(self.tables, table, size)
        return bytes(ffi.buffer(data, size[0])) if size[0] else b""


class Results:
    """All that was found in a recording, or in one block of samples.

    Times are seconds from the first sample. The tables have the columns of `pulseward analyze`.
    """

    def __init__(self, collector: Collector, metrics: bytes) -> None:
        self._metrics = np.frombuffer(metrics, _READING)
        self._times_s = np.frombuffer(collector.take(lib.PW_PYTHON_TIMES), np.float64)
        self._readings = np.frombuffer(collector.take(lib.PW_PYTHON_READINGS), _READING).reshape(
            len(self._times_s), len(self._metrics))
        self._beats = np.frombuffer(collector.take(lib.PW_PYTHON_BEATS), _BEAT)
        self._changes = np.frombuffer(collector.take(lib.PW_PYTHON_ALARM_CHANGES), _ALARM)
        self._episodes = np.frombuffer(collector.take(lib.PW_PYTHON_EPISODES), _ALARM)

    def _by_metric(self, field: str) -> Table:
        return dict(zip(self.units, self._readings[field].T.copy()))

    @functools.cached_property
    def units(self) -> dict[str, str]:
        """The unit of each metric that these signals can give."""
        return dict(zip(_texts(self._metrics["metric"]), _texts(self._metrics["unit"])))

    @functools.cached_property
    def vitals(self) -> Table:
        """A row a second, rounded as a screen shows it. A withheld value is NaN."""
        return {"time_s": self._times_s.copy(), **self._by_metric("rounded")}

    @functools.cached_property
    def unrounded(self) -> Table:
        """As `vitals`, with every digit."""
        return {"time_s": self._times_s.copy(), **self._by_metric("value")}

    @functools.cached_property
    def reasons(self) -> Table:
        """As `vitals`, with why each value is withheld, such as "probe_off", or else ""."""
        reasons = {metric: _texts(column) for metric, column in self._by_metric("reason").items()}
        return {"time_s": self._times_s.copy(), **reasons}

    @functools.cached_property
    def beats(self) -> Table:
        """A row a beat. Each source's are in order."""
        return {"time_s": self._beats["time_s"].copy(), "source": _texts(self._beats["source"]),
                "kind": _texts(self._beats["kind"])}

    @functools.cached_property
    def alarms(self) -> Table:
        """A row for each episode that is over, in the order of their starts."""
        return _alarm_table(self._episodes[np.argsort(self._episodes["start_s"], kind="stable")])

    @functools.cached_property
    def alarm_changes(self) -> Table:
        """A row each time that an alarm begins, worsens or ends. `end_s` is NaN while it lasts."""
        return _alarm_table(self._changes)
