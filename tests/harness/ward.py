"""A running `pulseward demo`: real broker, database, server and gateways."""

import configparser
import os
import re
import signal
import subprocess

from harness import free_port, program, pulseward, wait_until
from harness.api import Api
from harness.database import query
from harness.processes import wait_until_serving


class Ward:
    """Its beds are bed-01, bed-02, ... in the ward "demo"; their gateways demo-bed-01, ..."""

    def __init__(self, folder, *options):
        self.folder = folder
        self.process = subprocess.Popen(
            [program("pulseward"), "demo", "--state", folder, "--port", "0", *options],
            stdout=subprocess.PIPE, text=True)
        banner = ""
        while "/welcome" not in banner:
            line = self.process.stdout.readline()
            assert line, f"the demo ended with status {self.process.wait()}"
            banner += line
        self.url = re.search(r"https://[^/]+", banner)[0]
        self.welcome_url = re.search(r"http://\S+", banner)[0]
        self.password = re.search(r"Password +(\S+)", banner)[1]
        self.ca = folder / "ca.crt"
        self.token = (folder / "admin.token").read_text().strip()
        self.api = Api(self.url, self.ca, self.token)

        self.config = folder / "pulseward.conf"
        settings = configparser.ConfigParser(interpolation=None)
        settings.read(self.config)
        self.database = settings["database"]["connection"]
        self.broker_port = int(settings["broker"]["address"].rpartition(":")[2])

    def stop(self):
        """Returns the exit status."""
        self.process.send_signal(signal.SIGINT)
        self.process.stdout.close()
        return self.process.wait(timeout=90)

    def wait_until_live(self):
        def every_bed_has_a_pulse():
            beds = self.api.beds()
            return beds and all(bed["vitals"]["pulse_rate"] for bed in beds)

        wait_until(every_bed_has_a_pulse, "a pulse rate at every bed")

    def query(self, statement, *parameters):
        return query(self.database, statement, *parameters)

    def pid(self, service):
        """Of the database, broker, server or gateways. The demo restarts one that ends."""
        return int((self.folder / "logs" / f"{service}.pid").read_text())

    def log(self, service):
        return (self.folder / "logs" / f"{service}.log").read_text()

    def restart_server(self):
        """Stops it cleanly, and waits until the demo has started it again."""
        pid = self.pid("server")
        os.kill(pid, signal.SIGTERM)
        wait_until(lambda: not os.path.exists(f"/proc/{pid}"), "the server to stop")
        wait_until_serving(self.api)

    def enroll(self, gateway, bed, *options, ward="demo"):
        """Returns the folder with the gateway's configuration, certificate and key."""
        result = pulseward("gateway", "enroll", gateway, "--bed", bed, "--ward", ward,
                           "--config", self.config, *options)
        assert result.returncode == 0, result.stderr
        return self.folder / "gateways" / gateway

    def enroll_server(self, name):
        """Returns the configuration file and the URL of a further server, which is not started."""
        address = f"127.0.0.1:{free_port()}"
        result = pulseward("server", "enroll", name, "--host", "127.0.0.1", "--listen", address,
                           "--config", self.config)
        assert result.returncode == 0, result.stderr
        self.reload_broker()
        return self.folder / "servers" / name / "pulseward.conf", f"https://{address}"

    def reload_broker(self):
        """Has it read its rules, certificate and revocation list again."""
        reloads = self.log("broker").count("Reloading config")
        os.kill(self.pid("broker"), signal.SIGHUP)
        wait_until(lambda: self.log("broker").count("Reloading config") > reloads, "the reload")
