"""No admission, transfer or ADT message loses an alarm, or stops the watch on a sensor."""

import numpy as np
import pytest

from harness import free_port, wait_until
from harness.adt import adt, send
from harness.gateway import beds_with


def write_apnoea(path):
    """Half a minute of breathing, and then ten with only the heartbeat's ripple."""
    time_s = np.arange(0, 630, 1 / 50)
    chest = np.where(time_s < 28, np.sin(2 * np.pi * time_s / 4), 0)
    chest += 0.02 * np.sin(2 * np.pi * 1.2 * time_s)
    np.savetxt(path, np.column_stack([time_s, chest]), "%.4f", ",", header="time,resp", comments="")
    return path


@pytest.fixture(scope="module")
def ward(start_ward, tmp_path_factory):
    """Each bed has an unnamed patient, but for the empty spare."""
    port = free_port()
    started = start_ward("--calm", "--beds", "1", "--adt-port", str(port))
    started.api.post("registry/beds", id="spare", ward="demo", label="Spare")
    started.adt_port = port
    apnoea = write_apnoea(tmp_path_factory.mktemp("apnoea") / "chest.csv")
    cardiac = ("--simulate", "cardiac")
    with beds_with(started, moving=cardiac, clerked=cardiac, stranger=(), other=(),
                   breathless=("--replay", apnoea)):
        for bed in ("bed-01", "moving", "clerked", "stranger", "other"):
            started.api.wait_for_vital(bed, "spo2")
        for bed in ("moving", "clerked"):
            started.api.wait_for_vital(bed, "heart_rate")
            started.api.simulate(bed, "pulse_lost")
        yield started
    assert "the database refused" not in started.log("server")


def test_a_transfer_does_not_discharge_an_unnamed_patient_who_is_monitored(ward):
    api = ward.api
    before = api.get("beds/stranger")
    assert before["monitored"]
    refusal = api.try_change("POST", "other", "transfer", to="stranger")
    assert refusal.status_code == 409 and "being monitored" in refusal.json()["error"]
    assert send(ward, adt("A01", "MR-9", "other"))["MSA.F1"] == "AA"
    assert send(ward, adt("A02", "MR-9", "stranger"))["MSA.F1"] == "AE"
    assert api.get("beds/stranger")["patient"] == before["patient"]


def test_an_adt_transfer_puts_no_patient_on_the_sensors_of_one_just_discharged(ward):
    assert ward.api.change("POST", "bed-01", "discharge")["patient"] is None
    answer = send(ward, adt("A02", "MR-9", "bed-01"))
    assert answer["MSA.F1"] == "AE" and "somebody else" in str(answer)
    assert ward.api.get("beds/other")["patient"]["record_number"] == "MR-9"


def test_admitting_keeps_the_record_limits_and_alarms_of_a_monitored_patient(ward):
    api = ward.api
    api.change("PATCH", "breathless", "patient", limits={"spo2": {"low": 86}})
    unnamed = api.change("POST", "breathless", "observations", temperature=38.4)["patient"]
    alarm = api.wait_for_alarm("breathless", "apnoea")

    named = api.post("beds/breathless/admit", name="Demo Kept")
    assert named["patient"] == {**unnamed, "name": "Demo Kept"}
    assert named["limits"]["spo2"]["low"] == 86
    assert api.alarms("breathless")["apnoea"]["id"] == alarm["id"]


def test_a_transfer_takes_a_latched_asystole_along(ward):
    api = ward.api
    alarm = api.wait_for_alarm("moving", "asystole")
    api.simulate("moving", "recover")
    wait_until(lambda: not api.alarms("moving")["asystole"]["active"], "the asystole to latch")

    patient = api.change("POST", "moving", "transfer", to="spare")["patient"]
    moved = api.alarms("spare")["asystole"]
    assert (moved["id"], moved["sounding"]) == (alarm["id"], True)
    assert "asystole" not in api.alarms("moving")

    wait_until(lambda: ward.query("SELECT 1 FROM events WHERE kind = 'transferred'"), "the log")
    ward.restart_server()
    assert api.alarms("spare")["asystole"]["id"] == alarm["id"]
    assert api.alarms("breathless")["apnoea"]["active"]
    api.post(f"alarms/{alarm['id']}/acknowledge")
    assert "asystole" not in api.alarms("spare")
    stored = "SELECT admission_id, acknowledged_by FROM alarms WHERE id = %s AND closed_at NOTNULL"
    assert wait_until(lambda: ward.query(stored, alarm["id"]), "its row") == [
        (patient["admission"], "admin")]


def test_an_adt_admission_keeps_them_and_an_adt_discharge_leaves_the_arrest_sounding(ward):
    api = ward.api
    alarm = api.wait_for_alarm("clerked", "asystole")
    unnamed = api.change("POST", "clerked", "observations", temperature=35.1)["patient"]
    assert send(ward, adt("A01", "MR-1", "clerked"))["MSA.F1"] == "AA"
    named = api.get("beds/clerked")["patient"]
    assert named.pop("hospital")["family_name"] == "Demo"
    assert named == {**unnamed, "name": "Hotel Demo", "record_number": "MR-1"}

    assert send(ward, adt("A03", "MR-1"))["MSA.F1"] == "AA"
    successor = api.get("beds/clerked")["patient"]
    assert successor["name"] == "" and successor["admission"] != unnamed["admission"]
    standing = api.alarms("clerked")["asystole"]
    assert (standing["id"], standing["sounding"]) == (alarm["id"], True)
    stored = "SELECT admission_id FROM alarms WHERE id = %s AND holder_id = %s"
    assert wait_until(lambda: ward.query(stored, alarm["id"], successor["admission"]),
                      "its row") == [(unnamed["admission"],)]


def test_another_person_starts_a_new_record_and_the_standing_arrest_is_found_at_once(ward):
    api = ward.api
    before = api.get("beds/clerked")["patient"]
    old = api.alarms("clerked")["asystole"]
    after = api.post("beds/clerked/admit", name="Demo Other", same_person=False)["patient"]
    assert after["admission"] != before["admission"] and after["observations"] == {}
    assert api.wait_for_alarm("clerked", "asystole")["id"] != old["id"]


def test_an_adt_transfer_joins_the_patient_who_has_already_been_moved(ward):
    api = ward.api
    patient = api.get("beds/other")["patient"]
    api.change("POST", "stranger", "observations", temperature=37.9)
    api.wait_for_vital("other", "spo2")
    api.simulate("other", "probe_off")
    api.wait_for_alarm("other", "probe_off")
    assert send(ward, adt("A02", "MR-9", "stranger"))["MSA.F1"] == "AA"
    arrived = api.get("beds/stranger")["patient"]
    assert arrived["admission"] == patient["admission"]
    assert arrived["observations"]["temperature"]["value"] == pytest.approx(37.9)
    api.wait_for_no_alarm("stranger", "probe_off")
