"""Every way out says where a pressure came from: HL7, FHIR, exports, trends and the report."""

import csv
import io

import pytest

from browser.steps import open_tab
from harness import wait_until
from system.test_cuffless import ecg, pulse, seconds, write
from system.test_fhir import faults, search
from system.test_hl7 import Receiver, restart, results

CUFF, LINE, ESTIMATE = "bed-04", "replay-line", "replay-cuffless"
SYSTOLIC_CODES = {"150017", "150021", "150025", "150033", "150037", "estimated_bp_sys"}


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as started:
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def ward(start_ward, receiver, tmp_path_factory):
    folder, time_s = tmp_path_factory.mktemp("recordings"), seconds(200)
    line = write(folder / "line.csv", time_s, ABP=70 + 50 * pulse(time_s))
    cuffless = write(folder / "cuffless.csv", time_s, II=ecg(time_s), PLETH=pulse(time_s - 0.2))
    ward = start_ward("--calm", "--beds", "4", "--replay", line, "--replay", cuffless)
    restart(ward, f"receiver = 127.0.0.1:{receiver.server_address[1]}\n")
    ward.api.wait_for_vital(ESTIMATE, "pulse_arrival_time")
    ward.api.post(f"beds/{ESTIMATE}/observations", bp_sys=126, bp_dia=78,
                  revision=ward.api.get(f"beds/{ESTIMATE}")["revision"])
    for bed in (CUFF, LINE, ESTIMATE):
        ward.api.wait_for_vital(bed, systolic_of(bed))
        wait_until(lambda: exported(ward, bed), "a stored pressure")
    return ward


def systolic_of(bed):
    return "estimated_bp_sys" if bed == ESTIMATE else "bp_sys"


def admission(ward, bed):
    return ward.api.get(f"beds/{bed}")["patient"]["admission"]


def exported(ward, bed):
    text = ward.api.request("GET", f"admissions/{admission(ward, bed)}/export?format=vitals").text
    return [row for row in csv.DictReader(io.StringIO(text)) if row.get(systolic_of(bed))]


def codes(concept):
    return {coding["code"] for coding in concept["coding"]}


@pytest.mark.parametrize("bed, reported, alarmed", [
    (CUFF, {"150021", "150025"}, "150025"), (LINE, {"150037"}, "150037"),
])
def test_hl7_has_the_sources_own_code(ward, receiver, bed, reported, alarmed):
    receiver.messages.clear()
    assert SYSTOLIC_CODES & set(results(receiver.wait_for("R01", bed))) == reported

    ward.api.call("PATCH", f"beds/{bed}/patient", json={
        "revision": ward.api.get(f"beds/{bed}")["revision"],
        "limits": {"bp_sys": {"low": 20, "high": 40}}})
    alarm = receiver.wait_for("R40", bed, lambda each: "196648" in results(each))
    assert SYSTOLIC_CODES & set(results(alarm)) == {alarmed}
    assert str(results(alarm)[alarmed][7]) == "20-40"
    assert (alarm["MSH.F11"], alarm["OBX.F18.R1.C2"]) == ("T", "SIMULATED")


def test_an_estimate_is_shown_apart_and_goes_nowhere_as_the_pressure(ward, receiver, desktop):
    receiver.messages.clear()
    assert not SYSTOLIC_CODES & set(results(receiver.wait_for("R01", ESTIMATE)))
    assert {(row["bp_sys"], row["bp_source"]) for row in exported(ward, ESTIMATE)} == {("", "")}

    desktop.open("/")
    open_tab(desktop, ESTIMATE, "details")
    desktop.wait_for("#details h3", "Estimated pressure: investigational")
    desktop.wait_for("#details .label", "may be out by")
    desktop.screenshot("estimate")


@pytest.mark.parametrize("bed, method, own, non_invasive", [
    (CUFF, "finger_cuff", "150025", True), (LINE, "arterial_line", "150037", False)])
def test_fhir_has_one_panel_a_minute_with_its_method(ward, bed, method, own, non_invasive):
    patient = admission(ward, bed)
    for code in ("85354-9", "8480-6", "urn:pulseward:metric|bp_sys", own):
        panels = search(ward.api, "Observation", patient=patient, code=code)
        assert len({each["effectiveDateTime"] for each in panels}) == len(panels) > 0
        assert all(codes(each["method"]) == {method} for each in panels)
    assert {"8480-6", own} <= codes(panels[0]["component"][0]["code"])
    assert bool(search(ward.api, "Observation", patient=patient, code="150021")) == non_invasive
    assert faults(*panels) == []


def test_fhir_gives_an_estimate_only_to_who_names_it(ward):
    patient = admission(ward, ESTIMATE)
    for query in ({}, {"code": "urn:pulseward:metric|"}, {"category": "vital-signs"}):
        found = search(ward.api, "Observation", patient=patient, **query)
        assert found and not [each for each in found if "bp-" in each["id"]]
    assert search(ward.api, "Observation", patient=patient, code="85354-9,8480-6,150021") == []

    named, *_ = search(ward.api, "Observation", patient=patient, code="estimated_bp_sys")
    assert "category" not in named and codes(named["method"]) == {"estimate"}
    assert codes(named["component"][0]["code"]) == {"estimated_bp_sys"}
    assert ward.api.get(f"/fhir/Observation/{named['id']}")["code"] == named["code"]
    assert faults(named) == []


@pytest.mark.parametrize("bed, source, column", [
    (CUFF, "finger_cuff", "finger_bp_sys"), (LINE, "arterial_line", "art_sys")])
def test_an_export_names_the_source(ward, bed, source, column):
    rows = exported(ward, bed)
    assert {(row["bp_source"], row[column] == row["bp_sys"]) for row in rows} == {(source, True)}


@pytest.mark.parametrize("bed, word", [(CUFF, "Finger"), (LINE, "Arterial"),
                                       (ESTIMATE, "Estimated")])
def test_the_trends_and_the_report_name_the_source(ward, desktop, bed, word):
    def systolics(selector):
        desktop.wait_for(selector, f"{word} systolic")
        return [text for text in desktop.texts(selector) if "systolic" in text.lower()]

    desktop.open(f"/report?admission={admission(ward, bed)}")
    note = " (investigational)" if bed == ESTIMATE else ""
    assert [text for text in systolics("td") if ", mmHg" in text] == [
        f"{word} systolic, mmHg{note}"]
    desktop.wait_for("dd", "Simulated")
    desktop.screenshot(f"report-{word.lower()}")

    desktop.open(f"/records#{admission(ward, bed)}")
    assert len(systolics(".trend .label")) == 1
    desktop.screenshot(f"trends-{word.lower()}")
    desktop.click("button", "Table")
    if bed == ESTIMATE:
        # The table is of vital signs, and an estimate is not one.
        desktop.wait_for("th", "Pulse")
        assert not [text for text in desktop.texts("th") if "systolic" in text.lower()]
    else:
        assert len(systolics("th")) == 1
    desktop.screenshot(f"table-{word.lower()}")
    assert desktop.faults() == []
