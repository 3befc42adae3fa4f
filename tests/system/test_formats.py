"""WFDB and EDF files give the samples that other readers find in them."""

import gzip
import io
import pathlib
import re
import shutil
import subprocess

import numpy as np
import pytest

from harness import assert_refused, program, pulseward


def samples(path, *options):
    """The names, the rows without their times, and the warnings."""
    result = pulseward("analyze", path, "--output", "samples", *options)
    assert result.returncode == 0, result.stderr
    names, _, rows = result.stdout.partition("\n")
    table = np.genfromtxt(io.StringIO(rows), delimiter=",", ndmin=2)
    return names.split(",")[1:], table[:, 1:], result.stderr


def digital(header, values, order=slice(None)):
    """Undoes each signal's gain and baseline, as the header states them."""
    lines = [line.split() for line in header.read_text().splitlines()[1:] if line[0] != "#"]
    stated = [re.match(r"([^(/]+)(?:\((.+)\))?", line[2]).groups(line[4]) for line in lines]
    gain, baseline = np.array(stated, dtype=float)[order].T
    return np.round(values * gain + baseline)


def frame_means(values, per_frame):
    """As rdsamp gives a faster signal: each frame's mean, cut towards zero."""
    return np.trunc(values.reshape(-1, per_frame, values.shape[1]).mean(axis=1))


@pytest.fixture
def wfdb(recordings):
    return recordings / "wfdb"


@pytest.mark.parametrize("record, expected, per_frame, skew", [
    ("test01_00s", "record-1a", 1, 0),
    ("binformats", "record-1f.gz", 1, 0),
    ("test01_00s_skewframe", "record-4a", 2, 3),
    ("03700181", "record-4b", 4, 4),
])
def test_wfdb_equals_rdsamp(wfdb, record, expected, per_frame, skew):
    header = wfdb / f"{record}.hea"
    _, values, warnings = samples(header)
    ours = frame_means(digital(header, values), per_frame)
    theirs = np.loadtxt(wfdb / "expected" / expected)
    # rdsamp stops where a skewed signal ends; we go on with the others.
    assert len(ours) == len(theirs) + skew
    np.testing.assert_array_equal(np.nan_to_num(ours[: len(theirs)], nan=-32768), theirs)
    assert warnings == ""


@pytest.mark.parametrize("name", ["a103l.hea", "a103l.mat", "a103l", "a103l-no-len.hea"])
def test_wfdb_with_a_byte_offset_however_it_is_named(wfdb, name):
    _, values, _ = samples(wfdb / name, "--only", "II,V")
    ours = digital(wfdb / "a103l.hea", values, [0, 1])[80 * 250:]
    np.testing.assert_array_equal(ours, np.loadtxt(wfdb / "expected" / "record-1c"))


def test_wfdb_in_physical_units_with_an_odd_count(wfdb):
    _, values, _ = samples(wfdb / "100_3chan.hea")
    np.testing.assert_allclose(values, np.loadtxt(wfdb / "expected" / "record-2c"), atol=1e-9)


def test_wfdb_segments_join(wfdb):
    _, values, _ = samples(wfdb / "041s" / "041s.hea", "--only", "ABP,V,I")
    ours = np.nan_to_num(digital(wfdb / "041s" / "041s01.hea", values, [3, 2, 1]), nan=-2048)
    np.testing.assert_array_equal(ours, np.loadtxt(wfdb / "expected" / "record-multi-fixed-d.gz"))


@pytest.mark.parametrize("record", ["310derive", "311derive", "3000003_0003"])
def test_wfdb_sums_to_its_own_checksums(wfdb, record):
    header = wfdb / f"{record}.hea"
    stated = [int(line.split()[6]) for line in header.read_text().splitlines()[1:]]
    sums = digital(header, samples(header)[1]).sum(axis=0)
    assert list(sums % 65536) == [checksum % 65536 for checksum in stated]


def write_wfdb(folder, name, signals, length=None):
    columns = np.array(list(signals.values()), dtype="<i2").T
    (folder / f"{name}.dat").write_bytes(columns.tobytes())
    lines = [f"{name} {len(signals)} 10 {length or len(columns)}"]
    lines += [f"{name}.dat 16 2(1)/mV 16 0 0 0 0 {signal}" for signal in signals]
    (folder / f"{name}.hea").write_text("\r\n".join(lines))
    return folder / f"{name}.hea"


def test_wfdb_gaps_absent_signals_and_invalid_samples_are_missing(tmp_path):
    write_wfdb(tmp_path, "one", {"II": [3, -32768, 5]})
    write_wfdb(tmp_path, "two", {"PLETH": [7, 9], "II": [11, 13]})
    (tmp_path / "layout.hea").write_text(
        "layout 2 10 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1 16 0 0 0 0 PLETH\n")
    (tmp_path / "all.hea").write_text("all/4 2 10 7\nlayout 0\none 3\n~ 2\ntwo 2\n")
    gap = np.nan
    np.testing.assert_array_equal(samples(tmp_path / "all")[1].T,
                                  [[1, gap, 2, gap, gap, 5, 6], [gap] * 5 + [3, 4]])


def test_wfdb_cut_short_gzipped_or_looking_like_gzip(tmp_path):
    like_gzip = int.from_bytes(b"\x1f\x8b", "little", signed=True)
    header = write_wfdb(tmp_path, "cut", {"II": [like_gzip, 3, 5]}, length=1000)
    _, plain, warnings = samples(header)
    assert list(plain[:, 0]) == [(like_gzip - 1) / 2, 1, 2]
    assert "cut.dat is cut short" in warnings
    subprocess.run(["gzip", tmp_path / "cut.dat"], check=True)
    np.testing.assert_array_equal(samples(header)[1], plain)


@pytest.mark.parametrize("text, words", [
    ("x 1 250\nabsent.dat 16 200 16 0 0 0 0 II\n", "absent.dat"),
    ("x 1 250\n../x.dat 16 200 16 0 0 0 0 II\n", "beside the header"),
    ("x 1 250\nx.dat 516 200 16 0 0 0 0 II\n", "format 516"),
    ("x 2 250\nx.dat 16 200 16 0 0 0 0 II\n", "ends too soon"),
    ("x one fast\n", "line 1"),
    ("x/1 1 250\nlost 10\n", "lost.hea"),
    ("x 1 250\nx.dat 16\n", "--channel 'signal1="),
])
def test_a_bad_wfdb_header_is_refused(tmp_path, text, words):
    (tmp_path / "x.hea").write_text(text)
    assert_refused(pulseward("analyze", tmp_path / "x.hea"), words)


def decode_edf(data):
    """Each signal but the annotations, straight from the specification."""
    count = int(data[252:256])

    def field(before, size):
        start = 256 + before * count
        return [data[start + i * size:][:size].decode().strip() for i in range(count)]

    low, high, least, most, sizes = (np.array(field(before, 8), dtype=float)
                                     for before in (104, 112, 120, 128, 216))
    width = 3 if data[0] == 255 else 2
    raw = np.frombuffer(data, np.uint8, offset=256 * (count + 1)).reshape(-1, width)
    weights = 256 ** np.arange(width)
    steps = raw[:, :-1] @ weights[:-1] + raw[:, -1].view(np.int8).astype(int) * weights[-1]
    parts = np.split(steps.reshape(-1, int(sizes.sum())), sizes.cumsum().astype(int), axis=1)
    return {name: low[i] + (parts[i].ravel() - least[i]) * (high[i] - low[i]) / (most[i] - least[i])
            for i, name in enumerate(field(0, 16)) if "Annotations" not in name}


@pytest.mark.parametrize("name", ["test_generator.bdf", "test_generator.edf", "test_subsecond.edf",
                                  "test_utf8.edf"])
def test_edf_equals_a_plain_decoding(recordings, name):
    path = recordings / "edf" / name
    signals = list(decode_edf(path.read_bytes()).items())
    for signal, expected in dict(signals[:1] + signals[-1:]).items():
        _, values, warnings = samples(path, "--only", signal)
        np.testing.assert_allclose(values[:, 0], expected, atol=1e-6)
        assert warnings == ""


def make_edf(onsets_s, variant="EDF+C"):
    """Records of one second: ECG counting up at 4 Hz, and a pleth at 2 Hz."""
    fields = [("0", 8), ("X X X X", 80), ("Startdate X X X X", 80), ("01.01.24", 8),
              ("00.00.00", 8), (1024, 8), (variant, 44), (len(onsets_s), 8), (1, 8), (3, 4)]
    for values, size in [(("ECG II", "Pleth", "EDF Annotations"), 16), (("",) * 3, 80),
                         (("uV", "", ""), 8), ((-32768,) * 3, 8), ((32767,) * 3, 8),
                         ((-32768,) * 3, 8), ((32767,) * 3, 8), (("",) * 3, 80), ((4, 2, 8), 8),
                         (("",) * 3, 32)]:
        fields += [(value, size) for value in values]
    data = bytearray("".join(str(value).ljust(size) for value, size in fields), "ascii")
    for i, onset_s in enumerate(onsets_s):
        data += np.array([*range(4 * i, 4 * i + 4), -i, -i]).astype("<i2").tobytes()
        data += f"+{onset_s}\x14\x14".encode().ljust(16, b"\0")
    return data


def test_edf_from_a_pipe_gzipped_or_cut_short(tmp_path):
    path = tmp_path / "whole.edf"
    path.write_bytes(make_edf([0, 1, 2]))
    names, whole, _ = samples(path)
    assert names == ["ECG II", "Pleth"]
    np.testing.assert_array_equal(whole.T, [range(12), np.repeat([0, -1, -2], 4)])

    piped = subprocess.run([program("pulseward"), "analyze", "-", "--output", "samples"],
                           input=gzip.compress(path.read_bytes()), capture_output=True, check=True)
    assert piped.stdout.decode() == pulseward("analyze", path, "--output", "samples").stdout

    cut = shutil.copy(path, tmp_path / "cut.rec")
    cut.write_bytes(path.read_bytes()[:-5])
    _, part, warnings = samples(cut)
    np.testing.assert_array_equal(part, whole[:8])
    assert "2 of its 3 data records" in warnings

    cut.write_bytes(path.read_bytes()[:700])
    assert_refused(pulseward("analyze", cut), "not one whole data record")


def of_signal(before, size, signal):
    """Where a field of one of make_edf's three signals lies."""
    return 256 + 3 * before + size * signal


@pytest.mark.parametrize("at, text", [
    (0, b"0\0\0\0"), (8, "Zoë".encode()), (88, b"\0" * 80), (168, b"00.00.00"),
    (168, b"1/2/24  "), (168, b" " * 8), (176, b"22:00:60"), (184, b"0       "), (192, b"\0" * 44),
    (236, b"-1      "), (236, b"     3.0"), (244, b"1,000"), (252, b"  3\0"),
    (of_signal(0, 16, 0) + 6, b"\0junk"), (of_signal(96, 8, 0), b"\xb5V"),
    (of_signal(96, 8, 0), "μV".encode()), (of_signal(104, 8, 0), b"-32768,0"),
    (of_signal(120, 8, 0), b"-32768.0"), (of_signal(216, 8, 0), b"       4"),
    (of_signal(128, 8, 1), b"-32768"), (of_signal(112, 8, 1), b"-32768"),
    (of_signal(104, 8, 1), b" " * 8), (of_signal(224, 32, 1), b"\xff"),
])
def test_one_odd_edf_field_refuses_nothing(tmp_path, at, text):
    data = make_edf([0, 1, 2])
    data[at:at + len(text)] = text
    (tmp_path / "odd.edf").write_bytes(data)
    names, values, _ = samples(tmp_path / "odd.edf")
    assert names[0] == "ECG II" and list(values[:, 0]) == list(range(12))


def test_edf_is_read_no_further_than_it_declares(tmp_path):
    path = tmp_path / "padded.edf.gz"
    # The damage at the end would be an error, if the file were unpacked that far.
    path.write_bytes(gzip.compress(make_edf([0, 1, 2]) + bytes(10 ** 6))[:-8] + b"damaged!")
    _, values, warnings = samples(path)
    assert len(values) == 12 and "after the 3 data records" in warnings


def test_useful_signals_are_chosen_before_unanalysed_ones(tmp_path):
    signals = {f"EEG C{i}": [1, 2] for i in range(16)} | {"II": [3, 5]}
    names, _, warnings = samples(write_wfdb(tmp_path, "sleep", signals))
    assert names[-1] == "II" and "EEG C15" in warnings


def test_a_gap_in_discontinuous_edf_stays_a_gap(tmp_path):
    path = tmp_path / "paused.edf"
    path.write_bytes(make_edf([0, 2.5, 3.5], "EDF+D"))
    _, values, warnings = samples(path)
    np.testing.assert_array_equal(values[:, 0], [*range(4), *[np.nan] * 6, *range(4, 12)])
    assert "gap of 1.500 s at 1.000 s" in warnings


def peak_memory_kib(*arguments):
    command = [program("pulseward"), "analyze", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        # The table is longer than a pipe holds, so the program waits while it is looked at.
        peak_kib = 0
        while process.stdout.read(4096):
            status = pathlib.Path(f"/proc/{process.pid}/status").read_text()
            peak_kib = max([peak_kib, *map(int, re.findall(r"VmHWM:\s*(\d+)", status))])
    assert process.returncode == 0 and peak_kib > 0
    return peak_kib


@pytest.mark.parametrize("kind", ["csv", "wfdb", "edf"])
def test_memory_does_not_grow_with_the_recording(tmp_path, kind):
    def peak_kib(rows):
        path = tmp_path / f"{rows}.{kind}"
        if kind == "csv":
            path.write_text("ms,II\n" + "".join(f"{10 * i},{i % 99}\n" for i in range(rows)))
        elif kind == "wfdb":
            path = write_wfdb(tmp_path, str(rows), {"II": np.arange(rows) % 99})
        else:
            path.write_bytes(make_edf(range(rows // 4)))
        return peak_memory_kib(path, "--output", "samples")

    assert peak_kib(300_000) < peak_kib(30_000) + 512
