#!/usr/bin/python3
"""Times the Python package against `pulseward analyze`, on the files of analyze.py beside it.

    PULSEWARD_RECORDINGS=DIR tests/bench/python.py

Each side's processor time is the median of alternating runs. The command prints the vitals, and the
package makes the vitals, beats and alarms. It is not charged for starting Python or for its import.
"""

import importlib
import os
import pathlib
import statistics
import sys
import tempfile
import time

import numpy as np

from analyze import CASES, PROGRAM, RUNS, run_analyze, write_csv

HOURS = 4
MAX_TIME_RATIO = 1.1

sys.path.insert(0, str(PROGRAM.parents[1] / "python"))
pulseward = importlib.import_module("pulseward")


def time_package(path: pathlib.Path) -> float:
    start_s = time.process_time()
    results = pulseward.analyze(path)
    assert results.vitals and results.beats and results.alarms
    return time.process_time() - start_s


def measure(name: str, path: pathlib.Path) -> bool:
    file, rate_hz, columns = CASES[name]
    recording = pathlib.Path(os.environ["PULSEWARD_RECORDINGS"]) / file
    write_csv(path, np.genfromtxt(recording, delimiter=",", names=True, usecols=columns), rate_hz,
              HOURS)
    runs = [(run_analyze(path)[0], time_package(path)) for _ in range(RUNS)]
    command_s, package_s = (statistics.median(column) for column in zip(*runs))
    ratio = package_s / command_s
    print(f"{name:<26} command {command_s:.2f} s, package {package_s:.2f} s, ratio {ratio:.2f}")
    return ratio <= MAX_TIME_RATIO


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not all([measure(name, pathlib.Path(folder) / "long.csv") for name in CASES]))
