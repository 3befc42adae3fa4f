"""Two servers on one database: sharing out wards, taking over, and what they do in doubt."""

import time

import pytest

from harness import wait_until
from harness.live import Live
from harness.processes import frozen
from harness.servers import further_server


@pytest.fixture(scope="module")
def ward(start_ward):
    started = start_ward("--calm", "--beds", "2")
    started.wait_until_live()
    return started


def wait_until_watching(api):
    wait_until(lambda: [bed["online"] for bed in api.beds()] == [True, True], "both beds")


def rows_of(ward, bed, alarm):
    return ward.query("SELECT id, acknowledged_by FROM alarms WHERE bed_id = %s AND alarm = %s",
                      bed, alarm)


def test_a_ward_goes_to_its_home_server_and_on_to_the_standby_when_that_dies(ward):
    ward.api.simulate("bed-01", "probe_off")
    with Live(ward.api) as screen, further_server(ward, "home", "demo") as (home, api):
        screen.wait_for("servers", lambda news: {"url": api.url, "wards": ["demo"]}
                        in news["servers"])
        wait_until(lambda: not ward.api.beds(), "the first server to let go")
        wait_until_watching(api)
        alarm = api.wait_for_alarm("bed-01", "probe_off")
        api.post(f"alarms/{alarm['id']}/acknowledge")
        api.call("PATCH", "beds/bed-01/patient", json={
            "revision": api.get("beds/bed-01")["revision"], "limits": {"spo2": {"low": 85}}})
        before = api.get("beds/bed-01")
        wait_until(lambda: ward.query("SELECT 1 FROM beds WHERE revision = %s", before["revision"]),
                   "the change to be saved")

        home.kill()
        killed_at = time.monotonic()
        wait_until_watching(ward.api)
        print(f"Both beds were live on the standby after {time.monotonic() - killed_at:.1f} s")

    after = ward.api.get("beds/bed-01")
    assert (after["patient"], after["limits"]) == (before["patient"], before["limits"])
    ward.api.wait_for_vital("bed-02", "spo2")
    taken_over = ward.api.alarms("bed-01")["probe_off"]
    assert (taken_over["id"], taken_over["sounding"]) == (alarm["id"], False)
    assert rows_of(ward, "bed-01", "probe_off") == [(alarm["id"], "admin")]


def test_without_the_database_both_servers_alarm_and_one_record_is_kept(ward):
    with further_server(ward, "standby") as (_, standby):
        assert standby.beds() == []
        with frozen(ward.pid("database")):
            ward.api.wait_for_alarm(None, "database_down")
            wait_until_watching(standby)
            ward.api.simulate("bed-02", "probe_off")
            ward.api.wait_for_alarm("bed-02", "probe_off")
            twin = standby.wait_for_alarm("bed-02", "probe_off")
            standby.post(f"alarms/{twin['id']}/acknowledge")
            ward.api.call("PATCH", "beds/bed-02/patient", json={
                "revision": ward.api.get("beds/bed-02")["revision"], "name": "Named In The Dark"})

        wait_until(lambda: not standby.beds(), "the standby to let go")
        ward.api.wait_for_no_alarm(None, "database_down")
        wait_until(lambda: ward.query("SELECT 1 FROM admissions WHERE patient_name ~ 'Dark'"),
                   "the change to be saved")
        acknowledged = "SELECT 1 FROM events WHERE bed_id = 'bed-02' AND kind ~ 'acknowledged'"
        wait_until(lambda: ward.query(acknowledged), "the standby's acknowledgement")

    for bed in ("bed-01", "bed-02"):
        assert len(rows_of(ward, bed, "probe_off")) == 1
        assert "probe_off" in ward.api.alarms(bed)
    assert ward.query("""SELECT count(*) FROM events
                         WHERE kind = 'alarm_raised' AND detail ->> 'alarm' = 'database_down'
                           AND bed_id IS NULL""") == [(1,)]
    assert ward.api.get("beds/bed-02")["patient"]["name"] == "Named In The Dark"
    assert "the database refused" not in ward.log("server")
