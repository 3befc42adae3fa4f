"""A night's work through the API: admissions, charts, consoles, escalation and standby."""

import pytest

from harness import wait_until
from harness.live import Live
from harness.users import new_user


def bed(ward, name):
    return ward.api.get(f"beds/{name}")


def change(ward, method, name, route, api=None, /, **fields):
    return (api or ward.api).try_change(method, name, route, **fields)


def changed(*arguments, **fields):
    answer = change(*arguments, **fields)
    assert answer.ok, answer.text
    return answer.json()


def wait_for_entry(ward, name, kind):
    def newest():
        events = ward.api.get(f"beds/{name}/log")["events"]
        return next((event for event in events if event["kind"] == kind), None)

    return wait_until(newest, f"{kind} in the log of {name}")


@pytest.fixture(scope="module")
def ward(start_ward):
    started = start_ward("--calm", "--beds", "3")
    started.wait_until_live()
    return started


@pytest.fixture(scope="module")
def staff(ward):
    return {name: new_user(ward, name, role, "demo") for name, role in
            [("nurse", "nurse"), ("other", "nurse"), ("charge", "charge_nurse")]}


def test_limits_and_observations_are_logged_and_scored(ward, staff):
    before = bed(ward, "bed-01")
    assert before["news2"]["risk"] != "low"
    assert {"temperature", "oxygen", "consciousness"} <= set(before["news2"]["missing"])

    changed(ward, "PATCH", "bed-01", "patient", staff["nurse"], limits={"spo2": {"low": 88}})
    entry = wait_for_entry(ward, "bed-01", "chart_changed")
    assert entry["actor"] == "nurse"
    assert entry["detail"]["limits"]["spo2"]["to"] == {"low": 88, "high": None}

    news2 = changed(ward, "POST", "bed-01", "observations", temperature=39.2, oxygen="oxygen",
                    consciousness="voice", resp_rate=16, bp_sys=120, bp_dia=70)["news2"]
    assert news2["missing"] == []
    assert news2["risk"] == "high"


@pytest.mark.parametrize("method, route, fields, status, word", [
    ("PATCH", "patient", {"limits": {"pulse_rate": {"low": 130}}}, 400, "below"),
    ("PATCH", "patient", {"standby": True, "revision": 1}, 409, "Someone else"),
    ("PATCH", "patient", {"standby": True, "revision": None}, 400, "revision"),
    ("PATCH", "patient", {"name": " "}, 400, "name"),
    ("POST", "observations", {"temperature": 98.6}, 400, "temperature"),
    ("POST", "transfer", {"to": "bed-02"}, 409, "has a patient"),
    ("POST", "transfer", {"to": "bed-99"}, 404, "bed-99"),
    ("PUT", "nurse", {"nurse": "nobody"}, 400, "nurse"),
    ("POST", "cuff", {"action": "start"}, 409, "no finger cuff"),
])
def test_a_bad_edit_is_refused_and_changes_nothing(ward, method, route, fields, status, word):
    before = bed(ward, "bed-01")
    answer = change(ward, method, "bed-01", route, **fields)
    assert (answer.status_code, word in answer.json()["error"]) == (status, True), answer.text
    after = bed(ward, "bed-01")
    assert all(before[field] == after[field] for field in ("revision", "patient", "limits"))


def test_an_alarm_goes_to_the_nurse_then_the_charge_nurse_then_everyone(ward, staff):
    assert ward.api.get("beds/bed-02/nurses")["nurses"] == ["admin", "charge", "nurse", "other"]
    assert change(ward, "PUT", "bed-02", "nurse", staff["other"], nurse="nurse").status_code == 403
    changed(ward, "PUT", "bed-02", "nurse", staff["charge"], nurse="nurse")
    assert wait_for_entry(ward, "bed-02", "assigned")["actor"] == "charge"

    def alarm_with(console, **fields):
        return console.wait_for("alarm", lambda message: message["alarm"]["bed"] == "bed-02"
                                and fields.items() <= message["alarm"].items())["alarm"]

    with Live(staff["nurse"], "console=1") as phone, Live(staff["charge"], "console=1") as desk:
        ward.api.simulate("bed-02", "probe_off")
        path = f"alarms/{alarm_with(phone, escalation='nurse')['id']}"
        staff["other"].post(f"{path}/receipt")
        staff["nurse"].post(f"{path}/receipt")
        alarm_with(phone, escalation="nurse", received_by="nurse")
        staff["nurse"].post(f"{path}/pass")
        alarm_with(desk, escalation="charge_nurse", received_by=None)
        alarm_with(phone, escalation="everyone")  # since the charge nurse's console sent no receipt

        assert staff["nurse"].post("beds/bed-02/audio-pause")["audio_paused_until_ms"]
        alarm_with(desk, sounding=False, acknowledged_by=None)
        staff["nurse"].call("DELETE", "beds/bed-02/audio-pause")
        alarm_with(desk, sounding=True)
        staff["other"].post(f"{path}/acknowledge")
        alarm_with(desk, sounding=False, acknowledged_by="other")

    wait_for_entry(ward, "bed-02", "alarm_acknowledged")
    [(evidence,)] = ward.query("SELECT evidence FROM alarms WHERE alarm = 'probe_off'")
    assert evidence["figures"]


def test_standby_ends_by_itself_when_the_pulse_returns(ward):
    ward.api.simulate("bed-02", "probe_off")
    ward.api.wait_for_alarm("bed-02", "probe_off")
    assert changed(ward, "PATCH", "bed-02", "patient", standby=True)["patient"]["standby"]
    assert not ward.api.alarms("bed-02")
    ward.api.simulate("bed-02", "recover")
    wait_until(lambda: not bed(ward, "bed-02")["patient"]["standby"], "standby to end")


def check_seams(ward, bed_id, offline_ms, first, patient):
    """From before an outage until after it, each second is one row, of the patient of that time."""
    ward.api.wait_for_vital(bed_id, "spo2")
    seconds = range(offline_ms // 1000 - 6, bed(ward, bed_id)["time_ms"] // 1000 + 1)
    [(left_s,)] = ward.query("SELECT wall_ms(discharged_at) / 1000 FROM admissions WHERE id = %s",
                             first)
    # A frame may straddle the change of patient, or fall between the two.
    handover = range(left_s - 1, patient["admitted_ms"] // 1000 + 2)
    expected = [(second, first if second < handover.start else patient["admission"])
                for second in seconds if second not in handover]

    def rows(table, condition="true"):
        return [row for row in ward.query(
            f"""SELECT wall_ms(at) / 1000, admission_id FROM {table}
                WHERE admission_id IN (%s, %s) AND {condition} ORDER BY at""",
            first, patient["admission"]) if row[0] in seconds and row[0] not in handover]

    wait_until(lambda: rows("trends") == expected, "one row for each second")
    # The pipeline that the outage stopped goes on with the backlog, so it needs no warming up.
    assert {row for row in expected if row[1] == first} <= set(
        rows("trend_values", "metric = 'spo2'"))
    wait_until(lambda: ward.query(
        """SELECT stored = multirange(int8range(0, upper(stored))) AND upper(stored) =
                  (SELECT sum(frame_count) FROM waveforms WHERE stream_id = streams.id)
           FROM streams WHERE gateway_id = %s""", f"demo-{bed_id}") == [(True,)],
        "each frame once")


def test_a_backlog_and_its_alarms_go_to_the_patient_of_that_time(ward):
    first = bed(ward, "bed-03")["patient"]["admission"]
    assert ward.api.request("POST", "beds/bed-03/admit", json={"name": "B"}).status_code == 409
    ward.api.simulate("bed-02", "probe_off")
    ward.api.simulate("bed-02", "link_loss")
    ward.api.simulate("bed-03", "link_loss")
    offline = ward.api.wait_for_alarm("bed-03", "gateway_offline")
    assert offline["escalation"] == "everyone"  # since no console covers the bed
    assert changed(ward, "POST", "bed-03", "discharge")["patient"] is None
    assert not ward.api.alarms("bed-03")
    second = ward.api.post("beds/bed-03/admit", name="Second <b>患者</b>", profile="child")
    assert second["limits"]["pulse_rate"] == {"low": 75, "high": 160}

    def span_of(admission):
        return ward.query("""SELECT wall_ms(min(started_at)), wall_ms(max(ended_at))
                             FROM waveforms WHERE admission_id = %s""", admission)[0]

    admitted_ms = second["patient"]["admitted_ms"]
    wait_until(lambda: (span_of(first)[1] or 0) >= offline["started_ms"], "the first's backlog")
    assert span_of(first)[1] < admitted_ms + 300
    wait_until(lambda: 0 <= (span_of(second["patient"]["admission"])[0] or 0) - admitted_ms < 300,
               "the second's backlog")
    check_seams(ward, "bed-03", offline["started_ms"], first, second["patient"])
    wait_until(lambda: ward.query("SELECT 1 FROM alarms WHERE past AND alarm = 'probe_off'"),
               "the alarm that fell into the outage")
    assert not ward.query("""SELECT 1 FROM events JOIN alarms ON alarms.id = alarm_id
                             WHERE past AND kind <> 'alarm_past'""")


def test_a_transfer_takes_the_chart_along_and_leaves_nothing_behind(ward):
    patient = bed(ward, "bed-01")["patient"]
    changed(ward, "PATCH", "bed-01", "patient", limits={"spo2": {"low": 86}})
    changed(ward, "POST", "bed-03", "discharge")
    arrived = changed(ward, "POST", "bed-01", "transfer", to="bed-03")
    assert (arrived["id"], arrived["patient"]) == ("bed-03", patient)
    assert arrived["limits"]["spo2"]["low"] == 86
    left = bed(ward, "bed-01")
    assert (left["patient"], left["limits"]["spo2"]["low"]) == (None, 90)

    wait_for_entry(ward, "bed-03", "transferred")
    assert ward.query("SELECT bed_id, discharged_at FROM admissions WHERE id = %s",
                      patient["admission"]) == [("bed-03", None)]
    assert "the database refused" not in ward.log("server")
