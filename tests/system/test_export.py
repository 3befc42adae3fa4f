"""Exports, read by BioSig, by Python's own csv and tarfile, and by `analyze`."""

import csv
import io
import re
import tarfile

import biosig
import numpy
import pytest

from harness import assert_refused, pulseward, wait_until
from harness.users import new_user

NAME = '=1+2,"Zoë"'
SECONDS = 14


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


class Stay:
    """The first seconds of the patient in a bed, stored without a hole."""

    def __init__(self, ward, bed):
        self.ward = ward
        self.id = ward.api.get(f"beds/{bed}")["patient"]["admission"]
        ward.query("UPDATE admissions SET patient_name = %s WHERE id = %s", NAME, self.id)
        wait_until(self.is_stored, "enough waveform to export")
        [(self.start_ms,)] = ward.query(
            "SELECT wall_ms(min(started_at)) FROM waveforms WHERE admission_id = %s", self.id)
        self.to_ms = self.start_ms + SECONDS * 1000

    def is_stored(self):
        self.ward.api.get(f"admissions/{self.id}/waves")
        return self.ward.query(
            "SELECT 1 FROM waveforms WHERE admission_id = %s HAVING sum(frame_count) > %s "
            "AND sum(frame_count) = max(first_sequence + frame_count) - min(first_sequence)",
            self.id, 4 * (SECONDS + 1))

    def request(self, kind, **parameters):
        return self.ward.api.request("GET", f"admissions/{self.id}/export",
                                     params={"format": kind, "to_ms": self.to_ms, **parameters})

    def content(self, kind, **parameters):
        answer = self.request(kind, **parameters)
        assert answer.ok, answer.text
        return answer.content

    def save(self, kind, folder, **parameters):
        """Returns the path that a reader opens."""
        content = self.content(kind, **parameters)
        if kind == "wfdb":
            tarfile.open(fileobj=io.BytesIO(content)).extractall(folder)
            return next(folder.glob("*.hea"))
        (folder / f"stay.{kind}").write_bytes(content)
        return folder / f"stay.{kind}"

    def command(self, *options):
        return pulseward("export", "--config", self.ward.config, *options)


@pytest.fixture(scope="module")
def stay(ward):
    return Stay(ward, "bed-01")


def samples_in(path):
    """As `analyze` reads them; NaN where one is missing."""
    result = pulseward("analyze", path, "--output", "samples")
    assert result.returncode == 0, result.stderr
    return numpy.genfromtxt(io.StringIO(result.stdout), delimiter=",", skip_header=1)[:, 1:]


def samples_in_csv(stay, folder):
    samples = numpy.genfromtxt(stay.save("csv", folder), delimiter=",", skip_header=1)[:, 1:-1]
    assert (~numpy.isnan(samples)).sum(axis=0).min() >= 25 * (SECONDS - 1)
    return samples


@pytest.mark.parametrize("kind", ["edf", "bdf"])
def test_an_independent_reader_finds_the_samples_of_the_csv(stay, kind, tmp_path):
    expected = samples_in_csv(stay, tmp_path)
    there = ~numpy.isnan(expected)
    path = str(stay.save(kind, tmp_path))
    assert re.findall(r'"Label"\s*: "(\w+)"', biosig.header(path))[:2] == ["red", "ir"]
    step = numpy.ptp(expected[there]) // 65534 if kind == "edf" else 0
    assert numpy.abs(biosig.data(path)[:, :2] - expected)[there].max() <= step + 0.01


def test_a_vital_file_has_the_samples_of_the_csv(stay, tmp_path):
    numpy.testing.assert_array_equal(samples_in(stay.save("vital", tmp_path)),
                                     samples_in_csv(stay, tmp_path))


def test_a_wfdb_header_agrees_with_its_samples(stay, tmp_path):
    """Decoded here, because BioSig 2.5 misreads even PhysioNet's own records."""
    header = stay.save("wfdb", tmp_path)
    record, *signals = [line.split() for line in header.read_text().splitlines() if line[0] != "#"]
    assert [(each[1], each[-1]) for each in signals] == [("24", "red"), ("24", "ir")]
    data = (tmp_path / signals[0][0]).read_bytes()
    samples = numpy.array([int.from_bytes(data[at:at + 3], "little", signed=True)
                           for at in range(0, len(data), 3)]).reshape(int(record[3]), 2)
    assert list(samples[0]) == [int(each[5]) for each in signals]
    assert list(samples.sum(axis=0) % 65536) == [int(each[6]) % 65536 for each in signals]
    numpy.testing.assert_array_equal(numpy.where(samples == -2 ** 23, numpy.nan, samples),
                                     samples_in_csv(stay, tmp_path))


@pytest.mark.parametrize("kind", ["csv", "bdf", "wfdb", "vital"])
def test_analyze_finds_the_vitals_that_were_shown(stay, kind, tmp_path):
    shown = rows_of(stay.content("vitals").decode())
    result = pulseward("analyze", stay.save(kind, tmp_path))
    assert result.returncode == 0, result.stderr
    again = rows_of(result.stdout)
    assert sum(bool(row["spo2"]) for row in again) >= 4
    for live, row in zip(shown, again):
        del row["time_s"]
        assert row == {metric: live[metric] for metric in row}


def test_analyze_reads_the_16_bits_of_edf_to_within_a_point(stay, tmp_path):
    shown = rows_of(stay.content("vitals").decode())
    again = rows_of(pulseward("analyze", stay.save("edf", tmp_path)).stdout)
    last = min(len(shown), len(again)) - 1
    for metric in ("spo2", "pulse_rate"):
        assert abs(int(again[last][metric]) - int(shown[last][metric])) <= 1


def test_a_gap_and_a_second_stream_keep_their_place(stay, tmp_path):
    """The same frames again, as if the gateway had restarted with them a minute later."""
    stay.ward.query("""
        INSERT INTO admissions (id, bed_id, patient_name, admitted_at, discharged_at)
        VALUES (77, 'bed-01', '', '2024-01-01', '2024-01-02');
        SELECT ensure_partition('waveforms', '2024-01-01');
        WITH chunk AS (SELECT * FROM waveforms WHERE admission_id = %s
                       ORDER BY frame_count DESC LIMIT 1),
             copies AS (INSERT INTO streams (gateway_id, boot_id, layout)
                        SELECT 'copy', boot, layout FROM streams, chunk, generate_series(0, 1) boot
                        WHERE id = stream_id RETURNING id, boot_id)
        INSERT INTO waveforms
        SELECT 77, start, start + (ended_at - started_at), first_sequence, id, frame_count,
               skip_count, fresh, samples
        FROM chunk, copies,
             LATERAL (SELECT '2024-01-01 10:00Z'::timestamptz + boot_id * interval '1 min') t(start)
        """, stay.id)
    for name in ("a.csv", "b.bdf", "c.hea"):
        assert stay.command("--admission", 77, "--output", tmp_path / name).returncode == 0
        assert b"simulated" not in (tmp_path / name).read_bytes()
        samples = samples_in(tmp_path / name)
        minute = 60 * round(1 / float(rows_of((tmp_path / "a.csv").read_text())[1]["time_s"]))
        second_stream = samples[minute:]
        assert not numpy.isnan(second_stream).all()
        numpy.testing.assert_allclose(samples[:len(second_stream)], second_stream)
        assert numpy.isnan(samples[len(second_stream):minute]).all()


def test_two_devices_at_once_lie_side_by_side(stay, tmp_path):
    """The stay's chunks, and the same from a second device that began 2 s later."""
    stay.ward.query("""
        INSERT INTO admissions (id, bed_id, patient_name, admitted_at, discharged_at)
        VALUES (66, 'bed-01', '', '2024-03-01', '2024-03-02');
        SELECT ensure_partition('waveforms', '2024-03-01');
        WITH chunks AS (SELECT * FROM waveforms WHERE admission_id = %s),
             copies AS (INSERT INTO streams (gateway_id, boot_id, layout)
                        SELECT 'pair', boot, layout FROM streams, generate_series(0, 1) boot
                        WHERE id IN (SELECT stream_id FROM chunks) RETURNING id, boot_id)
        INSERT INTO waveforms (admission_id, started_at, ended_at, first_sequence, stream_id,
                               frame_count, skip_count, fresh, samples)
        SELECT 66, start, start + frame_count * interval '250 ms', first_sequence, id, frame_count,
               skip_count, fresh, samples
        FROM chunks, copies,
             LATERAL (SELECT '2024-03-01 10:00Z'::timestamptz
                             + (first_sequence + 8 * boot_id) * interval '250 ms') t(start)
        """, stay.id)
    assert stay.command("--admission", 66, "--output", tmp_path / "a.csv").returncode == 0
    assert (tmp_path / "a.csv").read_text().startswith("time_s,red,ir,red 2,ir 2,")
    samples = numpy.genfromtxt(tmp_path / "a.csv", delimiter=",", skip_header=1)[:, 1:-1]
    assert (~numpy.isnan(samples[:, 0])).sum() >= 100 * SECONDS
    numpy.testing.assert_array_equal(samples[:-200, :2], samples[200:, 2:])

    from_ms = 1_709_287_200_000
    drawn = stay.ward.api.get("admissions/66/waves", from_ms=from_ms, to_ms=from_ms + 120_000)
    first, second = [wave for wave in drawn["waves"] if wave["name"] == "pleth"]
    [early], [late] = first["segments"], second["segments"]
    assert (first["device"], second["device"], late["from_ms"] - early["from_ms"]) == (0, 1, 2000)
    assert early["points"] == late["points"]


@pytest.mark.parametrize("kind", ["csv", "edf", "bdf", "wfdb"])
@pytest.mark.parametrize("anonymous", [None, 1])
def test_simulated_waves_say_so(stay, kind, anonymous, tmp_path):
    assert b"simulated" in stay.save(kind, tmp_path, anonymous=anonymous).read_bytes()[:1024]


def test_simulated_vitals_say_so(stay):
    assert {row["simulated"] for row in rows_of(stay.content("vitals").decode())} == {"1"}


def test_a_name_stays_text_in_a_spreadsheet(stay):
    answer = stay.request("vitals")
    assert answer.headers["Content-Disposition"].startswith('attachment; filename="bed_01_2')
    assert {row["patient"] for row in rows_of(answer.content.decode())} == {"'" + NAME}


def test_alarms_are_exported_with_who_answered(stay):
    stay.ward.api.simulate("bed-01", "probe_off")
    stay.ward.api.post(f"alarms/{stay.ward.api.wait_for_alarm('bed-01', 'probe_off')['id']}"
                       "/acknowledge")

    def answered():
        rows = rows_of(stay.content("alarms", to_ms=None).decode())
        return [row["alarm"] for row in rows if row["acknowledged_by"] == "admin"]

    assert wait_until(answered, "the stored acknowledgement") == ["probe_off"]
    assert b"admin" not in stay.content("alarms", to_ms=None, anonymous=1)


@pytest.mark.parametrize("kind", ["vitals", "csv", "edf", "bdf", "wfdb"])
def test_an_anonymous_export_has_no_name_bed_or_date(stay, kind):
    [(day, month)] = stay.ward.query("SELECT to_char(t, 'DD'), to_char(t, 'MM') "
                                     "FROM to_timestamp(%s / 1000) t", stay.start_ms)
    telling = [b"Zo", b"bed", *(text.encode() for text in (
        f"{day}.{month}.", f"{day}/{month}/", f"-{month}-{day}"))]
    answer = stay.request(kind, anonymous=1)
    assert "anonymous" in answer.headers["Content-Disposition"]
    head = answer.content[:1024].replace(b"01.01.85", b"")  # EDF's date for none
    assert not [each for each in telling if each in head]
    if kind != "csv":
        assert len([each for each in telling if each in stay.content(kind)[:1024]]) >= 2


def test_the_route_refuses_clearly(stay):
    assert stay.request("xlsx").status_code == 400
    empty = stay.request("edf", from_ms=stay.start_ms - 90_000, to_ms=stay.start_ms - 60_000)
    assert empty.status_code == 409 and "Nothing" in empty.text
    stranger = new_user(stay.ward, "stranger", "nurse", "elsewhere")
    assert stranger.request("GET", f"admissions/{stay.id}/export?format=csv").status_code == 404


def test_a_client_that_leaves_a_long_export_frees_its_place(stay):
    """A chunk, and the same 22 hours later: tens of megabytes of gap."""
    stay.ward.query("""
        INSERT INTO admissions (id, bed_id, patient_name, admitted_at, discharged_at)
        VALUES (88, 'bed-01', '', '2024-02-01', '2024-02-02');
        SELECT ensure_partition('waveforms', '2024-02-01');
        INSERT INTO waveforms
        SELECT 88, start, start + '1 s', first_sequence, stream_id, frame_count, skip_count,
               fresh, samples
        FROM (SELECT * FROM waveforms WHERE admission_id = %s LIMIT 1) AS chunk,
             unnest('{2024-02-01 01:00Z, 2024-02-01 23:00Z}'::timestamptz[]) AS start""", stay.id)

    def started():
        with stay.ward.api.request("GET", "admissions/88/export?format=bdf", stream=True) as answer:
            return answer.ok and next(answer.iter_content(8)) == b"\xffBIOSEMI"

    for _ in range(6):
        wait_until(started, "a place for an export")
    wait_until(lambda: "cut short" in stay.ward.log("server"), "a cancelled export")


def test_the_command_lists_and_never_overwrites(stay, tmp_path):
    assert str(stay.id) in stay.command("--list", "--bed", "bed-01").stdout
    assert stay.command("--bed", "bed-01", "--format", "vitals").stdout.count("\n") >= SECONDS

    (tmp_path / "night.dat").write_text("precious")
    assert_refused(stay.command("--bed", "bed-01", "--output", tmp_path / "night.hea"), "exists")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize("options, word", [
    ([], "--bed"),
    (["--bed", "bed-99"], "no patient"),
    (["--admission", "5"], "--list"),
    (["--bed", "bed-01", "--format", "xlsx"], "wfdb"),
    (["--bed", "bed-01", "--from", "2024-01-31T22:00:00"], "zone"),
    (["--bed", "bed-01", "--from", "2024-02-30T22:00:00Z"], "--from"),
    (["--bed", "bed-01", "--to", "2020-01-31T22:00:00+01:00"], "nothing"),
    (["--bed", "bed-01", "--output", "/nonexistent/a.csv"], "cannot make"),
])
def test_the_command_refuses_in_one_line(stay, options, word):
    assert_refused(stay.command(*options), word)
