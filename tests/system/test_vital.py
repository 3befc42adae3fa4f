"""VitalDB's .vital files, written here after the format's description."""

import csv
import gzip
import io
import math
import struct

import pytest

from harness import assert_refused, pulseward

START_S = 4.1e9
WAVE, NUMBER = 1, 2
ENCODINGS = " fdbBhHiI"


def text(words):
    return struct.pack("<I", len(words)) + words.encode()


def packet(kind, body):
    return struct.pack("<BI", kind, len(body)) + body


def track(number, kind, encoding, name, unit, rate_hz=0, gain=1, offset=0):
    return packet(0, struct.pack("<HBB", number, kind, ENCODINGS.index(encoding)) + text(name)
                  + text(unit) + struct.pack("<12xfddBI", rate_hz, gain, offset, 0, 7) + b"more")


def wave(number, second, encoding, samples):
    return packet(1, struct.pack(f"<HdHI{len(samples)}{encoding}", 10, START_S + second, number,
                                 len(samples), *samples))


def vital(*packets, packed=False):
    header = b"VITA" + struct.pack("<IH26xB", 3, 27, packed)
    device = packet(9, struct.pack("<I", 7) + text("ADC") + text("SNUADC"))
    return header + device + b"".join(packets)


@pytest.fixture
def analyze(tmp_path):
    def run(content, *options):
        path = tmp_path / "case.vital"
        path.write_bytes(gzip.compress(content))
        result = pulseward("analyze", path, *options)
        result.rows = list(csv.DictReader(io.StringIO(result.stdout)))
        return result

    return run


def column(result, name):
    assert result.returncode == 0, result.stderr
    return [float(row[name]) if row[name] else None for row in result.rows]


def test_tracks_are_placed_by_time_and_a_gap_stays(analyze):
    result = analyze(vital(
        track(1, WAVE, "h", "ECG_II", "mV", 100, 0.01, -1), track(2, WAVE, "B", "ART", "mmHg", 100),
        packet(6, b"unknown"), wave(99, 0, "h", [1]), wave(1, 3, "h", [-100] * 100),
        wave(1, 0, "h", [200] * 99 + [-32768]), wave(1, 1.04, "h", [300] * 100),
        wave(2, 1, "B", [90] * 299 + [255]), packed=True), "--output", "samples")
    assert column(result, "SNUADC/ECG_II") == (
        [1] * 99 + [None] + [2] * 100 + [None] * 100 + [-2] * 100)
    assert column(result, "SNUADC/ART") == [None] * 100 + [90] * 299 + [None]


def test_a_file_that_is_cut_short_is_analysed_as_far_as_it_goes(analyze):
    phases = [i / 100 * 72 / 60 % 1 for i in range(3000)]
    pleth = [50 - 40 * math.cos(math.pi * min(at / 0.25, (1 - at) / 0.75)) for at in phases]
    result = analyze(vital(track(1, WAVE, "f", "PLETH", "", 100), wave(1, 0, "f", pleth))[:-2001])
    assert (len(result.rows), column(result, "pulse_rate")[-1]) == (24, 72)
    assert "cut short" in result.stderr


def test_numbers_are_read_if_there_is_no_wave(analyze):
    records = [packet(1, struct.pack("<HdHf", 10, START_S + second, 1, value))
               for second, value in ((0, 97), (2, 95), (30, 91))]
    spo2 = column(analyze(vital(track(1, NUMBER, "f", "PLETH_SPO2", "%"), *records)), "spo2")
    assert spo2 == [97] * 2 + [95] * 11 + [None] * 17 + [91]


def test_impossible_times_and_an_empty_file_are_refused(analyze):
    ecg = track(1, WAVE, "h", "ECG_II", "mV", 100)
    assert_refused(analyze(vital(ecg)), "no samples")
    assert_refused(analyze(vital(ecg, wave(1, 0, "h", [1]), wave(1, 1e9, "h", [1]))), "over a week")
