"""Two servers that cannot hear of each other keep two accounts of a bed. The true one is kept."""

import contextlib
import json

import psycopg2
import pytest

from harness import wait_until
from harness.local_state import queued
from harness.processes import frozen
from harness.servers import enroll, further_server, serving


@pytest.fixture(scope="module")
def ward(start_ward):
    started = start_ward("--calm", "--beds", "2")
    started.wait_until_live()
    return started


def owners_since(ward, gateway, wall_ms):
    return {admission for admission, in ward.query(
        """SELECT admission_id FROM waveforms JOIN streams ON streams.id = stream_id
           WHERE gateway_id = %s AND wall_ms(started_at) > %s""", gateway, wall_ms)}


def test_a_standby_that_admits_an_unnamed_adult_loses_to_the_named_neonate(ward):
    api = ward.api
    api.simulate("bed-01", "probe_off")
    api.wait_for_alarm("bed-01", "probe_off")
    emptied = api.change("POST", "bed-01", "discharge")
    wait_until(lambda: ward.query("SELECT 1 FROM beds WHERE revision = %s", emptied["revision"]),
               "the discharge to be saved")
    with further_server(ward, "standby") as (_, standby):
        with frozen(ward.pid("database")):
            neonate = api.post("beds/bed-01/admit", name="Demo Baby", profile="neonate")["patient"]
            wait_until(standby.beds, "the standby to stand in")
            standby.wait_for_bed("bed-01", lambda bed: bed["reasons"]["spo2"] == "probe_off",
                                 "the probe")
            api.simulate("bed-01", "recover")
            adult = standby.wait_for_bed("bed-01", lambda bed: bed["patient"], "an admission")
        wait_until(lambda: not standby.beds(), "the standby to let go")
        wait_until(lambda: ward.query("SELECT 1 FROM admissions WHERE id = %s",
                                      adult["patient"]["admission"]), "the standby's account")

    assert ward.query("SELECT id FROM admissions WHERE bed_id = 'bed-01' AND discharged_at ISNULL"
                      ) == [(neonate["admission"],)]
    assert api.get("beds/bed-01")["patient"] == neonate
    assert wait_until(lambda: owners_since(ward, "demo-bed-01", neonate["admitted_ms"]),
                      "the samples") == {neonate["admission"]}


def test_samples_are_refiled_when_a_dead_servers_paperwork_arrives_late(ward):
    config, home = enroll(ward, "home", "demo")
    with serving(config, home) as process:
        wait_until(lambda: home.beds() and not ward.api.beds(), "the home server to have the ward")
        home.wait_for_vital("bed-02", "spo2")
        first = home.get("beds/bed-02")["patient"]["admission"]
        with frozen(ward.pid("database")):
            home.wait_for_alarm(None, "database_down")
            home.change("POST", "bed-02", "discharge")
            second = home.post("beds/bed-02/admit", name="Demo Second")["patient"]
            wait_until(lambda: any("Demo Second" in write for write in
                                   queued(config.parent, "journal")), "the server's disk")
            process.kill()
            process.wait()

    since = ("demo-bed-02", second["admitted_ms"])
    later_seconds = "SELECT DISTINCT admission_id FROM trends WHERE wall_ms(at) > %s " \
                    "AND admission_id IN (%s, %s)"
    wait_until(lambda: owners_since(ward, *since) == {first}, "samples under the earlier patient")
    with serving(config, home):
        wait_until(lambda: home.beds() and not ward.api.beds(), "the home server to be back")
        assert home.get("beds/bed-02")["patient"]["name"] == "Demo Second"
        wait_until(lambda: owners_since(ward, *since) == {second["admission"]}, "the refiling")
        assert ward.query(later_seconds, second["admitted_ms"] + 1000, first,
                          second["admission"]) == [(second["admission"],)]
    assert "the database refused" not in config.with_name("log").read_text()


def outcome(ward, statements, question):
    """What the database would say after these statements, which are then undone."""
    with contextlib.closing(psycopg2.connect(ward.database)) as session:
        cursor = session.cursor()
        for statement, *parameters in statements:
            cursor.execute(statement, parameters or None)
        cursor.execute(question)
        return cursor.fetchall()


def word(server, at_s, **fields):
    """One server's word on an alarm, whose first run began at second 1."""
    alarm = {"id": 1, "ward": "apart", "bed": "", "server": server, "holder": 5,
             "alarm": "asystole", "priority": "high", "started_ms": 1000, "run_count": 1,
             "run_started_ms": 1000, "at_ms": at_s * 1000} | fields
    return "SELECT save_alarm(%s)", json.dumps(alarm)


ANSWERED = word("holder", 3, closed=True, ended_ms=2000, acknowledged_ms=3000)
RECOVERED = word("holder", 2, closed=True, ended_ms=2000)
RETURNED = word("other", 4, run_count=2, run_started_ms=4000)


@pytest.mark.parametrize("words, stands", [
    ([ANSWERED, RETURNED], True),
    ([RETURNED, ANSWERED], True),
    ([word("other", 1, holder=6), RECOVERED], True),
    ([RECOVERED, word("other", 1)], True),
    ([RECOVERED, word("other", 1), word("other", 2, closed=True, ended_ms=2000)], False),
    ([ANSWERED, word("other", 1), word("other", 2, ended_ms=2000)], False),
    ([word("other", 1), RECOVERED], False),
    ([("DELETE FROM leases WHERE ward_id = 'apart'",), word("other", 2, closed=True)], True),
])
def test_the_holder_closes_only_what_it_knew_of(ward, words, stands):
    lease = [("INSERT INTO wards VALUES ('apart')",),
             ("INSERT INTO leases VALUES ('apart', 'holder', false, now())",)]
    assert outcome(ward, [*lease, word("holder", 1), *words],
                   "SELECT closed_at IS NULL FROM alarms WHERE id = 1") == [(stands,)]


def test_samples_are_refiled_from_a_patient_who_has_had_the_device_again(ward):
    def history(*admissions):
        return "SELECT save_associations('lent', %s)", json.dumps([
            {"id": 1 + place, "admission": admission, "from_ms": 1, "boot": 7,
             "sequence": 100 * place} for place, admission in enumerate(admissions)])

    stream = "INSERT INTO streams (gateway_id, boot_id, layout) VALUES ('lent', 7, '{}')",
    samples = """INSERT INTO waveforms
                 SELECT 1, now(), now(), first, id, 40, 0, false, ''
                 FROM streams, generate_series(0, 360, 40) AS first WHERE gateway_id = 'lent'""",
    age = "UPDATE associations SET saved_at = now() - interval '1 hour' WHERE gateway_id = 'lent'",
    check = "SELECT check_associations('30 seconds')",
    away = "INSERT INTO servers VALUES ('away', 'epoch', 'epoch')",
    back = "DELETE FROM servers",
    owners = """SELECT array_agg(admission_id ORDER BY first_sequence) FROM waveforms
                JOIN streams ON streams.id = stream_id WHERE gateway_id = 'lent'"""
    paperwork = [stream, history(1), history(1, 2, 3, 1), age]
    right = [([1, 1, None, 2, 2, 3, 3, None, 1, 1],)]
    assert outcome(ward, [*paperwork, samples, check], owners) == right
    assert outcome(ward, [*paperwork, away, check, samples, back, check], owners) == right
