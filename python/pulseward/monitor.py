"""A monitor that takes samples as they come."""

import math
import threading
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import c_curve, c_text, call, ffi, lib
from .errors import Error
from .results import Collector, Results

Profile = Literal["adult", "child", "neonate"]


class Channel(NamedTuple):
    """`role` is as in `analyze --channel`. At `full_scale` the converter saturates."""

    role: str
    rate_hz: float
    full_scale: int = 0


def _as_samples(block: ArrayLike) -> NDArray[np.float32]:
    samples = np.ascontiguousarray(block, dtype=np.float32)
    if isinstance(block, np.ma.MaskedArray):
        samples = np.where(block.mask, np.float32("nan"), samples)
    if samples.ndim != 1:
        raise Error(f"a channel's samples have one dimension, not the shape {samples.shape}")
    return samples


class Monitor:
    """One patient's monitor. Its results do not depend on how the samples fall into blocks."""

    def __init__(self, channels: Sequence[Channel], *, profile: Profile = "adult",
                 high_sensitivity: bool = False, spo2_curve: Sequence[float] | None = None) -> None:
        self.channels = tuple(Channel(*channel) for channel in channels)
        self._lock = threading.Lock()
        self._collector = Collector()

        roles = [c_text(channel.role) for channel in self.channels]
        fields = {
            "channels": ffi.new("pulseward_channel[]", [
                (role, *channel[1:]) for role, channel in zip(roles, self.channels)]),
            "channel_count": len(roles),
            "profile": c_text(profile),
            "high_sensitivity": bool(high_sensitivity),
            "spo2_curve": c_curve(spo2_curve),
            "listener": lib.pw_python_listener(self._collector.tables),
        }
        made = ffi.new("pulseward_monitor **")
        call(lib.pulseward_monitor_create, ffi.new("pulseward_config *", fields), made)
        self._monitor = ffi.gc(made[0], lib.pulseward_monitor_destroy)

        count = ffi.new("size_t *")
        readings = lib.pulseward_monitor_readings(self._monitor, count)
        self._metrics = bytes(ffi.buffer(readings, count[0] * ffi.sizeof("pulseward_reading")))

    def push(self, *blocks: ArrayLike) -> Results:
        """Takes a block for each channel, with NaN for a missing sample. Gives what is new."""
        with self._lock:
            self._push(blocks)
            return Results(self._collector, self._metrics)

    def finish(self, *blocks: ArrayLike) -> Results:
        """Takes the last blocks, if there are any. Then gives the last beats and episodes too."""
        with self._lock:
            if blocks:
                self._push(blocks)
            call(lib.pulseward_monitor_finish, self._monitor)
            return Results(self._collector, self._metrics)

    def set_limits(self, metric: str, low: float | None, high: float | None) -> None:
        """Replaces the profile's limits for a metric, from now on. None switches a side off."""
        with self._lock:
            call(lib.pulseward_monitor_set_limits, self._monitor, c_text(metric),
                 math.nan if low is None else low, math.nan if high is None else high)

    def calibrate(self, time_s: float, systolic_mmhg: float, diastolic_mmhg: float) -> None:
        """Gives an arm cuff's reading, to which pressures are corrected from `time_s`."""
        with self._lock:
            call(lib.pulseward_monitor_calibrate, self._monitor, time_s, systolic_mmhg,
                 diastolic_mmhg)

    def _push(self, blocks: Sequence[ArrayLike]) -> None:
        if len(blocks) != len(self.channels):
            raise Error(f"{len(self.channels)} channels need as many blocks, not {len(blocks)}")
        buffers: list[Any] = [ffi.from_buffer("float[]", _as_samples(block)) for block in blocks]
        call(lib.pulseward_monitor_push, self._monitor, buffers, [len(each) for each in buffers])
