"""A real recording through a live bed: the record has the runs that `analyze` finds."""

import csv
import io

import pytest

from harness import pulseward, wait_until
from harness.gateway import beds_with

FIBRILLATION = "ventricular_fibrillation"


def test_the_runs_of_fibrillation_in_mitdb_207_are_kept_apart(start_ward, recordings):
    record = next(recordings.glob("mitdb*/207.hea"))
    table = pulseward("analyze", record, "--output", "alarms").stdout
    analysed = csv.DictReader(io.StringIO(table))
    expected = next(row for row in analysed if row["alarm"] == FIBRILLATION)
    ward = start_ward("--calm", "--beds", "1")
    with beds_with(ward, recorded=("--replay", record)):
        api = ward.api
        alarm = wait_until(lambda: api.alarms("recorded").get(FIBRILLATION), "fibrillation", 150)
        admission = api.get("beds/recorded")["patient"]["admission"]
        api.post("beds/recorded/admit", name="Demo Recorded")

        def ended_runs():
            rows = api.get(f"admissions/{admission}/alarms")["alarms"]
            return [run for row in rows if row["id"] == alarm["id"] for run in row["runs"]
                    if run["ended_ms"]]

        first = wait_until(ended_runs, "the first run's end")[0]
        [(origin_ms,)] = wait_until(lambda: ward.query(
            "SELECT wall_ms(started_at) - first_sequence * 250 FROM waveforms LIMIT 1"), "samples")
        assert (first["started_ms"] - origin_ms) / 1000 == pytest.approx(
            float(expected["start_s"]), abs=2)
        assert first["ended_ms"] - first["started_ms"] < 1000 * float(expected["active_s"]) + 2000
        assert api.alarms("recorded")[FIBRILLATION]["id"] == alarm["id"]
