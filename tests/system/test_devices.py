"""Several devices on one patient, one that follows them, and one that comes back with less."""

import pytest

from harness import wait_until
from harness.gateway import beds_with, running


@pytest.fixture(scope="module")
def ward(start_ward):
    """Two named patients with a probe, and an unnamed one on a portable ECG."""
    started = start_ward("--calm", "--beds", "2")
    with beds_with(started, telemetry=("--simulate", "cardiac", "--portable")):
        started.wait_until_live()
        started.api.wait_for_bed("telemetry", lambda bed: bed["patient"], "an unnamed patient")
        yield started
    assert "the database refused" not in started.log("server")


def owners(ward, gateway):
    """The patients that a gateway's samples are filed under, in order."""
    rows = ward.query("""SELECT admission_id FROM waveforms JOIN streams ON streams.id = stream_id
                         WHERE gateway_id = %s AND admission_id NOTNULL
                         GROUP BY 1 ORDER BY min(first_sequence)""", gateway)
    return [admission for admission, in rows]


def test_a_portable_device_joins_a_patient_follows_them_and_goes_home(ward):
    api = ward.api
    unnamed = api.get("beds/telemetry")["patient"]["admission"]
    patient = api.get("beds/bed-01")["patient"]["admission"]
    wait_until(lambda: owners(ward, "telemetry") == [unnamed], "the unnamed patient's samples")
    assert api.try_change("POST", "bed-01", "devices", device="demo-bed-02").status_code == 409
    assert api.try_change("POST", "bed-01", "devices", device="telemetry").status_code == 409
    joined = api.change("POST", "bed-01", "devices", device="telemetry", same_person=True)
    assert [device["id"] for device in joined["devices"]] == ["demo-bed-01", "telemetry"]
    assert api.get("beds/telemetry")["lent_to"] == "bed-01"
    assert api.request("POST", "beds/telemetry/admit", json={"name": "Demo"}).status_code == 409

    api.wait_for_vitals("bed-01", "spo2", "heart_rate", "bp_sys")
    assert api.get("beds/bed-01")["sources"]["bp_sys"] == "arterial_line"
    wait_until(lambda: {("spo2",), ("heart_rate",)} <= set(ward.query(
        "SELECT metric FROM trend_values WHERE admission_id = %s", patient)), "both in the trend")

    api.simulate("bed-01", "probe_off")
    api.change("POST", "bed-02", "discharge")
    moved = api.change("POST", "bed-01", "transfer", to="bed-02")
    assert [device["id"] for device in moved["devices"]] == ["demo-bed-02", "telemetry"]
    assert moved["vitals"]["heart_rate"] or moved["reasons"]["heart_rate"] == "no_data"

    ward.restart_server()
    assert api.get("beds/telemetry")["lent_to"] == "bed-02"
    api.wait_for_vital("bed-02", "heart_rate")
    api.call("DELETE", "beds/bed-02/devices/telemetry")
    assert api.get("beds/bed-02")["reasons"]["heart_rate"] == "no_sensor"
    assert api.get("beds/telemetry")["gateway"] == "telemetry"

    wait_until(lambda: owners(ward, "telemetry") == [unnamed, patient], "the samples")
    wait_until(lambda: ward.query("""SELECT admission_id FROM associations
                                     WHERE gateway_id = 'telemetry' ORDER BY number""")[-3:]
               == [(unnamed,), (patient,), (None,)], "the associations")
    assert "sensor_missing" not in api.alarms("bed-02")


def test_a_gateway_that_returns_with_fewer_sensors_alarms_until_a_nurse_accepts_it(ward):
    api = ward.api
    config = ward.enroll("shrinking", "bed-03", "--simulate", "cardiac") / "gateway.conf"
    with running(config):
        wait_until(lambda: "bed-03" in [bed["id"] for bed in api.beds()], "the bed")
        api.wait_for_vital("bed-03", "heart_rate")
    ward.restart_server()
    config.write_text(config.read_text().replace("= cardiac", "= probe"))
    with running(config):
        alarm = api.wait_for_alarm("bed-03", "sensor_missing")
        api.post(f"alarms/{alarm['id']}/acknowledge")
        api.wait_for_no_alarm("bed-03", "sensor_missing")
