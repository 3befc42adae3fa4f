"""The API of a running ward: its routes, who may call them, and the live stream."""

import json
import re
import socket
import ssl
import subprocess
from urllib.parse import urlsplit

import jsonschema
import pytest
import websocket

from harness import ROOT, wait_until
from harness.api import Api
from harness.live import Live
from harness.processes import frozen
from harness.users import PASSWORD, add_user, new_user, sign_in

BEDS = 3
ROLES = ["viewer", "nurse", "charge_nurse", "admin"]
OPENAPI = json.loads((ROOT / "server/web/api/openapi.json").read_text())
OPERATIONS = [(method.upper(), path, operation)
              for path, item in OPENAPI["paths"].items()
              for method, operation in item.items() if method != "parameters"]


@pytest.fixture(scope="module")
def alarm(ward):
    ward.api.simulate("bed-03", "probe_off")
    return ward.api.wait_for_alarm("bed-03", "probe_off")


@pytest.fixture(scope="module")
def fill(ward, alarm):
    """Turns a route's path into one that names real things."""
    bed = ward.api.get("beds/bed-01")
    known = {"bed": bed["id"], "ward": bed["ward"], "gateway": bed["gateway"], "user": "admin",
             "admission": bed["patient"]["admission"], "alarm": alarm["id"]}
    return lambda path: re.sub(r"\{(\w+)\}", lambda name: str(known.get(name[1], 1)), path)


def resolve(node):
    while "$ref" in node:
        _, section, kind, name = node["$ref"].split("/")
        node = OPENAPI[section][kind][name]
    return node


def assert_refused(answer, status, *words):
    assert answer.status_code == status, f"{answer.request.method} {answer.url}: {answer.text}"
    for word in words:
        assert word in answer.json()["error"]


# Routes

def test_every_answer_to_a_get_fits_its_description(ward, fill):
    checked = 0
    for method, path, operation in OPERATIONS:
        if method != "GET":
            continue
        answer = ward.api.request(method, fill(path))
        assert answer.status_code < 500, path
        responses = operation["responses"]
        described = resolve(responses.get(str(answer.status_code)) or responses["default"])
        if "content" not in described:
            continue
        content = described["content"][answer.headers["Content-Type"].partition(";")[0]]
        if "schema" in content:
            schema = {**content["schema"], "components": OPENAPI["components"]}
            jsonschema.validate(answer.json(), schema)
            checked += answer.ok
    assert checked >= 6


def test_a_withheld_vital_is_null_with_a_reason_from_the_catalog(ward, alarm):
    bed = ward.api.wait_for_bed(alarm["bed"], lambda each: each["reasons"]["spo2"] == "probe_off",
                                "the reason")
    catalog = ward.api.get("catalog")
    assert list(bed["vitals"]) == [metric["name"] for metric in catalog["metrics"]]
    assert bed["vitals"]["spo2"] is None
    assert set(bed["reasons"].values()) <= {reason["name"] for reason in catalog["reasons"]}


@pytest.mark.parametrize("method, path, body, status, word", [
    ("GET", "beds/bed-99", None, 404, "bed-99"),
    ("GET", "nowhere", None, 404, "openapi"),
    ("PUT", "catalog", None, 405, "GET"),
    ("GET", "live", None, 426, "WebSocket"),
    ("POST", "alarms/x/acknowledge", "{}", 404, "alarm"),
    ("POST", "beds/bed-01/simulate", '{"event": "fly"}', 400, "probe_off"),
    ("POST", "beds/bed-01/simulate", '{"event": 1}', 400, "string"),
    ("POST", "beds/bed-01/simulate", "{}", 400, "event"),
    ("POST", "beds/bed-01/simulate", "[]", 400, "object"),
    ("POST", "beds/bed-01/simulate", b'{"\xff', 400, "JSON"),
    pytest.param("POST", "beds/bed-01/simulate", "[" * 5000, 400, "deep", id="nested"),
    pytest.param("POST", "beds/bed-01/simulate", " " * 3000000, 413, "64 KiB", id="huge"),
])
def test_a_bad_request_is_told_why(ward, method, path, body, status, word):
    assert_refused(ward.api.request(method, path, data=body), status, word)


def test_promtool_passes_the_metrics_and_the_rules_that_use_them(ward):
    def healthy_metrics():
        text = ward.api.request("GET", "/metrics").text
        healthy = {"pulseward_beds_online 3", "pulseward_broker_up 1"}
        return healthy <= set(text.splitlines()) and text

    metrics = wait_until(healthy_metrics, "every bed and the broker in the metrics")
    subprocess.run(["promtool", "check", "metrics"], input=metrics, text=True, check=True)

    examples = ROOT / "deploy/prometheus"
    subprocess.run(["promtool", "check", "rules", examples / "alerts.yml"], check=True)
    subprocess.run(["promtool", "check", "config", "--syntax-only", examples / "prometheus.yml"],
                   check=True)
    for name in re.findall(r"pulseward_\w+", (examples / "alerts.yml").read_text()):
        assert f"# TYPE {name} " in metrics


# Who may call them

def test_only_the_health_check_and_the_ways_in_are_open(ward, fill):
    assert {(method, path) for method, path, each in OPERATIONS if each["x-role"] == "anyone"} == {
        ("GET", "/healthz"), ("GET", "/welcome"), ("POST", "/api/v1/session"),
        ("GET", "/fhir/metadata")}
    for stranger in (Api(ward.url, ward.ca), Api(ward.url, ward.ca, ward.token[:-1])):
        assert stranger.get("/healthz")["status"] == "ok"
        for method, path, operation in OPERATIONS:
            if operation["x-role"] != "anyone":
                assert_refused(stranger.request(method, fill(path)), 401)


@pytest.mark.parametrize("role", ROLES[:-1])
def test_every_route_refuses_a_role_below_its_own(ward, fill, role):
    api = new_user(ward, role, role)
    for method, path, operation in OPERATIONS:
        if operation["x-role"] in ROLES[ROLES.index(role) + 1:]:
            assert_refused(api.request(method, fill(path)), 403, operation["x-role"])
    assert len(api.beds()) == BEDS


def test_every_route_hides_another_ward(ward, fill):
    outsider = new_user(ward, "outsider", "charge_nurse", "east")
    for method, path, operation in OPERATIONS:
        if operation["x-role"] in ("anyone", "admin"):
            continue
        if re.search(r"\{(bed|alarm|admission|ward)\}", path):
            assert_refused(outsider.request(method, fill(path)), 404)
        elif method == "GET":
            text = outsider.request(method, fill(path), params={"ward": "demo"}).text
            assert "bed-0" not in text, path
    with Live(outsider, "ward=demo") as live:
        assert live.snapshot["beds"] == live.snapshot["alarms"] == []
        assert {live.receive()["type"] for _ in range(3)} <= {"heartbeat", "servers"}


def test_a_session_begins_with_the_password_and_ends_everywhere(ward):
    add_user(ward, "看護師 <b>", "nurse", "demo")
    api = Api(ward.url, ward.ca)
    for name, password in (("看護師 <b>", "wrong"), ("nobody", PASSWORD)):
        assert_refused(api.request("POST", "session", json={"name": name, "password": password}),
                       401, "name or the password")
    answer = api.request("POST", "session", json={"name": "看護師 <b>", "password": PASSWORD})
    assert {"HttpOnly", "Secure", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    assert api.get("session")["user"] == {"name": "看護師 <b>", "role": "nurse", "wards": ["demo"]}

    cookies = api.session.cookies.get_dict()
    with Live(api) as live:
        api.call("DELETE", "session")
        assert live.wait_for("closed")["code"] == 4401
    assert_refused(api.request("GET", "beds", cookies=cookies), 401)


def test_a_new_password_ends_the_sessions_of_the_old(ward):
    api = new_user(ward, "forgetful", "viewer")
    add_user(ward, "forgetful", "viewer", password="quite another one")
    wait_until(lambda: api.request("GET", "session").status_code == 401, "the session's end")
    assert sign_in(ward, "forgetful", "quite another one").beds()


def test_guessing_is_slowed_even_when_the_guess_is_right(ward):
    add_user(ward, "target", "viewer")
    api = Api(ward.url, ward.ca)

    def guess(password):
        return api.request("POST", "session", json={"name": "target", "password": password})

    assert 429 in (guess(f"guess {number}").status_code for number in range(20))
    assert int(guess(PASSWORD).headers["Retry-After"]) > 0


def test_no_secret_is_stored_or_logged(ward):
    [cookie] = new_user(ward, "discreet", "viewer").session.cookies
    wait_until(lambda: ward.query("SELECT 1 FROM credentials WHERE user_name = 'discreet'"),
               "the stored session")
    kept = str(ward.query("SELECT * FROM users, credentials")) + ward.log("server")
    for secret in (PASSWORD, ward.password, ward.token, cookie.value):
        assert secret not in kept


def test_another_sites_page_cannot_use_the_cookie(ward):
    api = new_user(ward, "lured", "nurse")
    path, body = "beds/bed-01/simulate", {"event": "recover"}
    for origin in ("https://elsewhere.example", "null", "https://127.0.0.1:1"):
        assert_refused(api.request("POST", path, json=body, headers={"Origin": origin}), 403)
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            Live(api, origin=origin)
    assert_refused(api.request("POST", path, data=json.dumps(body)), 415)
    assert api.request("POST", path, json=body, headers={"Origin": ward.url}).ok


def test_the_welcome_link_signs_in_once_and_only_on_loopback(ward):
    link = urlsplit(ward.welcome_url)
    path = f"{link.path}?{link.query}"
    first, second = (Api(f"http://{link.netloc}", ward.ca) for _ in range(2))
    assert_refused(first.request("GET", path, headers={"Host": "elsewhere.example"}), 421)
    assert_refused(ward.api.request("GET", path), 404)
    second.request("GET", path + "x")
    first.request("GET", path)
    second.request("GET", path)
    assert first.get("session")["user"]["name"] == "admin"
    assert_refused(second.request("GET", "session"), 401)

    secure = sign_in(ward, "admin", ward.password)
    assert set(first.session.cookies.keys()).isdisjoint(secure.session.cookies.keys())


def test_people_stay_and_sign_in_while_the_database_is_frozen(ward):
    staying = new_user(ward, "steady", "nurse")
    with frozen(ward.pid("database")):
        wait_until(lambda: not staying.get("/healthz")["database"], "the outage")
        assert staying.beds() and sign_in(ward, "steady").beds()
    sessions = "SELECT 1 FROM credentials WHERE user_name = 'steady'"
    wait_until(lambda: len(ward.query(sessions)) == 2, "both sessions to be stored")
    wait_until(lambda: staying.get("/healthz")["database"], "the end of the outage")


# Pages and TLS

def test_a_visitor_gets_the_sign_in_page_and_a_user_the_station(ward):
    visitor = Api(ward.url, ward.ca)
    page = visitor.request("GET", "/")
    assert 'type="password"' in page.text
    assert 'type="password"' not in ward.api.request("GET", "/").text
    assert "default-src 'self';" in page.headers["Content-Security-Policy"]

    style = re.search(r'href="/?([^"]+\.css)"', page.text)[1]
    tag = visitor.request("GET", f"/{style}").headers["ETag"]
    assert visitor.request("GET", f"/{style}", headers={"If-None-Match": tag}).status_code == 304


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_tls_is_recent_and_forward_secret(ward):
    def shake_hands(ciphers, newest):
        context = ssl.create_default_context(cafile=ward.ca)
        context.set_ciphers(f"{ciphers}:@SECLEVEL=0")
        context.minimum_version, context.maximum_version = ssl.TLSVersion.TLSv1, newest
        with socket.create_connection(("127.0.0.1", urlsplit(ward.url).port)) as plain:
            with context.wrap_socket(plain, server_hostname="localhost") as secure:
                return secure.cipher()[0]

    assert re.match("ECDHE.*CHACHA20", shake_hands("ALL", ssl.TLSVersion.TLSv1_2))
    assert re.match("ECDHE.*GCM", shake_hands("ALL:!CHACHA20", ssl.TLSVersion.TLSv1_2))
    # With mbedTLS 3 this is TLS 1.3, where the client chooses among suites named TLS_.
    assert re.match("TLS_|ECDHE.*CHACHA20", shake_hands("ALL", ssl.TLSVersion.TLSv1_3))
    with pytest.raises(ssl.SSLError, match="PROTOCOL_VERSION"):
        shake_hands("ALL", ssl.TLSVersion.TLSv1_1)
    with pytest.raises(ssl.SSLError, match="HANDSHAKE_FAILURE"):
        shake_hands("ALL:!AESGCM:!CHACHA20", ssl.TLSVersion.TLSv1_2)


# The live stream

def test_the_stream_gives_a_snapshot_then_every_frame_with_the_waves_asked_for(ward):
    with Live(ward.api) as live:
        assert [bed["id"] for bed in live.snapshot["beds"]] == [b["id"] for b in ward.api.beds()]
        first, second = (live.wait_for("update", lambda each: each["bed"] == "bed-01")
                         for _ in range(2))
        assert second["sequence"] == first["sequence"] + 1
        assert 90 <= first["vitals"]["spo2"] <= 100
        assert len(set(first["waves"][0]["points"])) > 1
        live.wait_for("heartbeat")

        live.send(type="waves", beds=["bed-02"])
        live.wait_for("update", lambda each: each["bed"] == "bed-01" and not each["waves"])
        assert live.wait_for("update", lambda each: each["bed"] == "bed-02")["waves"]
        live.send(type="nonsense")
        assert live.wait_for("closed")["code"] == 4400


def test_a_client_that_floods_the_stream_is_closed(ward):
    with Live(ward.api) as live:
        for _ in range(500):
            live.send(type="waves", beds=[])
        assert live.wait_for("closed")["code"] == 4429


def test_every_screen_sees_an_alarm_acknowledged_and_then_ended(ward, alarm):
    nurse = new_user(ward, "on duty", "nurse", "demo")
    with Live(ward.api) as station, Live(nurse, "ward=demo") as phone:
        nurse.post(f"alarms/{alarm['id']}/acknowledge")
        ward.api.simulate(alarm["bed"], "recover")
        for screen in (station, phone):
            assert alarm["id"] in [each["id"] for each in screen.snapshot["alarms"]]
            seen = screen.wait_for("alarm", lambda each: each["alarm"]["acknowledged_by"])["alarm"]
            assert (seen["id"], seen["acknowledged_by"]) == (alarm["id"], "on duty")
            screen.wait_for("alarm_removed", lambda each: each["id"] == alarm["id"])
