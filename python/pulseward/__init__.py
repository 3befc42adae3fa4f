"""Vital signs, beats and alarms from recordings and live samples, as a Pulseward bed finds them.

    >>> results = pulseward.analyze("night.edf")
    >>> pandas.DataFrame(results.vitals)
"""

from ._native import ffi, lib
from .analysis import analyze
from .client import Client, Stay
from .errors import Error, RecordingWarning, ServerError
from .monitor import Channel, Monitor
from .results import Results, Table

__version__: str = ffi.string(lib.pulseward_version()).decode()
__all__ = ["Channel", "Client", "Error", "Monitor", "RecordingWarning", "Results", "ServerError",
           "Stay", "Table", "analyze"]
