"""Simulated patients, with real pulse shapes and arterial lines where there are recordings"""

import pathlib
import re
import subprocess
from collections.abc import Iterator

from accuracy import pulse_shapes
from accuracy.figures import Figure
from harness import program

NEEDS_RECORDINGS = False

ROW = re.compile(r"  (.+?) +(\S+)(?:   (<=|>=) (\S+) +(?:met|MISSED))?")
BOUNDS = {"<=": "at_most", ">=": "at_least"}

# Targets that are missed, and the level that each has reached.
HELD_AT = {
    "Arm raise: Mean pressure, SD, mmHg": 9.4,
    "Oxygen breath: Ejection fraction, worst error": 13,
}


def measure(recordings: pathlib.Path | None) -> Iterator[Figure]:
    shapes = pulse_shapes.shapes(recordings) if recordings else ""
    command = [program("measure-simulated"), *(["--shapes", "-"] if shapes else [])]
    result = subprocess.run(command, input=shapes, capture_output=True, text=True)
    assert result.returncode in (0, 1) and not result.stderr, result

    part = ""
    for line in result.stdout.splitlines():
        if row := ROW.fullmatch(line):
            name, value, relation, limit = row.groups()
            bound = {BOUNDS[relation]: float(limit)} if relation else {}
            name = f"{part}: {name}"
            yield Figure(name, float(value), held_at=HELD_AT.get(name), **bound)
        else:
            part = line.partition(":")[0]
