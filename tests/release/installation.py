"""An installation that a release has made, whose services a test starts from either build."""

import contextlib
import getpass
import re
import shutil
import socketserver
import struct
import subprocess
import threading

import hl7
import requests

from harness import free_port, wait_until
from harness.api import Api
from harness.database import query

WARD = "east"


class Installation:
    """Its broker runs while it is entered. Each bed's gateway is called gw-BED."""

    def __init__(self, release, folder, database):
        self.release = release
        self.folder = folder / "installation"
        self.logs = folder / "logs"
        self.logs.mkdir()
        self.database = database
        self.processes = {}
        listen = f"127.0.0.1:{free_port()}"
        release.pulseward("init", self.folder, "--database", database, "--host", "localhost",
                          "--listen", listen, "--broker-port", free_port())
        self.config = self.folder / "pulseward.conf"
        self.url = f"https://localhost:{listen.partition(':')[2]}"
        self.ca = self.folder / "ca.crt"
        self.api = Api(self.url, self.ca, (self.folder / "admin.token").read_text().strip())

    def __enter__(self):
        # The broker stays on loopback, and runs as the user who can read this private folder.
        config = self.folder / "broker" / "mosquitto.conf"
        text = re.sub(r"(?m)^(listener \d+).*", r"\1 127.0.0.1", config.read_text())
        config.write_text(f"{text}user {getpass.getuser()}\n")
        self.start("broker", shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c", config)
        return self

    def __exit__(self, *_):
        self.kill(*self.processes)

    def start(self, service, *command):
        assert service not in self.processes
        with (self.logs / f"{service}.log").open("a") as log:
            self.processes[service] = subprocess.Popen(command, stdout=log, stderr=log)

    def stop(self, service):
        """The service must stop cleanly."""
        self.processes[service].terminate()
        assert self.processes[service].wait(timeout=90) == 0, self.log(service)
        del self.processes[service]

    def kill(self, *services):
        for service in services:
            if process := self.processes.pop(service, None):
                process.kill()
                process.wait()

    def log(self, service):
        return (self.logs / f"{service}.log").read_text()

    def start_server(self, program):
        """`program` gives the path of a program's name: a release's, or the harness's."""
        self.start("server", program("pulseward"), "serve", "--config", self.config)

    def serve(self, program):
        self.start_server(program)
        self.wait_until_serving()

    def is_serving(self):
        assert self.processes["server"].poll() is None, self.log("server")
        with contextlib.suppress(requests.ConnectionError):
            return self.api.request("GET", "beds").ok

    def wait_until_serving(self):
        wait_until(self.is_serving, f"the server, whose log is in {self.logs}")

    def start_gateways(self, program, *beds, service="gateways"):
        configs = [self.gateway_folder(bed) / "gateway.conf" for bed in beds]
        self.start(service, program("pulseward-gateway"), *configs)

    def gateway_folder(self, bed):
        return self.folder / "gateways" / f"gw-{bed}"

    def enroll(self, bed, *options):
        self.release.pulseward("gateway", "enroll", f"gw-{bed}", "--ward", WARD, "--bed", bed,
                               "--config", self.config, *options)

    def query(self, statement, *parameters):
        return query(self.database, statement, *parameters)

    def wait_for_beds(self, *beds):
        wait_until(lambda: set(beds) <= {bed["id"] for bed in self.api.beds()}, "the beds")

    def spooled_frames(self, bed):
        """The sequence numbers in a released gateway's spool."""
        head, frame_kind, numbers = struct.Struct("<IIBQ"), 2, []
        for path in (self.gateway_folder(bed) / "spool").iterdir():
            with contextlib.suppress(FileNotFoundError):
                data = path.read_bytes()
                offset = len(b"PWSPOOL1")
                while data.startswith(b"PWSPOOL1") and offset + head.size <= len(data):
                    _, length, kind, sequence = head.unpack_from(data, offset)
                    offset += head.size + length
                    if kind == frame_kind and offset <= len(data):
                        numbers.append(sequence)
        return sorted(numbers)

    def wait_for_more_frames(self, bed, count):
        """Returns the last sequence number."""
        last = wait_until(lambda: self.spooled_frames(bed), "a spooled frame")[-1] + count
        wait_until(lambda: max(self.spooled_frames(bed), default=0) >= last, f"frames at {bed}")
        return last

    def first_stream(self, bed):
        return self.query("SELECT min(id) FROM streams WHERE gateway_id = %s", f"gw-{bed}")[0][0]

    def stored_frames(self, bed):
        """The sequence numbers of the gateway's first boot, each as often as it is stored."""
        return [number for number, in self.query(
            "SELECT generate_series(first_sequence, first_sequence + frame_count - 1) AS number "
            "FROM waveforms WHERE stream_id = %s ORDER BY number", self.first_stream(bed))]


class Receiver(socketserver.ThreadingTCPServer):
    """An MLLP listener that keeps the text of what it answers. It hangs up if it has no answer."""

    daemon_threads = True
    allow_reuse_address = True

    def __init__(self):
        super().__init__(("127.0.0.1", free_port()), None)
        self.messages = []
        self.answers = iter([])
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def finish_request(self, link, _):
        with contextlib.suppress(OSError):
            pending = b""
            while block := link.recv(65536):
                *whole, pending = (pending + block).split(b"\x1c\r")
                for framed in whole:
                    if not (code := next(self.answers, None)):
                        return
                    text = framed.removeprefix(b"\x0b").decode()
                    self.messages.append(text)
                    link.sendall(b"\x0b%s\x1c\r" % str(hl7.parse(text).create_ack(code)).encode())
