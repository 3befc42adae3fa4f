"""An administrator's day: users, tokens, beds, gateways and the audit."""

import pytest

from harness import assert_refused, pulseward, wait_until
from harness.api import Api
from harness.live import Live
from harness.users import PASSWORD, sign_in

BEDS = 3


def refusal(api, method, path, **body):
    answer = api.request(method, path, json=body)
    return answer.status_code, answer.json().get("error", "")


def listed(ward, path, kind, key):
    return {each[key]: each for each in ward.api.get(path)[kind]}


def add(ward, name, role="nurse", wards=None):
    ward.api.post("users", name=name, role=role, wards=wards, password=PASSWORD)
    return sign_in(ward, name)


def is_signed_in(api):
    return api.request("GET", "session").ok


def test_new_rights_reach_an_open_session_and_its_stream(ward):
    name = "Нина <i>'; --"
    nurse = add(ward, name, wards=["east"])
    assert listed(ward, "users", "users", "name")[name]["wards"] == ["east"]
    with Live(nurse) as live:
        assert live.snapshot["beds"] == []
        ward.api.call("PUT", f"users/{name}", json={"role": "viewer", "wards": None, "version": 1})
        assert nurse.get("session")["user"]["role"] == "viewer"
        assert live.wait_for("snapshot")["beds"]

        late = refusal(ward.api, "PUT", f"users/{name}", role="admin", wards=None, version=1)
        assert late[0] == 409 and nurse.get("session")["user"]["role"] == "viewer"
        ward.api.call("DELETE", f"users/{name}")
        assert live.wait_for("closed")["code"] == 4401


@pytest.mark.parametrize("change, status, word", [
    ({"name": "admin"}, 409, "already"), ({"name": "a/b"}, 400, "slash"),
    ({"role": "doctor"}, 400, "role"), ({"wards": []}, 400, "at least one"),
    ({"wards": ["East Wing"]}, 400, "lower-case"), ({"password": "short"}, 400, "8"),
    ({"role": "admin", "wards": ["demo"]}, 400, "every ward"),
])
def test_an_unusable_user_is_not_added(ward, change, status, word):
    before = ward.query("SELECT * FROM users")
    user = {"name": "new", "role": "nurse", "wards": None, "password": PASSWORD, **change}
    got, message = refusal(ward.api, "POST", "users", **user)
    assert got == status and word in message
    assert ward.query("SELECT * FROM users") == before


def test_the_last_administrator_stays(ward):
    version = listed(ward, "users", "users", "name")["admin"]["version"]
    demote = {"role": "nurse", "wards": None, "version": version}
    for method, body in (("DELETE", {}), ("PUT", demote)):
        status, message = refusal(ward.api, method, "users/admin", **body)
        assert status == 409 and "last administrator" in message


def test_sessions_end_by_order_or_with_the_password(ward):
    first = add(ward, "roaming")
    ward.api.call("DELETE", "users/roaming/sessions")
    assert not is_signed_in(first)

    station, phone = sign_in(ward, "roaming"), sign_in(ward, "roaming")
    change = {"old_password": "not the one", "password": "a secret of my own"}
    assert refusal(station, "PUT", "session/password", **change)[0] == 403
    station.call("PUT", "session/password", json={**change, "old_password": PASSWORD})
    assert is_signed_in(station) and not is_signed_in(phone)

    ward.api.call("PUT", "users/roaming/password", json={"password": "given by the admin"})
    assert not is_signed_in(station)
    assert is_signed_in(sign_in(ward, "roaming", "given by the admin"))


def test_a_token_has_its_users_rights_until_it_is_revoked(ward):
    add(ward, "robot", "viewer")
    made = ward.api.post("tokens", user="robot", label="dashboard")
    robot = Api(ward.url, ward.ca, made["token"])
    assert robot.beds() and refusal(robot, "GET", "tokens")[0] == 403
    assert listed(ward, "tokens", "tokens", "id")[made["id"]]["label"] == "dashboard"
    ward.api.call("DELETE", f"tokens/{made['id']}")
    assert not is_signed_in(robot)
    assert made["id"] not in listed(ward, "tokens", "tokens", "id")


def test_reading_a_record_is_logged_once_and_for_good(ward):
    reader = add(ward, "curious", "viewer")
    admission = reader.get("beds/bed-01")["patient"]["admission"]
    for _ in range(3):
        reader.get("beds/bed-01/trends", points=10)
    reader.request("GET", "users")

    def entries(**filters):
        found = ward.api.get("audit", user="curious", **filters)["entries"]
        return [(each["method"], each["path"], each["status"]) for each in found]

    wait_until(lambda: ("GET", "/api/v1/users", 403) in entries(), "the refusal's entry")
    assert entries(admission=admission) == [
        ("GET", "/api/v1/beds/bed-01/trends", 200), ("GET", "/api/v1/beds/bed-01", 200)]
    assert entries()[-1] == ("POST", "/api/v1/session", 200)
    with pytest.raises(Exception, match="only be added to"):
        ward.query("DELETE FROM audit")


def edit_bed(ward, name, **change):
    bed = listed(ward, "registry", "beds", "id")[name]
    return refusal(ward.api, "PUT", f"registry/beds/{name}", **{**bed, **change})


def test_a_gateway_moves_to_a_new_bed(ward):
    ward.api.post("registry/beds", id="side-room", ward="demo", label="個室 <1>")
    ward.api.post("registry/beds", id="far", ward="west", label="Far")
    assert refusal(ward.api, "POST", "registry/beds", id="far", ward="demo", label="x")[0] == 409
    assert "another bed" in edit_bed(ward, "side-room", gateway="demo-bed-02")[1]
    assert "patient" in edit_bed(ward, "bed-02", gateway=None, retired=True)[1]
    assert edit_bed(ward, "bed-02", gateway=None)[0] == 200
    assert "Someone else" in edit_bed(ward, "bed-02", label="Late", version=1)[1]
    assert "ward demo" in edit_bed(ward, "far", gateway="demo-bed-02")[1]
    assert edit_bed(ward, "far", retired=True)[0] == 200
    assert edit_bed(ward, "side-room", gateway="demo-bed-02")[0] == 200

    def has_moved():
        beds = listed(ward, "beds", "beds", "id")
        return "far" not in beds and beds.get("side-room", {}).get("online")

    wait_until(has_moved, "frames at the new bed")
    ward.api.wait_for_alarm("bed-02", "gateway_offline")


def test_a_portable_gateway_stays_so_when_renewed_until_it_is_fixed(ward):
    def is_portable():
        return listed(ward, "registry", "gateways", "id")["roamer"]["portable"]

    ward.enroll("roamer", "shelf", "--portable")
    ward.enroll("roamer", "shelf")
    assert refusal(ward.api, "PUT", "registry/gateways/roamer", portable="no")[0] == 400
    assert refusal(ward.api, "PUT", "registry/gateways/nobody", portable=True)[0] == 404
    assert is_portable()
    ward.api.call("PUT", "registry/gateways/roamer", json={"portable": False})
    assert not is_portable()


def test_a_revoked_gateway_is_shut_out_while_connected_and_for_good(ward):
    ward.api.post("registry/gateways/demo-bed-03/revoke")
    ward.api.wait_for_alarm("bed-03", "gateway_offline")
    assert ward.api.vitals("bed-03")["spo2"] is None
    assert "revoked" in edit_bed(ward, "bed-03", gateway="demo-bed-03")[1]
    assert_refused(pulseward("gateway", "enroll", "demo-bed-03", "--ward=demo", "--bed=bed-03",
                             "--config", ward.config), "revoked", "new id")
