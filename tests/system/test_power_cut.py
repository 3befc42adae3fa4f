"""The server dies while the database is away, and is back first. Summer time comes and goes."""

import os
import signal
import struct
import subprocess
import time

import pytest

from harness import free_port, program, wait_until
from harness.local_state import queued
from harness.processes import frozen, wait_until_serving
from harness.users import add_user, sign_in

SEASON_S = 7


def write_restless_zone(path):
    """A time zone (RFC 8536) whose clocks go an hour forward or back every few seconds."""
    changes = range(int(time.time()), int(time.time()) + 3600, SEASON_S)
    path.write_bytes(
        struct.pack(">4s16x6L", b"TZif", 0, 0, 0, len(changes), 2, 8)
        + b"".join(struct.pack(">l", change) for change in changes)
        + bytes(place % 2 for place in range(len(changes)))
        + struct.pack(">lBBlBB", 3600, 0, 0, 7200, 1, 4) + b"WIN\0SUM\0")
    hours = {subprocess.check_output(["date", "+%z", f"--date=@{change}"], env={"TZ": str(path)})
             for change in changes[:2]}
    assert hours == {b"+0100\n", b"+0200\n"}


@pytest.fixture(scope="module")
def ward(start_ward, tmp_path_factory):
    zone = tmp_path_factory.mktemp("zone") / "restless"
    write_restless_zone(zone)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("TZ", str(zone))
        started = start_ward("--calm", "--beds", "2")
    started.wait_until_live()
    return started


def revision(api, bed):
    return api.get(f"beds/{bed}")["revision"]


def charts(api):
    return [(bed["patient"], bed["limits"]) for bed in api.beds()]


def test_a_server_that_starts_without_the_database_has_the_ward_as_it_was(ward):
    add_user(ward, "nurse", "nurse")
    leaver = sign_in(ward, "nurse")
    stolen = sign_in(ward, "nurse")
    stolen.session.cookies = leaver.session.cookies.copy()
    ward.api.simulate("bed-01", "probe_off")

    with frozen(ward.pid("database")):
        leaver.call("DELETE", "session")
        nurse = sign_in(ward, "nurse")
        nurse.post("beds/bed-02/discharge", revision=revision(nurse, "bed-02"))
        nurse.post("beds/bed-02/admit", name="Dora Darkness")
        nurse.call("PATCH", "beds/bed-02/patient", json={
            "revision": revision(nurse, "bed-02"), "limits": {"spo2": {"low": 85}}})
        alarm = nurse.wait_for_alarm("bed-01", "probe_off")
        nurse.post(f"alarms/{alarm['id']}/acknowledge")
        before = charts(nurse)
        wait_until(lambda: any('acknowledged\\"' in write
                               for write in queued(ward.folder, "journal")),
                   "the acknowledgement on the server's disk")
        os.kill(ward.pid("server"), signal.SIGKILL)

        wait_until_serving(nurse)
        assert charts(nurse) == before
        restored = nurse.alarms("bed-01")["probe_off"]
        assert (restored["id"], restored["acknowledged_by"]) == (alarm["id"], "nurse")
        assert stolen.request("GET", "beds").status_code == 401
        sign_in(ward, "nurse").wait_for_alarm(None, "database_down")
        nurse.wait_for_vital("bed-02", "spo2")

    nurse.wait_for_no_alarm(None, "database_down")
    wait_until(lambda: ward.query("SELECT 1 FROM events WHERE kind = 'alarm_restored'"), "the log")
    assert ward.query("SELECT id, acknowledged_by FROM alarms WHERE bed_id = 'bed-01' "
                      "AND alarm = 'probe_off'") == [(alarm["id"], "nurse")]
    assert charts(nurse) == before
    assert "the database refused" not in ward.log("server")


def test_the_record_is_straight_and_whole_and_each_patient_has_their_own(ward):
    now_s = time.time()

    def seconds():
        found = [at for at, in ward.query("""
            SELECT DISTINCT wall_ms(at) / 1000 FROM trends JOIN admissions ON id = admission_id
            WHERE bed_id = 'bed-01' ORDER BY 1""")]
        return found[-1] >= now_s and found == list(range(found[0], found[-1] + 1)) and found

    assert 2 * SEASON_S < len(wait_until(seconds, "a row for every second")) < 3600
    [(bend_ms,)] = ward.query("""
        SELECT max(bend) FROM (
            SELECT max(wall_ms(started_at) - 250 * first_sequence)
                   - min(wall_ms(started_at) - 250 * first_sequence) AS bend
            FROM waveforms GROUP BY stream_id) AS bends""")
    assert bend_ms < 500
    assert ward.query("""
        SELECT patient_name FROM trends JOIN admissions ON id = admission_id
        WHERE at NOT BETWEEN admitted_at - interval '3 s'
                         AND coalesce(discharged_at, 'infinity') + interval '3 s'""") == []
    assert ward.query("""SELECT count(DISTINCT id) FROM trends JOIN admissions ON id = admission_id
                         WHERE bed_id = 'bed-02'""") == [(2,)]


def test_a_server_with_no_memory_of_the_ward_waits_and_says_so(ward):
    config, _ = ward.enroll_server("newcomer")
    config.write_text(config.read_text().replace(
        ward.database, f"host=127.0.0.1 port={free_port()}"))
    log = config.with_name("log")
    with log.open("w") as stderr:
        server = subprocess.Popen([program("pulseward"), "serve", "--config", config],
                                  stderr=stderr)
    try:
        wait_until(lambda: "no bed is monitored: waiting" in log.read_text(), "its complaint")
    finally:
        server.terminate()
    assert server.wait(timeout=60) == 0
