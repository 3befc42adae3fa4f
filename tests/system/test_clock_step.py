"""The server's clock steps back while a patient desaturates. The record keeps all of it."""

import csv
import io

from harness import pulseward, wait_until
from harness.clock import faked_clock, set_clock
from harness.servers import enroll, serving

BEDS = 1
SAMPLES_PER_FRAME = 25

LOW_BESIDE_NORMAL = """
    SELECT 1 FROM trend_values AS low JOIN trend_values AS high USING (metric)
    WHERE metric = 'spo2' AND date_trunc('second', low.at) = high.at
      AND round(low.value) <= %s AND high.value > 94"""


def wait_until_recorded(ward, seconds):
    wait_until(lambda: ward.query("SELECT 1 FROM trend_values WHERE metric = 'spo2' "
                                  "HAVING count(*) >= %s", seconds), f"{seconds} s of saturation")


def test_a_desaturation_in_seconds_that_come_twice_is_in_the_trend_and_the_exports(ward):
    config, api = enroll(ward, "stepping", "demo")
    clock = config.with_name("clock")
    set_clock(clock, "+0")
    with serving(config, api, faked_clock(clock)):
        wait_until(lambda: api.beds() and api.vitals("bed-01")["spo2"], "the new server's ward")
        wait_until_recorded(ward, 25)
        set_clock(clock, "-20")
        api.simulate("bed-01", "desaturation")
        shown = api.wait_for_bed("bed-01", lambda bed: (bed["vitals"]["spo2"] or 100) < 90,
                                 "a desaturation")["vitals"]["spo2"]
        wait_until(lambda: ward.query(LOW_BESIDE_NORMAL, shown),
                   "the desaturation, beside the second's first value")

    def export(kind):
        result = pulseward("export", "--bed", "bed-01", "--format", kind, "--config", ward.config)
        assert result.returncode == 0, result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout)))

    (frames,), = ward.query("SELECT sum(frame_count) FROM waveforms")
    assert min(float(row["spo2"]) for row in export("vitals") if row["spo2"]) <= shown
    assert sum(row["red"] != "" for row in export("csv")) >= frames * SAMPLES_PER_FRAME
