"""`pulseward demo` as a newcomer meets it."""

import os
import pathlib
import shutil
import signal
import socket
import subprocess
import tempfile

import pytest
import requests

from harness import assert_refused, program, pulseward, wait_until

SERVICES = ("database", "broker", "server", "gateways")


def is_running(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def stored_saturations(ward, bed):
    trend = ward.api.get(f"beds/{bed}/trends")["metrics"].get("spo2", {"mean": []})
    return [value for value in trend["mean"] if value is not None]


def test_a_pulled_probe_alarms_and_a_second_run_has_the_first_runs_data(start_ward, tmp_path):
    folder = tmp_path / "a folder's name"
    first = start_ward("--calm", folder=folder)
    first.wait_until_live()
    assert [bed["id"] for bed in first.api.beds()] == [
        *(f"bed-{n:02}" for n in range(1, 13)), "monitor-1", "monitor-2"]
    wait_until(lambda: first.api.get("alarms") == {"alarms": []}, "a ward with no alarm")

    first.api.simulate("bed-02", "probe_off")
    first.api.wait_for_alarm("bed-02", "probe_off")
    assert first.api.vitals("bed-02")["spo2"] is None
    assert first.api.wait_for_vital("bed-01", "spo2") >= 90
    stored = wait_until(lambda: stored_saturations(first, "bed-01"), "a stored trend")

    assert_refused(pulseward("demo", "--state", folder, "--port", 0), "running", "--state")
    pids = [first.pid(service) for service in SERVICES]
    assert first.stop() == 0
    assert not any(map(is_running, pids))

    second = start_ward("--calm", "--beds", "2", folder=folder)
    assert second.token == first.token
    assert [bed["id"] for bed in second.api.beds()] == ["bed-01", "bed-02"]
    assert stored_saturations(second, "bed-01")[:len(stored)] == stored


def test_a_recording_plays_on_a_bed_and_is_stored(start_ward, recordings):
    ward = start_ward("--beds", "0", "--replay", recordings / "smartcare" / "ppg_smartcare.csv")
    bed = "replay-ppg-smartcare"
    assert 93 <= ward.api.wait_for_vital(bed, "spo2") <= 100
    assert 70 <= ward.api.wait_for_vital(bed, "pulse_rate") <= 100
    wait_until(lambda: stored_saturations(ward, bed), "a stored trend")


def test_the_link_signs_in_once_and_a_killed_demo_leaves_nothing_behind(start_ward):
    ward = start_ward("--beds", "1")
    beds = ward.welcome_url.partition("/welcome")[0] + "/api/v1/beds"
    for expected in (200, 401):
        with requests.Session() as browser:
            browser.trust_env = False
            browser.get(ward.welcome_url)
            assert browser.get(beds).status_code == expected

    pids = [ward.pid(service) for service in SERVICES]
    ward.process.kill()
    wait_until(lambda: not any(map(is_running, pids)), "the services to end")


@pytest.mark.skipif(os.geteuid() != 0, reason="the other tests already ran as an ordinary user")
def test_it_runs_as_an_ordinary_user():
    with tempfile.TemporaryDirectory() as home:
        for name in ("pulseward", "pulseward-gateway"):
            shutil.copy(program(name), home)
        shutil.chown(home, "nobody")
        command = [f"{home}/pulseward", "demo", "--beds", "1", "--port", "0"]
        with subprocess.Popen(command, user="nobody", cwd=home, text=True, stdout=subprocess.PIPE,
                              env={"HOME": home, "PATH": "/usr/bin:/bin"}) as demo:
            announced = any("/welcome" in line for line in demo.stdout)
            demo.send_signal(signal.SIGINT)
        assert announced and demo.returncode == 0
        assert os.path.exists(f"{home}/.local/state/pulseward/demo/admin.token")


def test_a_busy_port_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert_refused(pulseward("demo", "--state", tmp_path, "--port", port), str(port), "--port")


def test_a_missing_program_is_named(tmp_path):
    alone = shutil.copy(program("pulseward"), tmp_path)
    result = subprocess.run([alone, "demo", "--state", tmp_path / "state"], capture_output=True,
                            text=True)
    assert_refused(result, "pulseward-gateway", "install")


def test_a_bad_recording_is_refused_before_anything_starts(tmp_path):
    notes = tmp_path / "notes.csv"
    notes.write_text("apples,pears\n1,2\n")
    refusal = pulseward("demo", "--state", tmp_path / "state", "--replay", notes)
    assert_refused(refusal, "notes.csv")
    assert "mend its columns" in refusal.stderr
    assert not (tmp_path / "state").exists()


@pytest.mark.parametrize("options, word", [
    (["--beds", "many"], "many"), (["--beds", "0"], "no bed"), (["--port", "70000"], "--port"),
    (["--replay"], "needs a value"), (["--loud"], "--loud"), (["file.csv"], "--replay"),
])
def test_a_bad_option_is_refused(tmp_path, options, word):
    assert_refused(pulseward("demo", "--state", tmp_path, *options), word)
