"""A stand-in for a bedside monitor that sends IHE PCD, each second, to a gateway on loopback."""

import contextlib
import math
import socket
import threading
import time

MMHG = "266016^MDC_DIM_MMHG^MDC"
PERCENT = "262688^MDC_DIM_PERCENT^MDC"
BEATS = "264864^MDC_DIM_BEAT_PER_MIN^MDC"
PLETH_HZ = 60


def stamp(seconds):
    """By a clock that is a day slow."""
    return time.strftime("%Y%m%d%H%M%S+0000", time.gmtime(seconds - 86400))


def pleth(index):
    """A pulse of 72."""
    phase = index / PLETH_HZ * 72 / 60 % 1
    rise = phase / 0.25 if phase < 0.25 else (1 - phase) / 0.75
    return round(500 - 400 * math.cos(math.pi * rise))


class Monitor:
    """Change `numbers`, `arm_cuff` and `demo` at any time, and clear `speaks` for a silence."""

    def __init__(self, port, bed):
        self.port, self.bed = port, bed
        self.numbers = {"150456^SpO2": (97, PERCENT), "149530^PR": (73, BEATS)}
        self.arm_cuff = None  # systolic, diastolic, mean and when
        self.demo = False
        self.speaks = True
        self.seconds_sent = 0
        self._lock = threading.Lock()
        self._link = None

    def send(self, event, service, rows, second, span=0):
        now = stamp(second)
        lines = [f"MSH|^~\\&|TEST||||{now}||ORU^{event}^ORU_{event}|{time.time_ns()}|P|2.6",
                 f"PV1||I|{self.bed}", f"OBR|1|||{service}|||{stamp(second - span)}|{now}",
                 *(f"OBX|{number}|{row}" for number, row in enumerate(rows, 1))]
        with self._lock:
            try:
                self._link = self._link or socket.create_connection(("127.0.0.1", self.port))
                self._link.sendall(("\x0b" + "\r".join(lines) + "\r\x1c\r").encode())
                with contextlib.suppress(BlockingIOError):
                    self._link.recv(65536, socket.MSG_DONTWAIT)
            except OSError:
                self._link = None

    def alarm(self, event, priority, active=True):
        self.send("R40", "196616^MDC_EVT_ALARM^MDC", [
            f"CWE|196616^MDC_EVT_ALARM^MDC|1.1.1.1.1|{event}",
            f"ST|68481^MDC_ATTR_EVENT_PHASE^MDC|1.1.1.1.3|{'start' if active else 'end'}",
            f"ST|68482^MDC_ATTR_ALARM_STATE^MDC|1.1.1.1.4|{'active' if active else 'inactive'}",
            f"ST|68484^MDC_ATTR_ALARM_PRIORITY^MDC|1.1.1.1.6|{priority}",
            "ST|68485^MDC_ATTR_ALERT_TYPE^MDC|1.1.1.1.7|SP"], int(time.time()))

    def report(self, second):
        numbers = [(code, value, unit, second) for code, (value, unit) in self.numbers.items()]
        if cuff := self.arm_cuff:
            numbers += [(f"{150021 + part}^NIBP", cuff[part], MMHG, cuff[3]) for part in range(3)]
        flag = "DEMO" if self.demo else ""
        self.send("R01", "182777000^monitoring of patient^SCT", [
            f"NM|{code}^MDC|1.1.1.{code[:6]}|{value}|{unit}||{flag}|||R|||{stamp(at)}"
            for code, value, unit, at in numbers], second)
        first = self.seconds_sent * PLETH_HZ
        samples = "^".join(str(pleth(first + i)) for i in range(PLETH_HZ))
        self.send("R01", "CONTINUOUS WAVEFORM", [
            f"NA|150452^MDC_PULS_OXIM_PLETH^MDC|1.2.1.1|{samples}",
            f"NM|0^MDC_ATTR_SAMP_RATE^MDC|1.2.1.1.1|{PLETH_HZ}|264608^MDC_DIM_PER_SEC^MDC",
            "NM|2327^MDC_ATTR_NU_MSMT_RES^MDC|1.2.1.1.2|1|262656^MDC_DIM_DIMLESS^MDC"], second, 1)
        self.seconds_sent += 1

    @contextlib.contextmanager
    def running(self):
        stopped = threading.Event()

        def play():
            second = int(time.time())
            while not stopped.wait(max(0, (second := second + 1) - time.time())):
                if self.speaks:
                    self.report(second)

        player = threading.Thread(target=play)
        player.start()
        try:
            yield self
        finally:
            stopped.set()
            player.join()


def configure(folder, **settings):
    """Makes an enrolled gateway relay a device, and returns its configuration file."""
    config = folder / "gateway.conf"
    lines = "".join(f"{key} = {value}\n" for key, value in settings.items())
    head = config.read_text().partition("[source]")[0]
    config.write_text(f"{head}[source]\nkind = device\n[device]\n{lines}")
    return config
