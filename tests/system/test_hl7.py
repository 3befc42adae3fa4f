"""HL7 v2 in both directions, with python-hl7 as the hospital. The tests follow one ward's day."""

import contextlib
import datetime
import itertools
import os
import signal
import socket
import socketserver
import ssl
import threading

import hl7
import pytest

from harness import assert_refused, free_port, pulseward, wait_until
from harness.adt import adt, send
from harness.local_state import queued_hl7
from harness.processes import wait_until_serving

NAME = "Zoë O|B^r~i\\e&n 李"


class Receiver(socketserver.ThreadingTCPServer):
    """Keeps what it is sent. `answer` chooses each acknowledgement, or None to hang up instead."""

    daemon_threads = True
    allow_reuse_address = True

    def __init__(self):
        super().__init__(("127.0.0.1", free_port()), None)
        self.messages = []
        self.answer = lambda message: "AA"
        self.tls = None
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def finish_request(self, link, _):
        with contextlib.suppress(OSError):
            if self.tls:
                link = self.tls.wrap_socket(link, server_side=True)
            pending = b""
            while block := link.recv(65536):
                *whole, pending = (pending + block).split(b"\x1c\r")
                for framed in whole:
                    message = hl7.parse(framed.removeprefix(b"\x0b").decode())
                    if not (code := self.answer(message)):
                        return
                    self.messages.append(message)
                    link.sendall(b"\x0b%s\x1c\r" % str(message.create_ack(code)).encode())

    def wait_for(self, trigger, bed, matches=lambda message: True):
        return wait_until(lambda: next((
            each for each in list(self.messages) if each["MSH.F9.R1.C2"] == trigger
            and str(each.segment("PV1")[3]) == f"demo^^{bed}" and matches(each)), None),
            f"{trigger} about {bed}")


def results(message):
    """Each OBX, by its code."""
    return {str(each[3][0][0]): each for each in message.segments("OBX")}


def facets(message):
    """An alarm's values, by the last number of OBX-4."""
    return {str(each[4])[-1]: str(each[5]) for each in message.segments("OBX")}


def restart(ward, settings):
    base = ward.config.read_text().partition("\n[hl7]")[0]
    ward.config.write_text(f"{base}\n[hl7]\ninterval_s = 1\n{settings}")
    pid = ward.pid("server")
    os.kill(pid, signal.SIGTERM)
    wait_until(lambda: not os.path.exists(f"/proc/{pid}"), "the server to stop")
    wait_until_serving(ward.api)


@pytest.fixture(scope="module")
def receiver():
    with Receiver() as started:
        yield started
        started.shutdown()


@pytest.fixture(scope="module")
def ward(start_ward, receiver):
    started = start_ward("--calm", "--beds", "3")
    for bed in ("spare-1", "spare-2"):
        started.api.post("registry/beds", id=bed, ward="demo", label=bed)
    started.adt_port = free_port()
    restart(started, f"receiver = 127.0.0.1:{receiver.server_address[1]}\n"
                     f"[adt]\nlisten = 127.0.0.1:{started.adt_port}\nsenders = 127.0.0.1\n")
    return started


def patients(ward):
    return {bed["id"]: bed["patient"] for bed in ward.api.beds()}


# In

def test_a_stay_is_admitted_corrected_transferred_and_discharged(ward):
    born = (datetime.date.today() - datetime.timedelta(3)).strftime("%Y%m%d")
    admission = adt("A01", "MR-1", "SPARE-1", r"O\T\Demo\S\^Zoë^李", born)
    for _ in range(2):
        answer = send(ward, admission)
        assert (answer["MSA.F1"], answer["MSA.F2"]) == ("AA", hl7.parse(admission)["MSH.F10"])
    patient = patients(ward)["spare-1"]
    assert (patient["name"], patient["record_number"], patient["profile"]) == (
        "Zoë 李 O&Demo^", "MR-1", "neonate")

    assert send(ward, adt("A08", "MR-1", name="Demo^India"))["MSA.F1"] == "AA"
    assert send(ward, adt("A02", "MR-1", "spare-2"))["MSA.F1"] == "AA"
    moved = patients(ward)
    assert moved["spare-1"] is None and moved["spare-2"]["name"] == "India Demo"
    assert moved["spare-2"]["admission"] == patient["admission"]

    assert send(ward, adt("A03", "MR-1"))["MSA.F1"] == "AA"
    assert patients(ward)["spare-2"] is None
    wait_until(lambda: ward.query("SELECT 1 FROM admissions WHERE record_number = 'MR-1'"
                                  " AND discharged_at IS NOT NULL"), "the stored discharge")


def test_other_delimiters_and_latin_1_are_read(ward):
    text = adt("A01", "MR-2", "spare-2", "Demo^Renée").replace("|2.6", "|2.6||||||8859/1")
    assert send(ward, text.replace("|", "#").replace("^", "$").encode("latin-1"))["MSA.F1"] == "AA"
    assert patients(ward)["spare-2"]["name"] == "Renée Demo"


@pytest.mark.parametrize("text, code", [
    ("hello", "AR"), ("MSH|^~\\&|", "AR"), (adt("A01", "MR-3", "spare-1") + "\0", "AR"),
    (adt("A05", "MR-3", "spare-1"), "AR"), (adt("A01", "MR-3", "spare-1", processing="T"), "AR"),
    (adt("A01", "MR-3", "spare-1") + "NTE|" + "x" * 70000, "AR"),
    (adt("A01", "", "spare-1"), "AE"), (adt("A01", "MR-3"), "AE"),
    (adt("A01", "MR-3", "nowhere"), "AE"), (adt("A01", "MR-3", "bed-01"), "AE"),
    (adt("A01", "MR-3", "spare-1", name=""), "AE"), (adt("A01", "MR-3", "spare-1", r"a\F"), "AE"),
    (adt("A01", "MR-3", "spare-1", r"a\X0D\b"), "AE"),
    (adt("A01", "MR-3", "spare-1", birth="soon"), "AE"),
    (adt("A01", "MR-2", "spare-1"), "AE"), (adt("A02", "MR-2", "bed-01"), "AE"),
    (adt("A02", "MR-9", "spare-2"), "AE"), (adt("A08", "MR-9"), "AE"),
], ids=itertools.count())
def test_a_bad_message_is_refused_and_changes_nothing(ward, text, code):
    before = patients(ward)
    answer = send(ward, text)
    assert answer["MSA.F1"] == code and answer["ERR.F8"]
    assert patients(ward) == before


def test_a_sender_that_is_not_listed_is_not_heard(ward):
    with socket.create_connection(("127.0.0.1", ward.adt_port), 60, ("127.0.0.2", 0)) as stranger:
        assert stranger.recv(1) == b""


# Out

def test_vitals_go_out_with_their_codes_and_the_name_escaped(ward, receiver):
    bed = ward.api.get("beds/bed-01")
    ward.api.call("PATCH", "beds/bed-01/patient",
                  json={"revision": bed["revision"], "name": NAME, "record_number": "7|7"})
    message = receiver.wait_for("R01", "bed-01", lambda each: each["PID.F5.R1.C1"] == NAME
                                and str(results(each)["150456"][11]) == "R")
    assert (message["MSH.F12"], message["MSH.F21.R1.C1"]) == ("2.6", "IHE_PCD_001")
    assert message["PID.F3.R1.C1"] == "7|7"
    spo2 = results(message)["150456"]
    assert abs(int(str(spo2[5])) - ward.api.wait_for_vital("bed-01", "spo2")) <= 2
    assert str(spo2[6]).startswith("262688^MDC_DIM_PERCENT") and str(spo2[7]) == ">90"
    assert 0 <= (hl7.parse_datetime(message["MSH.F7"])
                 - hl7.parse_datetime(str(spo2[14]))).total_seconds() < 60


def test_an_alarm_goes_out_from_start_to_end_and_a_withheld_value_is_invalid(ward, receiver):
    def phase(name):
        return receiver.wait_for("R40", "bed-02", lambda each: "196916" in results(each)
                                 and facets(each)["3"] == name)

    ward.api.wait_for_vital("bed-02", "spo2")
    receiver.messages.clear()
    ward.api.simulate("bed-02", "probe_off")
    start = phase("start")
    assert [facets(start)[each] for each in "4567"] == ["active", "enabled", "PM", "ST"]
    blank = receiver.wait_for("R01", "bed-02", lambda each: not str(results(each)["150456"][5]))
    assert [str(results(blank)["150456"][field]) for field in (8, 11)] == ["INV", "X"]

    ward.api.post(f"alarms/{ward.api.alarms('bed-02')['probe_off']['id']}/acknowledge")
    ward.api.simulate("bed-02", "recover")
    assert facets(phase("update"))["5"] == "alert-acknowledged"
    end = phase("end")
    assert facets(end)["4"] == "inactive"
    assert end["OBR.F29.R1.C2.S1"] == start["OBR.F3.R1.C1"] != end["OBR.F3.R1.C1"]


def test_a_message_that_the_receiver_refuses_is_kept_and_blocks_no_other(ward, receiver):
    codes = iter(["AR", "AE"])
    receiver.answer = lambda message: next(codes, "AA")
    [(refusal, kept)] = wait_until(
        lambda: ward.query("SELECT refusal, message FROM hl7_outbox WHERE refusal IS NOT NULL"),
        "the refused message")
    assert refusal.startswith("AE")
    sent = [each["MSH.F10"] for each in receiver.messages]
    assert sent.count(hl7.parse(kept)["MSH.F10"]) == 2
    wait_until(lambda: len(receiver.messages) > len(sent), "further messages")


def test_the_queue_outlasts_the_receiver_and_a_restart_and_then_goes_by_tls(ward, receiver):
    receiver.answer = lambda message: None
    ward.api.simulate("bed-03", "desaturation")
    wait_until(lambda: "hl7_offline" in [
        each["alarm"] for each in ward.api.get("alarms")["alarms"]], "the ward to be told")
    ward.api.wait_for_alarm("bed-03", "spo2_low")
    wait_until(lambda: any(is_alarm for _, is_alarm in queued_hl7(ward)), "the stored alarm")
    queued = queued_hl7(ward)

    identity = (ward.folder / "server.crt", ward.folder / "server.key")
    receiver.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=ward.ca)
    receiver.tls.load_cert_chain(*identity)
    receiver.tls.verify_mode = ssl.CERT_REQUIRED
    files = "ca = ca.crt\ncertificate = server.crt\nkey = server.key\n"
    restart(ward, f"receiver = localhost:{receiver.server_address[1]}\n{files}"
                  f"[adt]\nlisten = 127.0.0.1:{ward.adt_port}\n{files}")
    receiver.messages.clear()
    receiver.answer = lambda message: "CA"
    wait_until(lambda: not set(queued) & set(queued_hl7(ward)), "the queue to empty")

    arrived = [each["MSH.F10"] for each in receiver.messages if each["MSH.F10"] in dict(queued)]
    assert arrived == [number for number, _ in sorted(queued, key=lambda row: not row[1])]
    low = receiver.wait_for("R40", "bed-03", lambda each: "196670" in results(each))
    assert int(facets(low)["2"]) < 90 and facets(low)["7"] == "SP"


def test_with_an_authority_set_a_sender_needs_its_certificate(ward):
    def discharge(*identity):
        context = ssl.create_default_context(cafile=ward.ca)
        if identity:
            context.load_cert_chain(*identity)
        with socket.create_connection(("127.0.0.1", ward.adt_port), 60) as plain:
            with context.wrap_socket(plain, server_hostname="localhost") as secure:
                secure.sendall(b"\x0b%s\x1c\r" % adt("A03", "MR-2").encode())
                return secure.recv(4096)

    with pytest.raises(OSError):
        discharge()
    assert patients(ward)["spare-2"]
    assert b"MSA|AA" in discharge(ward.folder / "server.crt", ward.folder / "server.key")


def test_a_receiver_that_cannot_prove_its_name_is_sent_nothing(ward, receiver):
    receiver.tls.load_cert_chain(*(ward.folder / "gateways/demo-bed-01" / name
                                   for name in ("gateway.crt", "gateway.key")))
    receiver.answer = lambda message: None
    logged = len(ward.log("server"))
    wait_until(lambda: "its certificate" in ward.log("server")[logged:], "the reason in the log")


def test_check_finds_half_a_tls_setting(ward):
    broken = ward.folder / "broken.conf"
    broken.write_text(ward.config.read_text().partition("\n[adt]")[0]
                      + "\n[adt]\nlisten = 127.0.0.1:2575\nca = ca.crt\n")
    assert_refused(pulseward("serve", "--check", "--config", broken), "[adt]", "certificate")
