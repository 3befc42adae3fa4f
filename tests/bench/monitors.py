"""Measures one gateway process whose HL7 listener serves a ward of stand-in monitors.

Usage: PYTHONPATH=tests /usr/bin/python3 tests/bench/monitors.py [MONITORS]
"""

import math
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import threading
import time

from harness import free_port, program, wait_until
from harness.live import Live
from harness.monitor import Monitor, configure
from harness.ward import Ward

TRIALS = 15
ECG_HZ = 500
ECG = "^".join(str(round(1000 * math.exp(-((i - 100) / 6) ** 2) + i % 3)) for i in range(ECG_HZ))


class EcgMonitor(Monitor):
    """Adds three leads to the pleth."""

    def send(self, event, service, rows, second, span=0):
        for lead, code in enumerate((131329, 131330, 131389) if span else (), 2):
            rows += [f"NA|{code}^ECG^MDC|1.2.1.{lead}|{ECG}",
                     f"NM|0^MDC_ATTR_SAMP_RATE^MDC|1.2.1.{lead}.1|{ECG_HZ}",
                     f"NM|2327^MDC_ATTR_NU_MSMT_RES^MDC|1.2.1.{lead}.2|0.001|266418^mV^MDC"]
        super().send(event, service, rows, second, span)


def play(monitors, stopped):
    """Spreads their reports over each second."""
    second = int(time.time())
    while not stopped.is_set():
        second += 1
        for place, monitor in enumerate(monitors):
            time.sleep(max(0, second + place / len(monitors) - time.time()))
            if monitor.speaks:
                monitor.report(second)
                monitor.reported_at = time.monotonic()


def processor_seconds(pid):
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def private_megabytes(pid):
    status = pathlib.Path(f"/proc/{pid}/status").read_text()
    return int(status.partition("RssAnon:")[2].split()[0]) / 1000


def alarm_delays(live, monitor):
    for trial in range(TRIALS):
        time.sleep(0.5 + 0.25 * trial / TRIALS)  # so that the trials fall all over the frame
        sent = time.monotonic()
        monitor.alarm(f"{trial}^Trial {trial}^99X", "PM")
        live.wait_for("alarm", lambda message: message["alarm"]["words"] == f"Trial {trial}")
        yield time.monotonic() - sent
        monitor.alarm(f"{trial}^Trial {trial}^99X", "PM", active=False)


def measure(ward, monitors, pid):
    def live_beds():
        return [bed for bed in ward.api.beds() if bed["patient"] and bed["vitals"]["heart_rate"]]

    wait_until(lambda: len(live_beds()) == len(monitors), "a heart rate from every ECG")
    began, used_s = time.monotonic(), processor_seconds(pid)
    with Live(ward.api, "ward=first") as live:
        delays = list(alarm_delays(live, monitors[0]))
        share = (processor_seconds(pid) - used_s) / (time.monotonic() - began)
        beds = live_beds()
        monitors[0].speaks = False
        live.wait_for("alarm", lambda message: message["alarm"]["alarm"] == "monitor_silent")
        silent_s = time.monotonic() - monitors[0].reported_at
    wave_ms = [bed["devices"][0]["monitor"]["wave_delay_ms"] for bed in beds]
    print(f"{len(beds)} of {len(monitors)} beds live, at a load of {os.getloadavg()[0]:.0f}\n"
          f"gateway: {share:.1%} of a core, {private_megabytes(pid):.1f} MB of its own\n"
          f"alarm to the live stream: median {statistics.median(delays):.2f} s, "
          f"most {max(delays):.2f} s\n"
          f"waves in blocks of 1 s: late by {statistics.median(wave_ms):.0f} ms at the median\n"
          f"last report to monitor_silent: {silent_s:.1f} s")


def main(count):
    with tempfile.TemporaryDirectory() as folder:
        ward, port = Ward(pathlib.Path(folder), "--calm", "--beds", "1"), free_port()
        configs = [configure(ward.enroll(f"m{n}", f"m{n}", ward="rest" if n else "first"),
                             driver="hl7", address=f"127.0.0.1:{port}", bed=f"ICU^^{n}")
                   for n in range(count)]
        monitors = [EcgMonitor(port, f"ICU^^{n}") for n in range(count)]
        stopped = threading.Event()
        gateway = subprocess.Popen([program("pulseward-gateway"), *configs],
                                   stderr=subprocess.DEVNULL)
        threading.Thread(target=play, args=(monitors, stopped)).start()
        try:
            measure(ward, monitors, gateway.pid)
        finally:
            stopped.set()
            gateway.terminate()
            gateway.wait()
            ward.stop()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
