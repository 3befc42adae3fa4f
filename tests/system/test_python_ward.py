"""The example gateway sends to a real ward, and the package's client fetches what was stored."""

import itertools
import math
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from harness import ROOT, wait_until
from harness.package import package
from harness.ward import Ward

RATE_HZ = 62.5  # so that frames differ in length
BED = "python"


def pulse_at(index):
    phase = index / RATE_HZ * 72 / 60 % 1
    return (1 - math.cos(math.pi * (phase / 0.25 if phase < 0.25 else (1 - phase) / 0.75))) / 2


def act_as_sensor(lines, stop):
    """The third column counts the samples."""
    started_s = time.monotonic()
    for index in itertools.count():
        if stop.wait(started_s + index / RATE_HZ - time.monotonic()):
            return
        blood = pulse_at(index)
        print(round(5e4 * (1 - 0.01224 * blood)), round(6e4 * (1 - 0.02 * blood)), index,
              file=lines, flush=True)


@pytest.fixture(scope="module")
def ward(tmp_path_factory):
    ward = Ward(tmp_path_factory.mktemp("ward") / "state", "--beds", "1", "--calm")
    yield ward
    ward.stop()


@pytest.fixture(scope="module")
def client(ward):
    """Of a ward in which the example gateway shows a patient."""
    folder = ward.enroll(BED, BED)
    subprocess.run(["protoc", f"--python_out={folder}", "pulseward.proto"],
                   cwd=ROOT / "proto" / "wire", check=True)
    with subprocess.Popen(
            [sys.executable, ROOT / "python" / "examples" / "gateway.py", folder, str(RATE_HZ),
             "red", "ir", "emg", "--simulated"],
            stdin=subprocess.PIPE, text=True, env={"PYTHONPATH": folder}) as gateway:
        stop = threading.Event()
        sensor = threading.Thread(target=act_as_sensor, args=[gateway.stdin, stop])
        sensor.start()
        try:
            wait_until(lambda: BED in {bed["id"] for bed in ward.api.beds()}, "the new bed")
            ward.api.wait_for_vitals(BED, "spo2", "pulse_rate")
            yield package.Client(ward.url, ward.token, ca=ward.ca)
        finally:
            stop.set()
            sensor.join()
    assert gateway.returncode == 0


def stored_counts(client, admission, path):
    path.unlink(missing_ok=True)
    try:
        client.save_waves(admission, path, format="csv")
    except package.ServerError:
        return np.array([])
    return np.genfromtxt(path, delimiter=",", names=True)["emg"]


def test_every_sample_is_stored_in_its_place_across_a_restart(ward, client, tmp_path):
    (admission,) = client.admissions(bed=BED)
    os.kill(ward.pid("server"), signal.SIGKILL)
    killed_ms = time.time() * 1000

    def is_whole_past_the_restart():
        try:
            counts = stored_counts(client, admission["id"], tmp_path / "waves.csv")
        except OSError:
            return False
        present = np.flatnonzero(np.isfinite(counts))  # an export is filled out to whole seconds
        counts = counts[present[0]:present[-1]] if len(present) else counts[:0]
        needed = ((killed_ms - admission["admitted_ms"]) / 1000 + 5) * RATE_HZ
        return len(counts) > needed and np.array_equal(counts, counts[0] + np.arange(len(counts)))

    wait_until(is_whole_past_the_restart, "the backlog")


def test_a_stay_has_its_vitals_and_its_waves_give_them_again(client, tmp_path):
    (admission,) = client.admissions(bed=BED)

    def stay_with_spo2():
        stay = client.stay(admission["id"])
        return np.isfinite(stay.vitals["spo2"]).any() and stay

    stay = wait_until(stay_with_spo2, "stored vitals")
    assert stay.admission["simulated"] and "alarm" in stay.alarms
    assert np.nanmedian(stay.vitals["spo2"]) == 96

    path = client.save_waves(admission["id"], tmp_path / "stay.bdf")
    assert np.nanmedian(package.analyze(path).vitals["spo2"]) == 96
    assert path.stat().st_mode & 0o777 == 0o600
    with pytest.raises(FileExistsError):
        client.save_waves(admission["id"], path)


def test_a_refusal_has_its_status(ward):
    with pytest.raises(package.ServerError, match="HTTP 401") as refusal:
        package.Client(ward.url, "wrong", ca=ward.ca).admissions()
    assert refusal.value.status == 401
