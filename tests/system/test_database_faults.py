"""A database that is down when the server dies, goes back in time, or has a wrong clock."""

import subprocess

import pytest

from harness import wait_until
from harness.clock import faked_clock, set_clock
from harness.database import Cluster
from harness.local_state import queued, queued_hl7
from harness.own_server import OwnServer
from system.test_database import restore
from system.test_hl7 import Receiver


class FaultyCluster(Cluster):
    def __init__(self):
        super().__init__()
        self.clock = self.folder / "clock"
        self.set_clock(0)

    def set_clock(self, days_ahead):
        set_clock(self.clock, f"{days_ahead:+}d")

    def start(self):
        with pytest.MonkeyPatch.context() as environment:
            for name, value in faked_clock(self.clock).items():
                environment.setenv(name, value)
            super().start()

    def copy(self, source, target):
        """Replaces one data folder with another, while PostgreSQL is stopped."""
        self.stop()
        subprocess.run(["rm", "-rf", self.folder / target], check=True)
        subprocess.run(["cp", "-a", self.folder / source, self.folder / target], check=True)
        self.start()


@pytest.fixture(scope="module")
def ward(start_ward):
    return start_ward("--calm", "--beds", "2")


@pytest.fixture(scope="module")
def cluster():
    with FaultyCluster() as started:
        yield started


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as started:
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def server(ward, cluster, receiver, tmp_path_factory):
    ward.wait_until_live()
    with OwnServer(ward) as own:
        settings = ward.config.read_text()
        restore(ward, cluster.connection(), tmp_path_factory.mktemp("backup"))
        ward.config.write_text(
            settings.replace(ward.database, cluster.connection())
            + f"\n[hl7]\ninterval_s = 1\nreceiver = 127.0.0.1:{receiver.server_address[1]}\n")
        ward.database = cluster.connection()
        own.start()
        yield own
        ward.config.write_text(settings)


def admit(ward, name):
    ward.api.post("beds/bed-01/discharge", revision=ward.api.get("beds/bed-01")["revision"])
    ward.api.post("beds/bed-01/admit", name=name)


def wait_until_stored(ward, name):
    wait_until(lambda: ward.query("""SELECT patient_name FROM admissions WHERE bed_id = 'bed-01'
                                     AND discharged_at IS NULL""") == [(name,)], f"{name}'s row")


def patient(ward):
    return ward.api.get("beds/bed-01")["patient"]["name"]


def test_a_kill_with_database_and_receiver_down_loses_no_write_and_no_message(
        ward, cluster, receiver, server):
    ward.wait_until_live()
    cluster.stop("immediate")
    receiver.answer = lambda message: None
    admit(ward, "Demo Outage")
    wait_until(lambda: any("Demo Outage" in write for write in queued(ward.folder, "journal")),
               "the write")
    wait_until(lambda: any(is_alarm for _, is_alarm in queued_hl7(ward)), "an alarm's message")
    server.kill()
    waiting = [number for number, _ in queued_hl7(ward)]

    server.start()
    assert patient(ward) == "Demo Outage"
    receiver.messages.clear()
    receiver.answer = lambda message: "AA"
    wait_until(lambda: [each["MSH.F10"] for each in list(receiver.messages)
                        if each["MSH.F10"] in waiting] == waiting, "every message, in order")
    cluster.start()
    wait_until_stored(ward, "Demo Outage")
    assert "gone back" not in server.log() and "the database refused" not in server.log()


def test_a_rollback_under_a_running_server_is_mended(ward, cluster, server):
    cluster.copy("data", "backup")
    admit(ward, "Demo Newcomer")
    ward.api.simulate("bed-01", "probe_off")
    alarm = ward.api.wait_for_alarm("bed-01", "probe_off")
    stored = ("SELECT patient_name FROM alarms JOIN admissions ON admissions.id = admission_id "
              f"WHERE alarms.id = {alarm['id']}")
    wait_until(lambda: ward.query(stored), "the alarm's row")
    events = set(ward.query("SELECT id FROM events"))
    assert "gone back" not in server.log()

    cluster.copy("backup", "data")
    server.wait_for_log("the database has gone back")
    wait_until(lambda: events <= set(ward.query("SELECT id FROM events")), "the whole log")
    assert ward.query(stored) == [("Demo Newcomer",)]
    wait_until_stored(ward, "Demo Newcomer")
    assert ward.api.wait_for_alarm(None, "record_lost")["sounding"]
    assert "the database refused" not in server.log()


def test_a_rollback_between_two_runs_does_not_bring_the_last_patient_back(ward, cluster, server):
    server.kill()
    cluster.copy("backup", "data")
    wait_until_stored(ward, "Demo Outage")
    server.start()
    assert patient(ward) == "Demo Newcomer"
    wait_until_stored(ward, "Demo Newcomer")
    assert "the database has gone back" in server.log()


def test_a_damaged_state_does_not_keep_the_beds_from_being_monitored(ward, server):
    server.kill()
    for path in (ward.folder / "state").iterdir():
        path.write_bytes(b"damaged" * 1000)
    server.start()
    ward.api.wait_for_vital("bed-02", "spo2")
    assert patient(ward) == "Demo Newcomer"
    assert "set aside as" in server.log()


@pytest.mark.parametrize("wrong", ["database", "server", "database and server"])
def test_a_clock_a_year_ahead_drops_only_what_is_really_old(ward, cluster, server, wrong):
    server.kill()
    cluster.set_clock(0)
    [(young, old)] = ward.query("""
        SELECT ensure_partition('waveforms', current_date - age) FROM unnest('{14,16}'::int[]) age;
        SELECT to_char(current_date - 14, '"waveforms_"YYYYMMDD'),
               to_char(current_date - 16, '"waveforms_"YYYYMMDD')""")
    partitions = "SELECT name FROM day_partitions"
    kept = set(ward.query(partitions)) - {(old,)}
    assert (young,) in kept

    clock = ward.folder / "clock"
    clock.write_text("+365d" if "server" in wrong else "+0d")
    cluster.set_clock(365 if "database" in wrong else 0)
    server.start(**faked_clock(clock))
    server.wait_for_log(f"dropped {old}")
    # The server goes on until nothing is left to drop, which asking once more shows.
    assert ward.query("SELECT drop_expired_partition(parent, 14, now() + '1 year') "
                      "FROM day_partitions WHERE name = %s", young) == [(None,)]
    assert kept <= set(ward.query(partitions))
    assert ("the database's clock is" in server.log()) == (wrong != "database and server")


def test_after_a_month_off_old_days_go_as_the_running_time_passes(ward, cluster, server):
    server.kill()
    cluster.set_clock(30)

    def run_for(days):
        ward.query("UPDATE retention_clock SET ticked_at = now() - %s::interval", f"{days} days")
        ward.query("SELECT age_partitions(now(), %s)", f"{days} days")
        return ward.query("SELECT drop_expired_partition('waveforms', 14, now())")[0][0]

    ward.query("""DELETE FROM partition_ages;
                  UPDATE retention_clock SET reached = now() - interval '30 days'""")
    assert run_for(0) is None
    assert run_for(1)
    assert run_for(12) is None
    assert run_for(2)
