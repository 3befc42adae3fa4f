"""Other makers' monitors on the ward: two beds on one HL7 listener, and an oximeter on a cable."""

import contextlib
import os
import pty
import signal
import subprocess
import threading
import time
import tty
import types

import pytest

from harness import assert_refused, free_port, program, wait_until
from harness.devices import ge, mindray, on_tcp, on_terminal, on_udp, philips
from harness.gateway import running
from harness.monitor import MMHG, PERCENT, Monitor, configure


@pytest.fixture(scope="module")
def ward(start_ward):
    started = start_ward("--calm", "--beds", "0", "--monitors")
    yield started
    assert "the database refused" not in started.log("server")


@pytest.fixture(scope="module")
def icu(ward):
    port = free_port()
    configs = [configure(ward.enroll(bed, bed), driver="hl7", address=f"127.0.0.1:{port}",
                         bed=f"ICU^^{bed}", capture="raw.hl7") for bed in ("one", "two")]
    one, two = Monitor(port, "ICU^^one"), Monitor(port, "ICU^^two")
    one.arm_cuff = (70, 40, 50, int(time.time()) - 600)
    one.numbers |= {"150344^Temp": (102.2, "266560^MDC_DIM_FAHR^MDC"), "150087^CVP": (6, MMHG),
                    "151708^EtCO2": (36, MMHG), '153608^=ICP "a"': (11.5, MMHG)}
    two.numbers["150456^SpO2"] = (93, PERCENT)
    two.demo = True
    with running(*configs), one.running(), two.running():
        wait_until(lambda: {"one", "two"} <= {bed["id"] for bed in ward.api.beds()}, "the beds")
        for bed in ("one", "two"):
            ward.api.wait_for_bed(bed, lambda bed: bed["patient"], "an unnamed patient")
        yield types.SimpleNamespace(one=one, two=two, port=port, folder=configs[0].parent)


def test_one_listener_gives_each_bed_its_monitors_numbers_beside_our_analysis(ward, icu):
    ward.api.wait_for_vital("one", "analysed_pulse_rate")
    one, two = ward.api.get("beds/one"), ward.api.get("beds/two")
    shown = {name: one["vitals"][name] for name in ("spo2", "pulse_rate", "temperature", "etco2")}
    assert shown == {"spo2": 97, "pulse_rate": 73, "temperature": 39.0, "etco2": 36}
    assert one["sources"]["spo2"] == one["sources"]["cvp"] == "monitor"
    assert abs(one["vitals"]["analysed_pulse_rate"] - 72) <= 1
    assert one["news2"]["parts"]["temperature"] == 1
    assert [(each["label"], each["value"]) for each in one["parameters"]] == [('=ICP "a"', 11.5)]
    assert (two["vitals"]["spo2"], two["simulated"], one["simulated"]) == (93, True, False)
    assert not ward.api.alarms("one")
    captured = (icu.folder / "raw.hl7").read_bytes()
    assert b"ICU^^one" in captured and b"ICU^^two" not in captured


def test_an_arm_cuff_alarms_on_one_reading_is_stored_once_and_is_never_anothers(ward, icu):
    api = ward.api
    assert api.get("beds/one")["reasons"]["nibp_sys"] == "not_measured"
    admitted_s = api.get("beds/one")["patient"]["admitted_ms"] // 1000
    wait_until(lambda: time.time() > admitted_s + 2, "a second after the admission")
    icu.one.arm_cuff = (85, 62, 70, taken := int(time.time()))
    assert api.wait_for_alarm("one", "nibp_sys_low")["value"] == 85
    bed = api.get("beds/one")
    assert abs(bed["measured_ms"]["nibp_sys"] / 1000 - taken) < 2
    assert bed["news2"]["parts"]["bp_sys"] == 3

    def trended(metric):
        return ward.query("SELECT value FROM trend_values WHERE admission_id = %s AND metric = %s"
                          " AND at > to_timestamp(%s)", bed["patient"]["admission"], metric,
                          taken - 1)

    wait_until(lambda: len(trended("cvp")) > 4, "some seconds of trend")
    assert trended("nibp_sys") == [(85,)]
    assert api.get("beds/one")["measured_ms"]["nibp_sys"] == bed["measured_ms"]["nibp_sys"]
    found = api.session.get(f"{ward.url}/fhir/Observation?code=150021").text
    assert "nibp_sys" in found

    icu.two.arm_cuff = (120, 80, 93, int(time.time()))
    api.wait_for_vital("two", "nibp_sys")
    api.change("POST", "two", "discharge")
    assert api.post("beds/two/admit", name="Demo")["vitals"]["nibp_sys"] is None
    sent = icu.two.seconds_sent
    wait_until(lambda: icu.two.seconds_sent > sent + 1, "the reading to be repeated")
    assert api.get("beds/two")["reasons"]["nibp_sys"] == "not_measured"


def test_a_monitors_alarm_keeps_its_words_and_the_pulse_only_remarks_on_it(ward, icu):
    icu.one.alarm("199684^Asystole^MDC", "PH")
    alarm = ward.api.wait_for_alarm("one", "asystole")
    assert (alarm["words"], alarm["priority"], alarm["unconfirmed"]) == ("Asystole", "high", False)
    wait_until(lambda: ward.api.alarms("one")["asystole"]["unconfirmed"], "the remark")
    assert ward.api.alarms("one")["asystole"]["sounding"]
    icu.one.alarm("199684^Asystole^MDC", "PH", active=False)
    wait_until(lambda: not ward.api.alarms("one")["asystole"]["active"], "the latch")


def test_what_a_monitor_said_while_the_server_was_away_is_stored(ward, icu):
    admission = ward.api.get("beds/one")["patient"]["admission"]
    server = ward.pid("server")
    os.kill(server, signal.SIGTERM)
    wait_until(lambda: not os.path.exists(f"/proc/{server}"), "the server to stop")
    icu.one.alarm("77^Drain blocked^99X", "PM")
    icu.one.numbers["150087^CVP"] = (9, MMHG)
    sent = icu.one.seconds_sent
    wait_until(lambda: icu.one.seconds_sent > sent + 2, "two reports")
    icu.one.numbers["150087^CVP"] = (6, MMHG)
    icu.one.alarm("77^Drain blocked^99X", "PM", active=False)

    wait_until(lambda: ward.query("SELECT 1 FROM trend_values WHERE metric = 'cvp' AND value = 9"),
               "the backlog's trend")
    wait_until(lambda: ward.query("SELECT priority, evidence ->> 'words' FROM alarms WHERE past "
                                  "AND alarm = 'monitor_caution'") == [("medium", "Drain blocked")],
               "the backlog's alarm")
    [stored] = ward.api.get(f"admissions/{admission}/parameters")["parameters"]
    assert (stored["label"], set(stored["values"])) == ('=ICP "a"', {11.5})
    table = ward.api.request("GET", f"admissions/{admission}/export?format=parameters").text
    assert f'"\'=ICP ""a""","{stored["unit"]}",11.5,0' in table


def test_a_silent_monitor_alarms_and_management_is_told_why(ward, icu):
    icu.one.bed = "ICU^^elsewhere"
    ward.api.wait_for_alarm("one", "monitor_silent")
    assert ward.api.get("beds/one")["reasons"]["spo2"] == "monitor_silent"
    wait_until(lambda: "ICU^^elsewhere" in (
        ward.api.get("beds/one")["devices"][0]["monitor"]["fault"] or ""), "the cause")
    assert ward.api.get("beds/two")["devices"][0]["monitor"]["fault"] is None
    icu.one.bed = "ICU^^one"
    ward.api.wait_for_no_alarm("one", "monitor_silent")


@contextlib.contextmanager
def oximeter(link):
    """A Masimo on a pseudo-terminal."""
    master, terminal = pty.openpty()
    tty.setraw(terminal)
    link.unlink(missing_ok=True)
    link.symlink_to(os.ttyname(terminal))
    unplugged = threading.Event()

    def play():
        while not unplugged.wait(1):
            os.write(master, time.strftime(
                "%m/%d/%y %H:%M:%S SN=0000012345 SPO2=095% BPM=064 PI=02.10% SPCO=--.-% "
                "SPMET=--.-% DESAT=-- PIDELTA=+-- ALARM=0000 EXC=000800\r\n").encode())

    player = threading.Thread(target=play)
    player.start()
    try:
        yield
    finally:
        unplugged.set()
        player.join()
        os.close(master)
        os.close(terminal)


def test_a_serial_device_is_identified_and_comes_back_after_it_is_unplugged(ward, tmp_path):
    link = tmp_path / "tty"
    with oximeter(link):
        told = subprocess.run([program("pulseward-gateway"), "--listen", link], check=True,
                              capture_output=True, text=True).stdout
    assert "95 %" in told
    settings = dict(line.split(" = ") for line in told.partition("[device]\n")[2].splitlines())
    assert settings["driver"] == "masimo"
    with running(configure(ward.enroll("cable", "cable"), **settings)):
        wait_until(lambda: "cable" in {bed["id"] for bed in ward.api.beds()}, "the bed")
        for _ in range(2):
            with oximeter(link):
                ward.api.wait_for_bed("cable", lambda bed: bed["patient"]
                                      and bed["vitals"]["spo2"] == 95, "the saturation")
                ward.api.wait_for_no_alarm("cable", "monitor_silent")
            ward.api.wait_for_alarm("cable", "monitor_silent")


def test_monitors_that_must_be_asked_are_by_every_transport_and_again_after_a_restart(ward):
    monitors = {"udp": ("philips", philips.Monitor(), on_udp),
                "tcp": ("mindray-pds", mindray.Monitor(), on_tcp),
                "line": ("ge-s5", ge.Monitor(), on_terminal)}
    with contextlib.ExitStack() as stack:
        configs = [configure(ward.enroll(bed, bed), driver=driver,
                             address=stack.enter_context(serve(device)))
                   for bed, (driver, device, serve) in monitors.items()]
        stack.enter_context(running(*configs))
        wait_until(lambda: set(monitors) <= {bed["id"] for bed in ward.api.beds()}, "the beds")
        for spo2 in (96, 94):
            for bed in monitors:
                ward.api.wait_for_bed(bed, lambda shown: shown["vitals"]["spo2"] == spo2, "SpO2")
            for _, device, _ in monitors.values():
                assert device.unexpected == []
                device.restart()
                device.spo2 = 94


def test_the_demos_stand_ins_come_through_real_drivers(ward):
    ward.api.wait_for_vitals("monitor-1", "heart_rate", "analysed_heart_rate", "nibp_sys")
    ward.api.wait_for_vitals("monitor-2", "spo2", "analysed_pulse_rate")
    for name in ("monitor-1", "monitor-2"):
        bed = ward.api.get(f"beds/{name}")
        assert bed["simulated"] and abs(bed["vitals"]["analysed_pulse_rate"] - 76) <= 1
        assert not ward.api.alarms(name)


@pytest.mark.parametrize("settings, words", [
    ({"driver": "philps", "address": "/dev/null"}, ["philps", "philips"]),
    ({"driver": "masimo"}, ["address is missing"]),
    ({"driver": "masimo", "address": "/dev/null", "transport": "udp"}, ["udp", "serial"]),
    ({"driver": "masimo", "address": "/dev/null", "baud": 9601}, ["baud"]),
    ({"driver": "hl7", "address": "127.0.0.1:x"}, ["HOST:PORT"]),
])
def test_a_wrong_setting_is_named(ward, settings, words):
    config = configure(ward.enroll("wrong", "wrong"), **settings)
    assert_refused(subprocess.run([program("pulseward-gateway"), "--check", config],
                                  capture_output=True, text=True), *words)
