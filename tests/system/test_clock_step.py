"""The server's clock steps back while a patient desaturates. The record keeps all of it."""

import csv
import glob
import io
import os
import subprocess

from harness import program, pulseward, wait_until
from harness.api import Api
from harness.processes import wait_until_serving

BEDS = 1
SAMPLES_PER_FRAME = 25

LOW_BESIDE_NORMAL = """
    SELECT 1 FROM trend_values AS low JOIN trend_values AS high USING (metric)
    WHERE metric = 'spo2' AND date_trunc('second', low.at) = high.at
      AND round(low.value) <= %s AND high.value > 94"""


def set_clock(path, offset):
    path.with_suffix(".new").write_text(offset)
    path.with_suffix(".new").replace(path)


def start_server(ward):
    """A server that takes the ward over. Returns its process, a client and its clock's file."""
    config, url = ward.enroll_server("stepping")
    config.write_text(config.read_text().replace("#wards = east west", "wards = demo"))
    clock = config.with_name("clock")
    set_clock(clock, "+0")
    faked = {"LD_PRELOAD": glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")[0],
             "FAKETIME_TIMESTAMP_FILE": clock, "FAKETIME_NO_CACHE": "1",
             "FAKETIME_DONT_FAKE_MONOTONIC": "1"}
    with config.with_name("log").open("w") as log:
        process = subprocess.Popen([program("pulseward"), "serve", "--config", config], stderr=log,
                                   env={**os.environ, **faked})
    return process, Api(url, ward.ca, ward.token), clock


def wait_until_recorded(ward, seconds):
    wait_until(lambda: ward.query("SELECT 1 FROM trend_values WHERE metric = 'spo2' "
                                  "HAVING count(*) >= %s", seconds), f"{seconds} s of saturation")


def test_a_desaturation_in_seconds_that_come_twice_is_in_the_trend_and_the_exports(ward):
    server, api, clock = start_server(ward)
    try:
        wait_until_serving(api)
        wait_until(lambda: api.beds() and api.vitals("bed-01")["spo2"], "the new server's ward")
        wait_until_recorded(ward, 25)
        set_clock(clock, "-20")
        api.simulate("bed-01", "desaturation")
        shown = api.wait_for_bed("bed-01", lambda bed: (bed["vitals"]["spo2"] or 100) < 90,
                                 "a desaturation")["vitals"]["spo2"]
        wait_until(lambda: ward.query(LOW_BESIDE_NORMAL, shown),
                   "the desaturation, beside the second's first value")
    finally:
        server.terminate()
        assert server.wait(timeout=60) == 0

    def export(kind):
        result = pulseward("export", "--bed", "bed-01", "--format", kind, "--config", ward.config)
        assert result.returncode == 0, result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout)))

    (frames,), = ward.query("SELECT sum(frame_count) FROM waveforms")
    assert min(float(row["spo2"]) for row in export("vitals") if row["spo2"]) <= shown
    assert sum(row["red"] != "" for row in export("csv")) >= frames * SAMPLES_PER_FRAME
