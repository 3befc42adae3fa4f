"""A whole recording at once."""

import os
import warnings
from collections.abc import Mapping, Sequence

from numpy.typing import ArrayLike

from ._native import c_curve, c_text, call, ffi, lib
from .errors import Error, RecordingWarning
from .monitor import Channel, Monitor, Profile
from .results import Collector, Results


def analyze(recording: str | os.PathLike[str] | Mapping[str, ArrayLike], *,
            rate_hz: float | Mapping[str, float] | None = None,
            only: Sequence[str] | None = None,
            channels: Mapping[str, str] | None = None,
            units: Mapping[str, str] | None = None,
            profile: Profile = "adult",
            high_sensitivity: bool = False,
            spo2_curve: Sequence[float] | None = None,
            bp_calibrations: Sequence[tuple[float, float, float]] = ()) -> Results:
    """Runs a recording through the signal processing and the alarms of a live bed.

    `recording` is a file that `pulseward analyze` reads, or arrays by name. An array's name is its
    role, such as "ecg", unless `channels` gives it one. Arrays are in their roles' units, and need
    `rate_hz`: one for all, or one for each name.

    The other options are the command's. A calibration is (seconds, systolic, diastolic).
    """
    if isinstance(only, str):
        only = only.split(",")
    if isinstance(recording, (str, os.PathLike)):
        if isinstance(rate_hz, Mapping) or not (rate_hz is None or rate_hz > 0):
            raise Error(f"a file's rate_hz is one number above 0, not {rate_hz!r}")
        roles = [c_text(f"{name}={role}") for name, role in (channels or {}).items()]
        named_units = [c_text(f"{name}={unit}") for name, unit in (units or {}).items()]
        return _analyze_file({
            "path": c_text(os.fspath(recording)),
            "rate_hz": rate_hz or 0,
            "only": ffi.NULL if only is None else c_text(",".join(only)),
            "channels": ffi.new("char *[]", roles),
            "channel_count": len(roles),
            "units": ffi.new("char *[]", named_units),
            "unit_count": len(named_units),
            "profile": c_text(profile),
            "high_sensitivity": bool(high_sensitivity),
            "spo2_curve": c_curve(spo2_curve),
            "calibrations": ffi.new("double[]", [
                part for time_s, high, low in bp_calibrations for part in (time_s, high, low)]),
            "calibration_count": len(bp_calibrations),
        })

    if not hasattr(recording, "keys"):
        raise Error("a recording is a path, or arrays by name as in {'pleth': samples}")
    if units:
        raise Error("units are for a file; convert arrays to their roles' units")
    names = list(recording if only is None else only)
    monitor = Monitor([Channel((channels or {}).get(name, name), _rate_of(name, rate_hz))
                       for name in names],
                      profile=profile, high_sensitivity=high_sensitivity, spo2_curve=spo2_curve)
    for calibration in bp_calibrations:
        monitor.calibrate(*calibration)
    return monitor.finish(*(recording[name] for name in names))


def _rate_of(name: str, rate_hz: float | Mapping[str, float] | None) -> float:
    rate = rate_hz.get(name) if isinstance(rate_hz, Mapping) else rate_hz
    if rate is None:
        raise Error(f"{name} has no sample rate; give rate_hz")
    return rate


def _analyze_file(options: dict[str, object]) -> Results:
    collector = Collector()
    try:
        call(lib.pw_python_analyze, ffi.new("pw_python_options *", options), collector.tables,
             success=True)
    finally:
        for line in collector.take(lib.PW_PYTHON_WARNINGS).decode(errors="replace").splitlines():
            warnings.warn(line.removeprefix("pulseward: warning: "), RecordingWarning, stacklevel=3)
    return Results(collector, collector.take(lib.PW_PYTHON_METRICS))
