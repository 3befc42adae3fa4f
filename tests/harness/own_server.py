"""A demo's server in the test's own hands, to start and kill when it likes."""

import os
import select
import signal
import subprocess

from harness import program, wait_until


class OwnServer:
    """While it is entered the demo stands still, and so does not restart the server."""

    def __init__(self, ward):
        self.ward = ward
        self.process = None
        self.log_path = ward.folder / "logs" / "own-server.log"

    def __enter__(self):
        self.ward.process.send_signal(signal.SIGSTOP)
        ended = os.pidfd_open(self.ward.pid("server"))
        signal.pidfd_send_signal(ended, signal.SIGKILL)
        select.select([ended], [], [])
        os.close(ended)
        return self

    def __exit__(self, *_):
        self.kill()
        self.ward.process.send_signal(signal.SIGCONT)

    def start(self, **environment):
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                [program("pulseward"), "serve", "--config", self.ward.config], stderr=log,
                env={**os.environ, **environment})
        self.wait_for_log("serving")

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def log(self):
        """Of the latest start."""
        return self.log_path.read_text()

    def wait_for_log(self, words):
        wait_until(lambda: words in self.log(), f'"{words}" in the log')
