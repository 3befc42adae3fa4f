"""Locked phones and webhooks, against a stand-in service on loopback; and a nurse's shift."""

import base64
import http.server
import json
import os
import pathlib
import subprocess
import threading

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils

from harness import free_port, wait_until
from harness.live import Live
from harness.processes import frozen
from harness.users import add_user, sign_in


def encode(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def decode(text):
    return base64.urlsafe_b64decode(text + "==")


class Service(http.server.ThreadingHTTPServer):
    """Keeps each POST. A path that begins with a status is answered so, and /hang never is."""

    daemon_threads = True

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.server.posts.append((self.path, self.headers, body))
            if self.path == "/hang":
                self.rfile.read(1)
                return
            self.send_response(int(self.path[1:4]))
            self.send_header("Location", "/201/redirected")
            self.end_headers()

        def log_message(self, *_):
            pass

    def __init__(self):
        super().__init__(("127.0.0.1", free_port()), self.Handler)
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.posts = []
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def wait_for(self, path):
        return wait_until(lambda: next((post[1:] for post in list(self.posts) if post[0] == path),
                                       None), f"a POST to {path}")


class Phone:
    def __init__(self):
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.keys = {"auth": encode(os.urandom(16)), "p256dh": encode(
            self.key.public_key().public_bytes(serialization.Encoding.X962,
                                               serialization.PublicFormat.UncompressedPoint))}

    def read(self, body):
        script = pathlib.Path(__file__).with_name("decrypt-push.js")
        secret = f"{self.key.private_numbers().private_value:064x}"
        return json.loads(subprocess.check_output(["node", script, secret, self.keys["auth"]],
                                                  input=body))


def verified_claims(authorization, public_key):
    token, key = authorization.removeprefix("vapid t=").split(", k=")
    assert key == public_key
    signed, _, signature = token.rpartition(".")
    r, s = (int.from_bytes(decode(signature)[at:at + 32], "big") for at in (0, 32))
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), decode(key)).verify(
        utils.encode_dss_signature(r, s), signed.encode(), ec.ECDSA(hashes.SHA256()))
    return json.loads(decode(signed.split(".")[1]))


@pytest.fixture(scope="module")
def service():
    with Service() as started:
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def ward(start_ward, service):
    started = start_ward("--calm", "--beds", "2")
    with started.config.open("a") as config:
        config.write(f"\n[paging]\nallowed = https://*.push.invalid {service.origin}\n")
    started.restart_server()
    started.api.post("registry/beds", id="spare", ward="demo", label="Spare")
    return started


@pytest.fixture(scope="module")
def staff(ward):
    roles = {"day": "nurse", "night": "nurse", "charge": "charge_nurse"}
    for name, role in roles.items():
        add_user(ward, name, role)
    return {name: sign_in(ward, name) for name in roles}


def nurse_of(ward, bed):
    return ward.api.get(f"beds/{bed}")["nurse"]


@pytest.mark.parametrize("url, keys, word", [
    ("http://127.0.0.1:1/x", None, "may not call"), ("https://push.invalid/x", None, "may not"),
    ("https://a.push.invalid@other.invalid/", None, "may not"), ("mailto:x", None, "URL"),
    ("https://a.push.invalid/x", {"p256dh": encode(b"\4" * 65), "auth": "a" * 22}, "keys"),
])
def test_a_pager_that_may_not_or_cannot_be_called_is_refused(staff, url, keys, word):
    body = {"url": url, **({"keys": keys} if keys else {})}
    answer = staff["day"].request("POST", "pagers", json=body)
    assert (answer.status_code, word in answer.json()["error"]) == (400, True), answer.text


def test_an_alarm_reaches_a_locked_phone_past_failing_services_and_without_the_database(
        ward, service, staff):
    phone = Phone()
    day = staff["day"]
    for path in "/hang", "/500", "/410", "/307", "/201/phone":
        listing = day.post("pagers", url=service.origin + path, keys=phone.keys)
    ward.api.post("pagers", url=f"{service.origin}/200/ward", ward="demo")
    day.change("PUT", "bed-01", "nurse", nurse="day")
    ward.api.wait_for_bed("bed-01", lambda bed: bed["phones"]["nurse"], "a phone")

    with frozen(ward.pid("database")):
        ward.api.simulate("bed-01", "probe_off")
        alarm = ward.api.wait_for_alarm("bed-01", "probe_off")
        headers, page = wait_until(lambda: next((
            (headers, page) for path, headers, body in list(service.posts) if path == "/201/phone"
            and (page := phone.read(body))["alarm"] == alarm["id"]), None), "the page")
        wait_until(lambda: any(path == "/200/ward" and body.startswith(b"!! Bed 01: Probe off")
                               for path, _, body in list(service.posts)), "the ward's webhook")
    assert page["text"].startswith("!! Bed 01: Probe off")
    assert (headers["Urgency"], headers["TTL"]) == ("high", "30")
    assert verified_claims(headers["Authorization"], listing["public_key"])["aud"] == service.origin
    assert ward.api.alarms("bed-01")["probe_off"]["received_by"] is None

    def failures():
        return {each["url"].removeprefix(service.origin): bool(each["failure"])
                for each in day.get("pagers")["pagers"]}

    wait_until(lambda: failures() == {"/hang": True, "/500": True, "/307": True,
                                      "/201/phone": False}, "the expired one to go")
    assert not any(path == "/201/redirected" for path, *_ in service.posts)
    for each in day.get("pagers")["pagers"]:
        assert staff["night"].request("DELETE", f"pagers/{each['id']}").status_code == 404
        day.call("DELETE", f"pagers/{each['id']}")
    ward.api.call("DELETE", f"pagers/{ward.api.get('pagers')['pagers'][0]['id']}")
    ward.api.simulate("bed-01", "recover")
    ward.api.wait_for_no_alarm("bed-01", "probe_off")


def test_a_test_goes_to_the_nurses_own_webhook(service, staff):
    [pager] = staff["night"].post("pagers", url=f"{service.origin}/200/night")["pagers"]
    assert staff["night"].post("pagers/test") == {"sent": 1}
    headers, body = service.wait_for("/200/night")
    assert body.startswith(b"Test") and headers["Priority"] == "5"
    staff["night"].call("DELETE", f"pagers/{pager['id']}")


def test_a_handover_asks_the_new_phone_and_passing_on_leaves_out_the_caller(ward, staff):
    def alarm_with(console, **fields):
        return console.wait_for("alarm", lambda message: message["alarm"]["bed"] == "bed-02"
                                and fields.items() <= message["alarm"].items())["alarm"]

    staff["day"].change("PUT", "bed-02", "nurse", nurse="day")
    with Live(staff["day"], "console=1") as day, Live(staff["charge"], "console=1") as charge:
        ward.api.simulate("bed-02", "probe_off")
        path = f"alarms/{alarm_with(day, escalation='nurse')['id']}"
        staff["day"].post(f"{path}/receipt")
        alarm_with(charge, received_by="day")
        assert staff["day"].post("handover", to="charge") == {"beds": ["bed-01", "bed-02"]}
        alarm_with(charge, escalation="nurse", received_by=None)
        staff["charge"].post(f"{path}/receipt")
        assert staff["charge"].post(f"{path}/pass") == {"escalation": "everyone", "called": ["day"]}
    ward.api.wait_for_bed("bed-02", lambda bed: not any(bed["phones"].values()), "no phone")


def test_the_nurse_follows_her_patient_and_keeps_no_bed_once_she_has_gone(ward, staff):
    assert ward.api.change("POST", "bed-02", "transfer", to="spare")["nurse"] == "charge"
    ward.api.change("PUT", "bed-01", "nurse", nurse="day")
    ward.api.change("PUT", "bed-02", "nurse", nurse="night")
    staff["day"].call("DELETE", "session")
    ward.api.call("DELETE", "users/night")
    add_user(ward, "night", "nurse")
    [charge] = (user for user in ward.api.get("users")["users"] if user["name"] == "charge")
    ward.api.call("PUT", "users/charge",
                  json={"role": "charge_nurse", "wards": ["west"], "version": charge["version"]})
    wait_until(lambda: not any(nurse_of(ward, bed) for bed in ("bed-01", "bed-02", "spare")),
               "the beds to be released")
