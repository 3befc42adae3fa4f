"""The current build opens all that a release has stored. stored_ward.py tells what that is.

The upgrade is made twice from the same files: with the database up, and with it still down. The
tests of each run in order. The gateways stay off until the spool's test starts them.
"""

import collections
import csv
import io
import itertools
import json
import time

import pytest

from harness import ROOT, program, pulseward, wait_until
from harness.api import Api
from harness.database import Cluster
from harness.users import sign_in
from release.installation import WARD, Installation, Receiver
from release.releases import find_migrations, run
from release.stored_ward import (EXPORT_FORMATS, FRAMES_A_SECOND, LIVE_BEDS, RATE_HZ, SPOOL_BED,
                                 StoredWard, acknowledge, change, export, read_table,
                                 replayed_sample)

# These tables hold work in hand and who is running. The outbox is judged by what it delivers.
TRANSIENT_TABLES = {"hl7_outbox", "leases", "servers", "origins", "open_minutes"}
REMINDER_S = {"high": 120, "medium": 300}  # after which an acknowledged alarm sounds again


def differences(old, new, path=""):
    """Where `new` lacks something of `old`. It may add fields, and entries to a list of objects."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [each for key in old for each in (
            differences(old[key], new[key], f"{path}/{key}") if key in new
            else [f"{path}/{key} is missing"])]
    if isinstance(old, list) and isinstance(new, list) and old and isinstance(old[0], dict):
        rest = iter(new)
        for entry in old:
            if all(differences(entry, candidate) for candidate in rest):
                nearest = min((differences(entry, each, path) for each in new), key=len, default=[])
                return nearest or [f"{path} lacks {entry}, or has it out of order"]
        return []
    return [] if old == new else [f"{path} was {old!r} and is {new!r}"]


def test_the_comparison_allows_additions_and_nothing_else():
    old = {"beds": [{"id": 1, "points": [1, None]}, {"id": 2}]}
    assert not differences(old, {"beds": [{"id": 1, "points": [1, None], "new": 0}, {"id": 3},
                                          {"id": 2}], "new": 0})
    for beds in ([{"id": 1, "points": [1, 0]}, {"id": 2}], [{"id": 1}, {"id": 2}], old["beds"][:1],
                 old["beds"][::-1], [], None):
        assert differences(old, {"beds": beds})


def without(fields, *names):
    return {name: value for name, value in fields.items() if name not in names}


def read_csv(content):
    return list(csv.reader(io.StringIO(content.decode())))


def read_row(columns, values):
    return {column: json.loads(value) if column == "settings" else value
            for column, value in zip(columns, values)}


def lost_rows(stored, name, may_change=lambda row: False):
    """The table's old rows that are gone or have changed, in their old columns.

    A chart that is saved again may gain settings, but must keep every one that it had.
    """
    old = stored.tables[name]
    new = read_table(stored.installation.database, name, old.columns)
    before, after = collections.Counter(old.rows), collections.Counter(new.rows)
    lost = [read_row(old.columns, row) for row in before - after]
    added = [read_row(old.columns, row) for row in after - before]
    return [row for row in lost
            if not may_change(row) and all(differences(row, each) for each in added)]


def assert_ward_is_as_it_was(stored):
    stored.installation.wait_for_beds(*(bed["id"] for bed in stored.beds))
    for old in stored.beds:
        kept = {name: old[name] for name in
                ("id", "ward", "label", "gateway", "revision", "nurse", "patient", "limits")}
        assert not differences(kept, stored.api.get(f"beds/{old['id']}"))
    for old in stored.alarms:
        stored.api.wait_for_alarm(old["bed"], "gateway_offline")
        new = stored.api.alarms(old["bed"]).get(old["alarm"])
        kept = without(old, "escalation", "received_by")  # which start again with the server
        if old["acknowledged_ms"] and (
                time.time() >= old["acknowledged_ms"] / 1000 + REMINDER_S[old["priority"]]):
            kept = without(kept, "sounding", "acknowledged_by", "acknowledged_ms")
        assert not differences(kept, new)
    assert stored.nurse.get("session")["user"]["name"] == "nurse"


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    with Cluster() as cluster, Receiver() as receiver:
        folder = tmp_path_factory.mktemp("upgrade")
        with Installation(release, folder, cluster.create_database()) as installation:
            yield StoredWard(installation, cluster, receiver)


def test_the_release_left_something_of_every_kind(stored):
    empty = {name for name, table in stored.tables.items() if not table.rows}
    assert empty <= {"alarm_twins"}  # which takes two servers
    assert [(each["active"], each["acknowledged_by"]) for each in stored.alarms] == [
        (True, None), (False, None), (True, "nurse"), (True, "nurse")]
    for messages in (stored.stored_messages, stored.journalled_messages):
        assert all(any(kind in text for text in messages) for kind in ("ORU^R01", "ORU^R40"))
    assert str(stored.arrived) not in str(stored.tables["admissions"].rows)
    assert all(stored.last_frames[bed] > stored.stored_frames[bed][-1] for bed in LIVE_BEDS)


def test_migrating_changes_no_stored_value(stored):
    stored.restore()
    stored.cluster.start()
    # No certificate is due, so this command only applies the migrations.
    run(program("pulseward"), "renew", "--config", stored.installation.config)
    applied = stored.installation.query("SELECT count(*) FROM migrations")
    assert applied == [(len(find_migrations(ROOT)),)]
    for name in stored.tables.keys() - TRANSIENT_TABLES:
        assert not lost_rows(stored, name), name


@pytest.mark.parametrize("form", ["csv", "edf", "bdf", "wfdb"])
def test_a_released_export_is_read_sample_for_sample(stored, release, tmp_path, form):
    path = tmp_path / f"export.{form}"
    path.write_bytes(stored.exports[form])
    if form == "wfdb":
        run("tar", "--extract", "--file", path, "--directory", tmp_path)
        path = next(tmp_path.rglob("*.hea"))
    samples = release.pulseward("analyze", path, "--output", "samples")
    assert len(samples.splitlines()) > 5 * RATE_HZ
    assert run(program("pulseward"), "analyze", path, "--output", "samples") == samples


def start_without_database(stored):
    """Only an upgrade that brings a migration may wait for the database, and it must say so."""
    site = stored.installation
    logged = len(site.log("server"))
    site.start_server(program)
    migrates = len(find_migrations(ROOT)) > len(stored.tables["migrations"].rows)

    def is_waiting():
        return "no bed is monitored" in site.log("server")[logged:]

    wait_until(lambda: is_waiting() or site.is_serving(), "monitoring, or the reason for none")
    if is_waiting():
        assert migrates, site.log("server")[logged:]
    else:
        assert_ward_is_as_it_was(stored)
        stored.api.wait_for_alarm(None, "database_down")


@pytest.fixture(scope="module", params=["database up", "database down"])
def upgraded(stored, request):
    """The stored ward under the current server, with the database back."""
    stored.restore()
    stored.receiver.messages.clear()
    stored.receiver.answers = itertools.repeat("AA")
    if request.param == "database up":
        stored.cluster.start()
        stored.installation.start_server(program)
    else:
        start_without_database(stored)
        stored.cluster.start()
    stored.installation.wait_until_serving()
    wait_until(lambda: stored.api.request("GET", f"admissions/{stored.arrived}").ok,
               "the admission that was made in the outage")
    return stored


def test_patients_limits_and_standing_alarms_are_as_they_were(upgraded):
    assert_ward_is_as_it_was(upgraded)


def test_journalled_writes_reach_the_database(upgraded):
    api, alarm = upgraded.api, upgraded.alarms[-1]
    named = next(bed["patient"] for bed in upgraded.beds if bed["id"] == alarm["bed"])
    record = f"admissions/{named['admission']}"
    wait_until(lambda: upgraded.installation.query(
        "SELECT 1 FROM alarms WHERE id = %s AND admission_id = %s AND acknowledged_by = 'nurse' "
        "AND wall_ms(started_at) = %s AND wall_ms(acknowledged_at) = %s",
        alarm["id"], named["admission"], alarm["started_ms"], alarm["acknowledged_ms"]),
        "the alarm that was raised and acknowledged in the outage")
    assert upgraded.installation.query(
        "SELECT patient_name, record_number FROM admissions WHERE id = %s",
        named["admission"]) == [(named["name"], named["record_number"])]
    answers = [each for each in api.get(f"{record}/events", alarm=alarm["id"])["events"]
               if each["actor"] == "nurse"]
    assert len(answers) == 1

    left, arrived = (api.get(f"admissions/{each}") for each in (upgraded.left, upgraded.arrived))
    assert left["discharged_ms"] <= arrived["admitted_ms"] and arrived["discharged_ms"] is None
    wait_until(lambda: upgraded.installation.query(
        "SELECT 1 FROM audit WHERE user_name = 'nurse' AND path LIKE %s",
        f"%/alarms/{alarm['id']}/acknowledge"), "the audit of the outage")


def test_answers_keep_every_field_and_value(upgraded):
    assert not [each for path, old in upgraded.answers.items()
                for each in differences(old, upgraded.api.get(path), path)]


@pytest.mark.parametrize("form", EXPORT_FORMATS)
def test_an_export_is_the_same(upgraded, form):
    old, new = upgraded.exports[form], export(upgraded.api, upgraded.discharged, form)
    if form in ("vitals", "alarms"):
        old = read_csv(old)
        assert len(old) > 1
        new = [row[:len(old[0])] for row in read_csv(new)]
    assert new == old


def test_passwords_and_tokens_hold_and_a_revoked_one_stays_so(upgraded):
    site = upgraded.installation
    assert sign_in(site, "charge_nurse").get("session")["user"]["wards"] == [WARD]
    viewer, revoked = (Api(site.url, site.ca, token)
                       for token in (upgraded.viewer_token, upgraded.revoked_token))
    assert viewer.get("session")["user"]["role"] == "viewer"
    assert revoked.request("GET", "session").status_code == 401


def test_settings_and_certificates_serve_unchanged(upgraded):
    site = upgraded.installation
    run(program("pulseward"), "serve", "--check", "--config", site.config)
    run(program("pulseward-gateway"), "--check",
        *(site.gateway_folder(bed) / "gateway.conf" for bed in LIVE_BEDS))
    assert [path for path, old in upgraded.settings.items() if path.read_bytes() != old] == []
    listed = wait_until(lambda: upgraded.api.get("certificates")["certificates"], "certificates")
    assert upgraded.certificates
    assert not [each for old in upgraded.certificates for each in differences([old], listed)]


def test_the_current_gateway_delivers_each_released_spool_whole(upgraded):
    site = upgraded.installation
    site.start_gateways(program, *LIVE_BEDS)
    for bed, last in upgraded.last_frames.items():
        wait_until(lambda: len(site.stored_frames(bed)) > last, f"the spool of {bed}")
        assert site.stored_frames(bed) == list(range(last + 1))
    for bed in upgraded.beds:
        if bed["id"] in LIVE_BEDS and bed["id"] != SPOOL_BED:
            assert site.query("SELECT DISTINCT admission_id FROM waveforms WHERE stream_id = %s "
                              "AND first_sequence > %s", site.first_stream(bed["id"]),
                              upgraded.stored_frames[bed["id"]][-1]) == [
                (bed["patient"]["admission"],)]


def test_a_spool_is_filed_under_whoever_lay_in_the_bed(upgraded):
    site = upgraded.installation
    frame_samples = RATE_HZ // FRAMES_A_SECOND

    def sample_numbers(admission):
        """Of the released gateway's boot, whose numbers the next boot begins again."""
        header, *rows = read_csv(export(upgraded.api, admission, "csv"))
        names = [name.split()[0] for name in header]
        columns = [names.index(each) for each in ("red", "ir", "eeg")]
        samples = [tuple(int(row[each]) for each in columns) for row in rows if row[columns[2]]]
        assert all(sample == replayed_sample(sample[2]) for sample in samples)
        first = samples[0][2]
        return [sample[2] for _, sample in itertools.takewhile(
            lambda pair: pair[1][2] == first + pair[0], enumerate(samples))]

    left, arrived = sample_numbers(upgraded.left), sample_numbers(upgraded.arrived)
    assert (upgraded.stored_frames[SPOOL_BED][-1] + 1) * frame_samples < left[-1] < arrived[0]
    assert arrived[-1] + 1 == (upgraded.last_frames[SPOOL_BED] + 1) * frame_samples

    # The frame in which the patient changed may go to either of them.
    frame_ms = 1000 // FRAMES_A_SECOND
    discharged_ms = upgraded.api.get(f"admissions/{upgraded.left}")["discharged_ms"]
    admitted_ms = upgraded.api.get(f"admissions/{upgraded.arrived}")["admitted_ms"]
    for admission, from_ms, to_ms in site.query(
            "SELECT admission_id, wall_ms(started_at), wall_ms(ended_at) FROM waveforms "
            "WHERE stream_id = %s AND first_sequence > %s",
            site.first_stream(SPOOL_BED), upgraded.stored_frames[SPOOL_BED][-1]):
        assert admission == upgraded.left or from_ms >= discharged_ms - frame_ms
        assert admission == upgraded.arrived or to_ms <= admitted_ms + frame_ms


def test_a_latched_alarm_outlasts_the_return_of_the_signal(upgraded):
    latched = upgraded.alarms[1]
    upgraded.api.wait_for_vitals(latched["bed"], "heart_rate", "spo2")
    now = upgraded.api.alarms(latched["bed"])[latched["alarm"]]
    assert (now["id"], now["active"], now["sounding"]) == (latched["id"], False, True)


def test_the_running_server_has_changed_no_finished_row(upgraded):
    # What the outage's journal and the spools have added to.
    edited_beds = {"east-4", SPOOL_BED}
    may_change = {
        "beds": lambda row: row["id"] in edited_beds,
        "admissions": lambda row: row["bed_id"] in edited_beds,
        "alarms": lambda row: row["closed_at"] is None,
        "trend_minutes": lambda row: row["admission_id"] != str(upgraded.discharged),
    }
    # The first counts sign-ins, and a stream's row grows with each stored frame.
    for name in upgraded.tables.keys() - TRANSIENT_TABLES - {"accounts_revision", "streams"}:
        assert not lost_rows(upgraded, name, may_change.get(name, lambda row: False)), name


def test_the_outbox_and_the_local_state_are_taken_over_once(upgraded):
    site, api, received = upgraded.installation, upgraded.api, upgraded.receiver.messages
    waiting = {*upgraded.stored_messages, *upgraded.journalled_messages}
    wait_until(lambda: waiting <= set(received), "the released outbox")

    latched = upgraded.alarms[1]
    acknowledge(upgraded.nurse, latched["bed"], latched["alarm"])
    change(upgraded.nurse, "PATCH", SPOOL_BED, "patient", name="Demo Golf")
    site.stop("server")
    site.serve(program)
    site.wait_for_beds(*LIVE_BEDS)
    assert api.get(f"beds/{SPOOL_BED}")["patient"]["name"] == "Demo Golf"
    assert latched["alarm"] not in api.alarms(latched["bed"])

    # Vitals go in order and after all alarms, so a second copy of anything would come before these.
    change(upgraded.nurse, "PATCH", SPOOL_BED, "patient", name="Demo Hotel")
    wait_until(lambda: any("ORU^R01" in text and "Demo Hotel" in text for text in received),
               "vitals from after the restart")
    assert sorted(text for text in received if text in waiting) == sorted(waiting)
    assert upgraded.refused_message not in received


def test_the_released_authority_enrols_a_new_gateway(upgraded):
    site = upgraded.installation
    result = pulseward("gateway", "enroll", "gw-east-8", "--ward", WARD, "--bed", "east-8",
                       "--config", site.config)
    assert result.returncode == 0, result.stderr
    site.stop("gateways")
    site.start_gateways(program, "east-8")
    site.wait_for_beds("east-8")
    site.api.wait_for_bed("east-8", lambda bed: bed["online"], "the new gateway")
