"""FHIR R4 from a running ward, checked by a validator that is not ours."""

import json
import pathlib
import socket
import ssl
import subprocess
import urllib.parse

import pytest

from harness import wait_until
from harness.api import Api
from harness.users import new_user

BEDS = 3
PAST = 4242  # an admission long over, with ten minutes of known values


def faults(*resources):
    validator = pathlib.Path(__file__).with_name("validate-fhir.js")
    run = subprocess.run(["node", validator], input=json.dumps(resources), text=True,
                         stdout=subprocess.PIPE, check=True)
    return json.loads(run.stdout)


def pages(api, kind, **parameters):
    page = api.get(f"/fhir/{kind}", **parameters)
    while True:
        yield page
        links = {link["relation"]: link["url"] for link in page["link"]}
        if "next" not in links:
            return
        page = api.get(links["next"].removeprefix(api.url))


def search(api, kind, **parameters):
    return [entry["resource"] for page in pages(api, kind, **parameters)
            for entry in page.get("entry", [])]


@pytest.fixture(scope="module", autouse=True)
def past_stay(ward):
    """In minute n of 2099-03-01 10:00 UTC, SpO2 is 90 + n and the pressure 120 + n over 80."""
    ward.query("""
        INSERT INTO admissions (id, bed_id, patient_name, record_number, admitted_at, discharged_at)
        VALUES (%s, 'bed-01', 'Demo 李 "Past"', 'MR-7', '2099-03-01Z', '2099-03-02Z');
        SELECT ensure_partition('trend_minutes', '2099-03-01');
        INSERT INTO trend_minutes
        SELECT %s, timestamptz '2099-03-01 10:00Z' + n * interval '1 minute', means, means, means,
               array_fill(60, ARRAY[cardinality(means)])
        FROM generate_series(0, 9) AS n, LATERAL (
            SELECT array_agg(CASE name WHEN 'spo2' THEN 90 + n WHEN 'bp_sys' THEN 120 + n
                                       WHEN 'bp_dia' THEN 80 END ORDER BY slot) AS means
            FROM metrics) AS row""", PAST, PAST)


def test_a_live_patients_saturation_is_found_by_its_code(ward):
    bed = ward.api.wait_for_bed("bed-01", lambda each: each["vitals"]["spo2"], "a saturation")
    patient = f"Patient/{bed['patient']['admission']}"
    newest, *_ = wait_until(lambda: search(ward.api, "Observation", patient=patient,
                                           code="http://loinc.org|59408-5"), "an Observation")
    assert newest["subject"]["reference"] == patient
    assert abs(newest["valueQuantity"]["value"] - bed["vitals"]["spo2"]) <= 2
    assert ward.api.get(f"/fhir/Observation/{newest['id']}")["code"] == newest["code"]
    assert ward.api.get(f"/fhir/{patient}")["name"] == [{"text": bed["patient"]["name"]}]
    assert [each["id"] for each in search(ward.api, "Device", patient=patient)] == [bed["gateway"]]


def test_only_what_is_simulated_is_labelled_as_test_data(ward):
    def labels(kind, **query):
        return {each.get("meta", {}).get("security", [{}])[0].get("code")
                for each in search(ward.api, kind, **query)}

    live = ward.api.get("beds/bed-01")["patient"]["admission"]
    wait_until(lambda: labels("Observation", patient=live) == {"HTEST"}, "a labelled Observation")
    assert labels("Patient", _id=live) == labels("Device", patient=live) == {"HTEST"}
    assert labels("Patient", _id=PAST) == labels("Observation", patient=PAST) == {None}


def test_the_usual_clients_parameters_work(ward):
    def ids(**query):
        return [each["id"] for each in search(ward.api, "Observation", **query)]

    [patient] = search(ward.api, "Patient", _id=PAST, _summary="true")
    expected = ids(patient=PAST)
    assert ids(**{"patient.identifier": patient["identifier"][0]["value"]}) == expected
    assert ids(**{"patient.identifier": "nobody"}) == []
    assert ward.api.get("/fhir/Observation", patient=PAST, _summary="count")["total"] == 20
    posted = ward.api.call("POST", "/fhir/Observation/_search?_count=50", data={"patient": PAST})
    assert [each["resource"]["id"] for each in posted["entry"]] == expected
    assert "\n  " in ward.api.request("GET", "/fhir/Patient?_pretty=true").text

    # These minutes are dated 2099, but were stored today.
    assert ids(patient=PAST, _lastUpdated="lt2098") == expected
    assert ids(patient=PAST, _lastUpdated="ge2098") == []
    updated = patient["meta"]["lastUpdated"]
    assert search(ward.api, "Patient", _id=PAST, _lastUpdated=f"ge{updated}") == [patient]
    assert search(ward.api, "Patient", _id=PAST, _lastUpdated=f"lt{updated}") == []


def test_the_capabilities_and_the_health_check_need_no_token(ward):
    assert Api(ward.url, ward.ca).get("/fhir/metadata")["resourceType"] == "CapabilityStatement"
    tls = ssl.create_default_context(cafile=ward.ca)
    address = urllib.parse.urlsplit(ward.url)
    for path, status in (b"/healthz", b"200"), (b"/fhir/metadata", b"505"):
        with tls.wrap_socket(socket.create_connection((address.hostname, address.port), 60),
                             server_hostname=address.hostname) as link:
            link.sendall(b"GET %s HTTP/1.0\r\n\r\n" % path)
            assert link.makefile("rb").read().split()[1] == status


def test_everything_passes_the_validator(ward):
    resources = [ward.api.get("/fhir/metadata"), ward.api.request("GET", "/fhir/Nothing").json()]
    for kind in ("Patient", "Device", "Observation"):
        resources += [ward.api.get(f"/fhir/{kind}", _count=1), *search(ward.api, kind)]
    assert faults(*resources) == []
    assert faults({**resources[-1], "status": "done"}), "the validator must be able to object"


@pytest.mark.parametrize("count", [1, 3, 100])
@pytest.mark.parametrize("order", ["date", "-date"])
def test_pages_join_up_with_nothing_missed_or_repeated(ward, count, order):
    found = search(ward.api, "Observation", patient=PAST, _count=count, _sort=order)
    assert len({each["id"] for each in found}) == len(found) == 20
    values = [each["valueQuantity"]["value"] for each in found if "valueQuantity" in each]
    assert values == sorted(range(90, 100), reverse=order == "-date")


def test_pages_go_on_from_patient_to_patient(ward):
    assert len(search(ward.api, "Patient", _count=3)) == BEDS + 1
    assert len(search(ward.api, "Device", _count=2)) == BEDS

    def subjects():
        found = search(ward.api, "Observation", code="2708-6", _count=3)
        return {each["subject"]["reference"] for each in found}

    wait_until(lambda: len(subjects()) == BEDS + 1, "a saturation of every patient")


@pytest.mark.parametrize("dates, minutes", [
    (["2099"], range(10)), (["2099-02"], []), (["lt1960"], []), (["gt9999"], []),
    (["2099-03-01T10:04"], [4]), (["2099-03-01T11:04:00+01:00"], [4]),
    (["ge2099-03-01T10:02:00Z", "lt2099-03-01T10:05:00Z"], [2, 3, 4]),
    (["gt2099-03-01T10:02:00Z", "le2099-03-01T10:05:00.000Z"], [3, 4, 5]),
])
def test_a_date_means_what_fhir_says(ward, dates, minutes):
    found = search(ward.api, "Observation", patient=PAST, code="150456", date=dates, _sort="date")
    assert [each["valueQuantity"]["value"] - 90 for each in found] == list(minutes)


def test_pressure_is_one_panel_that_says_what_is_missing(ward):
    [panel] = search(ward.api, "Observation", patient=PAST, code="85354-9", date="2099-03-01T10:01")
    parts = {each["code"]["coding"][0]["code"]: each for each in panel["component"]}
    assert [parts[code]["valueQuantity"]["value"] for code in ("8480-6", "8462-4")] == [121, 80]
    assert "dataAbsentReason" in parts["8478-0"] and panel["status"] == "final"


@pytest.mark.parametrize("code", ["85354-9", "8480-6", "150021", "bp_sys"])
def test_a_pressure_stored_with_no_source_is_found_and_claims_no_method(ward, code):
    panels = search(ward.api, "Observation", patient=PAST, code=code, _count=3)
    assert len(panels) == 10 and "coding" not in panels[0]["method"]
    systolic = panels[0]["component"][0]["code"]["coding"]
    assert [each["code"] for each in systolic] == ["8480-6", "bp_sys"]


def test_a_patient_is_found_by_record_number_or_name(ward):
    for query in ({"identifier": "MR-7"}, {"name": "李"}, {"_id": PAST}):
        assert [each["id"] for each in search(ward.api, "Patient", **query)] == [str(PAST)]
    for query in ({"identifier": "urn:other|MR-7"}, {"name": "%"}, {"_id": "x"}):
        assert search(ward.api, "Patient", **query) == []


def test_another_ward_sees_nothing(ward):
    outsider = new_user(ward, "outsider", "viewer", "east")
    for kind in ("Patient", "Device", "Observation"):
        assert search(outsider, kind) == []
        one = search(ward.api, kind)[0]["id"]
        assert outsider.request("GET", f"/fhir/{kind}/{one}").status_code == 404


@pytest.mark.parametrize("method, path, status", [
    ("GET", "Observation?date=yesterday", 400), ("GET", "Observation?date=2099-02-30", 400),
    ("GET", "Observation?date=ne2099", 400), ("GET", "Observation?colour=red", 400),
    ("GET", "Observation?_count=-1", 400), ("GET", "Observation?_after=1", 400),
    ("GET", "Observation?_sort=date", 400), ("GET", "Patient?_format=xml", 400),
    ("GET", "Patient?_after=x", 400), ("GET", "Patient/0", 404), ("GET", "Observation/1.2.3", 404),
    ("GET", "Encounter", 404), ("POST", "Patient", 405),
])
def test_a_bad_request_gets_an_operation_outcome(ward, method, path, status):
    answer = ward.api.request(method, f"/fhir/{path}")
    assert answer.status_code == status
    assert answer.headers["Content-Type"].startswith("application/fhir+json")
    assert answer.json()["resourceType"] == "OperationOutcome"
    assert answer.json()["issue"][0]["diagnostics"]


def test_the_base_address_points_to_the_capabilities(ward):
    outcome = ward.api.request("GET", "/fhir").json()
    assert "/fhir/metadata" in outcome["issue"][0]["diagnostics"]


def test_a_device_refers_to_the_patient_that_it_is_on(ward):
    host, lender = ward.api.get("beds/bed-02"), ward.api.get("beds/bed-03")
    patient = host["patient"]["admission"]
    ward.query("INSERT INTO associations (id, gateway_id, admission_id, started_at) "
               "VALUES (1, %s, %s, now())", lender["gateway"], patient)
    assert [each["id"] for each in search(ward.api, "Device", patient=patient)] == [
        host["gateway"], lender["gateway"]]
    assert search(ward.api, "Device", patient=lender["patient"]["admission"]) == []
