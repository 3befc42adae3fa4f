"""A small gateway, written from docs/wire.md. It sends a sensor's lines of integers to a ward.

    pulseward gateway enroll gw-2 --ward east --bed east-2    # on the server: makes FOLDER
    protoc --python_out=. pulseward.proto
    read-sensor | python3 gateway.py FOLDER 100 red ir

It keeps frames in memory until the server has stored them, so it outlasts an outage of the link or
the server, but not its own restart. pulseward-gateway keeps them on disk.
"""

import argparse
import configparser
import math
import secrets
import ssl
import struct
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import paho.mqtt.client as mqtt
import pulseward_pb2 as wire

FRAMES_PER_S = 4
MOST_KEPT_FRAMES = 24 * 3600 * FRAMES_PER_S
MISSING = -2**31
UNPACKED = b"\0"  # the format in which each sample is four bytes
REPLY_UNSUPPORTED = 3


def first_index(rate_hz: float, sequence: int) -> int:
    return math.ceil(sequence * rate_hz / FRAMES_PER_S)


class Gateway:
    def __init__(self, folder: Path, rate_hz: float, roles: list[str], simulated: bool) -> None:
        settings = configparser.ConfigParser(interpolation=None)
        settings.read_string((folder / "gateway.conf").read_text())
        name, broker = settings["gateway"]["id"], settings["broker"]
        self.root = f"pulseward/v1/{settings['gateway']['ward']}/{name}/"
        self.rate_hz = rate_hz
        self.started_s = time.monotonic()
        self.descriptor = wire.Descriptor(
            boot_id=1 + secrets.randbelow(2**63 - 1), started_ms=round(time.time() * 1000),
            gateway_id=name, simulated=simulated,
            channels=[wire.Channel(name=role, role=role, qualifier=math.nan, rate_hz=rate_hz,
                                   scale=1) for role in roles])

        self.lock = threading.Lock()  # for the three below, which paho's thread uses too
        self.kept: dict[int, bytes] = {}
        self.oldest_kept = 0
        self.sequence = 0
        self.frames_lost = 0

        tls = ssl.create_default_context(cafile=folder / broker["ca"])
        tls.load_cert_chain(folder / broker["certificate"], folder / broker["key"])
        self.client = mqtt.Client(client_id=name)
        self.client.tls_set_context(tls)
        self.client.reconnect_delay_set(max_delay=2)
        self.client.on_connect = self.on_connect
        self.client.on_message = self.on_message
        host, _, port = broker["address"].rpartition(":")
        self.client.connect_async(host.strip("[]"), int(port), keepalive=5)
        self.client.loop_start()

    def publish(self, topic: str, payload: bytes, retain: bool = False) -> None:
        # paho would queue it, and a frame must be sent again only if the server asks.
        if self.client.is_connected():
            self.client.publish(f"{self.root}up/{topic}", payload, qos=1, retain=retain)

    def describe(self) -> None:
        self.publish("descriptor", self.descriptor.SerializeToString(), retain=True)

    def on_connect(self, *_: Any) -> None:
        self.client.subscribe(f"{self.root}down/#")
        self.describe()

    def on_message(self, _client: Any, _data: Any, message: Any) -> None:
        topic = message.topic.rpartition("/")[2]
        if topic == "describe":
            self.describe()
        elif topic == "ack":
            ack = wire.Ack.FromString(message.payload)
            if ack.boot_id == self.descriptor.boot_id:
                self.forget_until(ack.stored_until)
        elif topic == "fetch":
            self.send_backlog(wire.Span.FromString(message.payload))
        elif topic == "command":
            reply = wire.Reply(id=wire.Command.FromString(message.payload).id,
                               status=REPLY_UNSUPPORTED)
            self.publish("reply", reply.SerializeToString())

    def forget_until(self, sequence: int) -> None:
        with self.lock:
            while self.oldest_kept < min(sequence, self.sequence):
                del self.kept[self.oldest_kept]
                self.oldest_kept += 1

    def send_backlog(self, span: Any) -> None:
        with self.lock:
            is_ours = span.boot_id == self.descriptor.boot_id
            first_kept = min(self.oldest_kept, span.end) if is_ours else span.end
            end = min(span.end, self.sequence)
            frames = [self.kept[n] for n in range(max(span.first, first_kept), end)]
        if span.first < first_kept:
            gone = wire.Span(boot_id=span.boot_id, first=span.first, end=first_kept)
            self.publish("gone", gone.SerializeToString())
        for frame in frames:
            self.publish("backlog", frame)

    def send_frame(self, columns: list[list[int]]) -> None:
        if len(self.kept) == MOST_KEPT_FRAMES:
            self.forget_until(self.oldest_kept + 1)
            self.frames_lost += 1
        with self.lock:
            runs = [wire.Run(first_index=first_index(self.rate_hz, self.sequence),
                             samples=UNPACKED + struct.pack(f"<{len(column)}i", *column))
                    for column in columns]
            frame = self.kept[self.sequence] = wire.Frame(
                boot_id=self.descriptor.boot_id, sequence=self.sequence,
                clock_ms=round((time.monotonic() - self.started_s) * 1000),
                oldest_kept=self.oldest_kept, frames_lost=self.frames_lost,
                runs=runs).SerializeToString()
            self.sequence += 1
        self.publish("frame", frame)

    def run(self, rows: Iterable[list[int]]) -> None:
        """The sensor sets the pace: a frame goes once its last sample has come."""
        waiting: list[list[int]] = []
        for count, row in enumerate(rows, start=1):
            waiting.append(row)
            while count >= first_index(self.rate_hz, self.sequence + 1):
                self.send_frame([[each[c] for each in waiting] for c in range(len(row))])
                waiting = []


def read_rows(lines: Iterable[str], width: int) -> Iterator[list[int]]:
    """A line that cannot be read keeps its place in time."""
    for line in lines:
        try:
            row = [int(word) for word in line.replace(",", " ").split()]
        except ValueError:
            row = []
        is_usable = len(row) == width and all(abs(sample) < 2**31 for sample in row)
        yield row if is_usable else [MISSING] * width


def main() -> None:
    parser = argparse.ArgumentParser(description="Sends a sensor's lines of integers to a ward.")
    parser.add_argument("folder", type=Path, help="made by `pulseward gateway enroll`")
    parser.add_argument("rate_hz", type=float, help="lines a second")
    parser.add_argument("roles", nargs="+", help="what each column is, such as red ir")
    parser.add_argument("--simulated", action="store_true", help="no patient is attached")
    given = parser.parse_args()
    if not 0 < given.rate_hz <= 2000:
        parser.error("the rate must be above 0 and at most 2000")
    gateway = Gateway(given.folder, given.rate_hz, given.roles, given.simulated)
    gateway.run(read_rows(sys.stdin, len(given.roles)))


if __name__ == "__main__":
    main()
