"""A pulseward-gateway beside those of the demo."""

import contextlib
import signal
import subprocess

from harness import program, wait_until


@contextlib.contextmanager
def running(config, *others):
    """Yields a reader of the log. The gateway must stop cleanly."""
    log = config.with_name("log")
    with log.open("w") as stderr:
        process = subprocess.Popen([program("pulseward-gateway"), config, *others],
                                   stderr=stderr)
    try:
        yield log.read_text
    finally:
        process.send_signal(signal.SIGTERM)
        assert process.wait(timeout=60) == 0


@contextlib.contextmanager
def beds_with(ward, **beds):
    """Enrols and runs a gateway for each bed, named as the bed and with these options."""
    with contextlib.ExitStack() as gateways:
        for bed, options in beds.items():
            gateways.enter_context(running(ward.enroll(bed, bed, *options) / "gateway.conf"))
        wait_until(lambda: set(beds) <= {bed["id"] for bed in ward.api.beds()}, "the new beds")
        yield
