"""A hospital's whole ADT feed, as IHE ITI-31 has it, sent by python-hl7."""

import datetime
import itertools
import socket

import hl7
import pytest

from harness import free_port, wait_until
from harness.adt import send

LOCATIONS = {"1": None, "icu-a": ("ICU", "12", "A", "GENERAL"), "icu-b": ("ICU", "12", "B", ""),
             "nicu-1": ("NICU", "3", "1", "")}
control_ids = itertools.count(1)


@pytest.fixture(scope="module")
def ward(start_ward):
    port = free_port()
    started = start_ward("--calm", "--beds", "1", "--adt-port", str(port))
    started.adt_port = port
    for bed, location in LOCATIONS.items():
        started.api.post("registry/beds", id=bed, ward=bed[:-2] or "east", label=bed)
        if location:
            started.api.call("PUT", f"registry/beds/{bed}/location", json={
                "location": dict(zip(("unit", "room", "bed", "facility"), location))})
    wait_until(lambda: sum(bed["location"] is not None for bed in started.api.beds()) == 3,
               "the locations")
    return started


@pytest.fixture(autouse=True)
def empty_beds(ward):
    yield
    for bed, patient in patients(ward).items():
        if patient:
            ward.api.change("POST", bed, "discharge")
    wait_until(lambda: not [ward.api.request("POST", f"alarms/{alarm['id']}/acknowledge")
                            for alarm in ward.api.get("alarms")["alarms"]], "the refusals to go")


def person(ids="7^^^GENERAL^MR", location="", name="Demo^India", birth="", visit="V1", kind="I"):
    return f"PID|1||{ids}||{name}||{birth}\rPV1|1|{kind}|{location}{'|' * 16}{visit}\r"


def message(trigger, *segments, tail=""):
    return (f"MSH|^~\\&|HIS|GENERAL|||20260101120000||ADT^{trigger}|{next(control_ids)}|P|2.5{tail}"
            f"\rEVN|{trigger}\r" + "".join(segments))


def accept(ward, trigger, *segments):
    answer = send(ward, message(trigger, *segments))
    assert answer["MSA.F1"] == "AA", answer


def patients(ward):
    return {bed["id"]: bed["patient"] for bed in ward.api.beds() if bed["id"] in LOCATIONS}


def numbers(ward):
    return {bed: patient["record_number"] for bed, patient in patients(ward).items() if patient}


def test_a_patient_is_a_number_with_its_authority_in_any_position(ward):
    accept(ward, "A01", person("555^^^NHS^NH~7^^^GENERAL^MR", "ICU^12^A"))
    assert numbers(ward) == {"icu-a": "7"}
    accept(ward, "A08", person("7^^^CLINIC^MR", "CLINIC", "Other^Person"))
    accept(ward, "A03", person("7^^^CLINIC^MR"))
    assert patients(ward)["icu-a"]["name"] == "India Demo"
    accept(ward, "A08", person("9^^^LAB^PI~555^^^NHS^NH", name="Demo^Juliett"))
    assert (patients(ward)["icu-a"]["name"], numbers(ward)) == ("Juliett Demo", {"icu-a": "7"})


@pytest.mark.parametrize("stay, visit", [("V1", "V2"), ("", "V2"), ("V1", ""), ("", "")])
def test_an_outpatient_visit_leaves_the_inpatient_alone(ward, stay, visit):
    accept(ward, "A01", person(location="ICU^12^A", visit=stay))
    for trigger in ("A04", "A02", "A11", "A03"):
        accept(ward, trigger, person(location="EYES^1^1x", visit=visit, kind="O"))
        assert numbers(ward) == {"icu-a": "7"}
    accept(ward, "A03", person(visit=stay))
    assert numbers(ward) == {}


@pytest.mark.parametrize("location, bed", [
    ("icu^12^a^general", "icu-a"), ("ICU^12^A", "icu-a"), ("ICU^12^A^COUNTY", None),
    ("ICU^12^B^COUNTY", "icu-b"), ("NICU^3^1", "nicu-1"), ("NICU^12^1", None), ("ICU^^icu-a", None),
    ("EAST^^1", "1"), ("UNHEARD^^1", "1"), ("^^1", "1"), ("demo^^1", None), ("WEST^4^2", None),
])
def test_a_location_means_one_bed_or_none(ward, location, bed):
    send(ward, message("A01", person(location=location)))
    assert list(numbers(ward)) == ([bed] if bed else [])


def test_transfers_out_release_the_bed_and_transfers_in_admit(ward):
    accept(ward, "A02", person(location="ICU^12^A"))
    assert numbers(ward) == {"icu-a": "7"}
    accept(ward, "A02", person(location="ICU^12^B"))
    accept(ward, "A12", person(location="ICU^12^A"))
    assert numbers(ward) == {"icu-a": "7"}
    accept(ward, "A02", person(location="THEATRE^2"))
    assert numbers(ward) == {}
    accept(ward, "A13", person(location="ICU^12^B"))
    assert numbers(ward) == {"icu-b": "7"}
    accept(ward, "A11", person())
    assert numbers(ward) == {}


def test_a_registered_patient_becomes_an_inpatient_under_a_new_visit(ward):
    accept(ward, "A04", person(location="ICU^12^A", kind="E"))
    admission = patients(ward)["icu-a"]["admission"]
    accept(ward, "A06", person(location="ICU^12^B", visit="V2"), "MRG|7^^^GENERAL^MR||||V1\r")
    assert patients(ward)["icu-b"]["admission"] == admission
    accept(ward, "A03", person(visit="V1"))
    accept(ward, "A07", person(visit="V2", kind="O"))
    assert patients(ward)["icu-b"]["hospital"]["class"] == "O"


def test_two_patients_swap_beds_with_their_records_and_alarms(ward):
    other = "8^^^GENERAL^MR"
    accept(ward, "A01", person(location="ICU^12^A"))
    accept(ward, "A01", person(other, "ICU^12^B"))
    before = patients(ward)
    alarm = ward.api.wait_for_alarm("icu-a", "gateway_offline")
    accept(ward, "A17", person(location="ICU^12^B"), person(other, "ICU^12^A"))
    after = patients(ward)
    assert (after["icu-a"], after["icu-b"]) == (before["icu-b"], before["icu-a"])
    assert ward.api.alarms("icu-b")["gateway_offline"]["id"] == alarm["id"]
    stored = """SELECT bed_id, record_number FROM admissions
                WHERE discharged_at ISNULL AND record_number > '' ORDER BY 1"""
    wait_until(lambda: ward.query(stored) == [("icu-a", "8"), ("icu-b", "7")], "the stored swap")

    accept(ward, "A17", person("9^^^GENERAL^MR", "ICU^12^A"), person(other, "WEST^1^1w"))
    assert numbers(ward) == {"icu-a": "9", "icu-b": "7"}


def test_a_merge_gives_the_patient_the_surviving_number(ward):
    accept(ward, "A01", person("TEMP1^^^GENERAL^MR", "ICU^12^A", "Unknown^Male"))
    accept(ward, "A40", "PID|1||7^^^GENERAL^MR||Demo^India\r", "MRG|TEMP1^^^GENERAL^MR\r")
    assert (patients(ward)["icu-a"]["name"], numbers(ward)) == ("India Demo", {"icu-a": "7"})


def test_a_refusal_shows_on_the_bed_and_names_nobody(ward):
    accept(ward, "A01", person(location="ICU^12^A"))
    assert send(ward, message("A01", person("8^^^GENERAL^MR", "ICU^12^A")))["MSA.F1"] == "AE"
    assert ward.api.wait_for_alarm("icu-a", "adt_refused")["sounding"]
    assert send(ward, message("A01", person("8", "ICU^12^B", name="")))["MSA.F1"] == "AE"
    ward.api.wait_for_alarm("icu-b", "adt_refused")
    [why] = wait_until(lambda: [event["detail"]["why"] for event in ward.api.get(
        "beds/icu-a/log")["events"] if event["kind"] == "adt_refused"], "the log")
    assert why.startswith("A01") and "has a patient" in why
    assert not ward.query("SELECT 1 FROM events WHERE detail::text ~ 'India|GENERAL'")


@pytest.mark.parametrize("years, scored", [(14, False), (17, True)])
def test_news2_is_not_scored_under_16(ward, years, scored):
    born = datetime.date.today() - datetime.timedelta(366 * years)
    accept(ward, "A01", person(location="ICU^12^A", birth=f"{born:%Y%m%d}"))
    bed = ward.api.get("beds/icu-a")
    assert (bed["patient"]["profile"], bed["news2"] is not None) == ("adult", scored)


@pytest.mark.parametrize("declared, codec, name", [
    ("UTF-8", "utf-8", "Zoë"), ("UNICODE", "utf-8", "Zoë"), ("8859/15", "iso8859-15", "Œuvre"),
    ("8859/2", "iso8859-2", "Łucja"), ("windows-1252", "cp1252", "O’Demo"),
    ("ISO-8859-1", "latin-1", "Renée"), ("GB 18030-2000", "gb18030", "東"), ("BIG-5", "big5", "許"),
])
def test_the_declared_character_set_is_read(ward, declared, codec, name):
    text = message("A01", person(location="ICU^12^A", name=name), tail=f"||||||{declared}")
    assert send(ward, text.encode(codec))["MSA.F1"] == "AA"
    assert patients(ward)["icu-a"]["name"] == name


@pytest.mark.parametrize("commit, application, location, codes", [
    ("AL", "NE", "ICU^12^A", ["CA"]), ("AL", "AL", "ICU^12^A", ["CA", "AA"]),
    ("NE", "AL", "ICU^12^A", ["AA"]), ("ER", "ER", "ICU^12^A", []), ("NE", "NE", "ICU^9^9", []),
    ("AL", "NE", "ICU^9^9", ["CE"]), ("AL", "ER", "ICU^9^9", ["CA", "AE"]),
    ("NE", "SU", "ICU^9^9", []),
])
def test_acknowledgements_are_those_that_the_sender_asks_for(ward, commit, application, location,
                                                             codes):
    first = message("A01", person(location=location), tail=f"|||{commit}|{application}")
    with socket.create_connection(("127.0.0.1", ward.adt_port), 60) as link:
        link.sendall(b"".join(b"\x0b%s\x1c\r" % text.encode() for text in (first, message("A99"))))
        received = b""
        while b"MSA|AR" not in received:
            received += link.recv(65536)
    answers = [hl7.parse(each[1:].decode()) for each in received.split(b"\x1c\r") if each]
    assert [answer["MSA.F1"] for answer in answers] == [*codes, "AR"]
