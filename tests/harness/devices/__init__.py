"""Other makers' devices: the bytes that each sends, and a stand-in for each that must be asked.

They are written from the protocols' descriptions, and share nothing with the decoders.
"""

import contextlib
import os
import pty
import select
import socket
import threading
import time
import tty


def stuff(body, start, end):
    escaped = b"".join(bytes([0x7D, byte ^ 0x20]) if byte in (start, end, 0x7D) else bytes([byte])
                       for byte in body)
    return bytes([start]) + escaped + bytes([end])


def unstuff(frame):
    first, *rest = frame.split(b"\x7d")
    return first + b"".join(bytes([piece[0] ^ 0x20]) + piece[1:] for piece in rest)


def mllp(*segments):
    return b"\x0b" + "\r".join(segments).encode() + b"\r\x1c\r"


class StandIn:
    """Says nothing until it is asked rightly. `restart` makes it forget that it was."""

    period_s = 0.25

    def __init__(self):
        self.spo2 = 96
        self.unexpected = []  # what it was sent that its protocol does not allow
        self.pending = b""
        self.restart()

    def restart(self):
        self.asked = set()

    def hear(self, data):
        """Returns the messages with which it answers."""
        raise NotImplementedError

    def speak(self, step):
        """Returns the messages of this period."""
        raise NotImplementedError


@contextlib.contextmanager
def _serving(device, source, receive, send):
    stopped = threading.Event()

    def serve():
        began, step = time.monotonic(), 0
        while not stopped.is_set():
            wait_s = began + step * device.period_s - time.monotonic()
            if wait_s <= 0:
                messages, step = device.speak(step), step + 1
            else:
                ready = select.select([source()], [], [], wait_s)[0]
                messages = device.hear(receive()) if ready else []
            for message in messages:
                with contextlib.suppress(OSError):
                    send(message)

    server = threading.Thread(target=serve)
    server.start()
    try:
        yield
    finally:
        stopped.set()
        server.join()


@contextlib.contextmanager
def on_terminal(device):
    """Yields the path of a pseudo-terminal with the device at its other end."""
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    try:
        with _serving(device, lambda: ours, lambda: os.read(ours, 4096),
                      lambda message: os.write(ours, message)):
            yield os.ttyname(theirs)
    finally:
        os.close(ours)
        os.close(theirs)


@contextlib.contextmanager
def on_udp(device):
    """Yields the device's address on loopback."""
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.bind(("127.0.0.1", 0))
        peer = None

        def receive():
            nonlocal peer
            data, peer = link.recvfrom(2048)
            return data

        with _serving(device, lambda: link, receive, lambda message: link.sendto(message, peer)):
            yield "%s:%d" % link.getsockname()


@contextlib.contextmanager
def on_tcp(device):
    """Yields the device's address on loopback. It serves one client at a time."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        sockets = [listener]

        def receive():
            data = b""
            if sockets[-1] is listener:
                sockets.append(listener.accept()[0])
                device.restart()
                return data
            with contextlib.suppress(OSError):
                data = sockets[-1].recv(4096)
            if not data:
                sockets.pop().close()
            return data

        with _serving(device, lambda: sockets[-1], receive,
                      lambda message: sockets[-1].sendall(message)):
            yield "%s:%d" % listener.getsockname()
        sockets[-1].close()
