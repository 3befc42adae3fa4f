"""The Cortex-M4F firmware: its size, and its work under QEMU at the end of a serial line."""

import contextlib
import os
import select
import socket
import subprocess
import threading

import pytest

from harness import BUILD, wait_until
from harness.gateway import running

IMAGES = BUILD / "firmware"


@pytest.fixture(scope="module", autouse=True)
def images():
    subprocess.run(["cmake", "--build", BUILD, "--target", "firmware"], check=True)


@pytest.fixture(scope="module")
def ward(start_ward):
    return start_ward("--calm", "--beds", "1", "--firmware", IMAGES / "simulated.elf")


def tool(name, image):
    return subprocess.run([f"arm-none-eabi-{name}", IMAGES / image], capture_output=True,
                          text=True, check=True).stdout


def test_without_the_simulator_it_fits_a_small_processor_and_has_no_heap():
    code, data, zeroed_and_stack = map(int, tool("size", "bare.elf").splitlines()[1].split()[:3])
    assert code + data <= 128 * 1024
    assert data + zeroed_and_stack <= 64 * 1024
    symbols = tool("nm", "bare.elf")
    assert "pw_cuff_" in symbols and "pw_simulator" not in symbols
    assert "malloc" not in symbols + tool("nm", "simulated.elf")


class Board:
    """QEMU, wired to a terminal device by a cable that can be made noisy."""

    def __init__(self):
        self.terminal, self.far_end = os.openpty()
        self.device = os.ttyname(self.far_end)
        self.bytes_to_garble = 0
        self.power_on()

    def power_on(self):
        uart, inside = socket.socketpair()
        with inside:
            self.qemu = subprocess.Popen(
                ["qemu-system-arm", "-machine", "mps2-an386", "-nodefaults", "-display", "none",
                 "-chardev", "socket,id=uart,fd=0", "-serial", "chardev:uart",
                 "-kernel", IMAGES / "simulated.elf"], stdin=inside)
        self.cable = threading.Thread(target=self.carry, args=[uart])
        self.cable.start()

    def power_off(self):
        self.qemu.kill()
        self.qemu.wait()
        self.cable.join()

    def close(self):
        self.power_off()
        os.close(self.terminal)
        os.close(self.far_end)

    def carry(self, uart):
        os.set_blocking(self.terminal, False)
        with uart, contextlib.suppress(ConnectionError):
            while True:
                if self.terminal in select.select([uart, self.terminal], [], [])[0]:
                    uart.sendall(os.read(self.terminal, 4096))
                    continue
                if not (sent := uart.recv(4096)):
                    return
                if self.bytes_to_garble > 0:
                    self.bytes_to_garble -= len(sent)
                    sent = bytes(byte ^ 0x20 for byte in sent)
                with contextlib.suppress(BlockingIOError):
                    os.write(self.terminal, sent)


def cuff_state(ward, bed):
    found = [each for each in ward.api.beds() if each["id"] == bed]
    return found and (found[0].get("cuff") or {}).get("state")


def test_a_serial_bed_outlasts_noise_and_a_reset_and_is_vented_on_exit(ward):
    def streams():
        return ward.query("SELECT stored::text FROM streams WHERE gateway_id = 'wired' ORDER BY id")

    def wait_for_inflation():
        wait_until(lambda: cuff_state(ward, "wired-bed") in ("sweeping", "locking", "measuring"),
                   "the cuff to inflate")

    with contextlib.closing(Board()) as board:
        config = ward.enroll("wired", "wired-bed", "--serial", board.device) / "gateway.conf"
        with running(config) as log:
            wait_for_inflation()
            board.bytes_to_garble = 500
            wait_until(lambda: "marked as missing" in log(), "the loss in the log")
            board.power_off()
            board.power_on()
            wait_until(streams, "the first stream to end and be stored")
            wait_for_inflation()
        with running(config):
            wait_until(lambda: cuff_state(ward, "wired-bed") == "vented", "the cuff to be vented")
        wait_until(lambda: streams()[0][0].count("[") == 1, "the first stream to have no hole")


def test_under_qemu_it_closes_the_loop_and_vents_on_command(ward):
    vitals = ward.api.wait_for_vitals("firmware", "bp_sys")
    assert 50 < vitals["bp_dia"] < vitals["bp_mean"] < vitals["bp_sys"] < 160
    ward.api.post("beds/firmware/cuff", action="stop")
    wait_until(lambda: cuff_state(ward, "firmware") == "vented", "the cuff to be vented")
