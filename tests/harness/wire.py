"""An independent MQTT client that speaks docs/wire.md, sharing only the schema with the product."""

import functools
import random
import ssl
import struct
import subprocess
import threading
import time

import paho.mqtt.client as mqtt
from google.protobuf import descriptor_pb2, message_factory

from harness import ROOT, wait_until

RATE_HZ = 100
FRAME_SAMPLES = RATE_HZ // 4


@functools.cache
def message_types():
    compiled = subprocess.run(
        ["protoc", "--descriptor_set_out=/dev/stdout", "pulseward.proto"],
        cwd=ROOT / "proto" / "wire", stdout=subprocess.PIPE, check=True).stdout
    return message_factory.GetMessages(descriptor_pb2.FileDescriptorSet.FromString(compiled).file)


def encode(kind, **fields):
    return message_types()[f"pulseward.v1.{kind}"](**fields).SerializeToString()


def decode(kind, payload):
    return message_types()[f"pulseward.v1.{kind}"].FromString(payload)


class Client:
    """Connects with FOLDER/NAME.crt, and keeps every message that it is sent."""

    def __init__(self, port, folder, name="gateway", client_id=""):
        self.messages = []
        self.subscribed = threading.Event()
        self.mqtt = mqtt.Client(client_id=client_id)
        tls = ssl.create_default_context(cafile=folder / "ca.crt")
        tls.load_cert_chain(folder / f"{name}.crt", folder / f"{name}.key")
        self.mqtt.tls_set_context(tls)
        self.mqtt.on_message = lambda _, __, message: self.messages.append(message)
        self.mqtt.on_subscribe = lambda *_: self.subscribed.set()
        self.mqtt.connect("localhost", port)
        self.mqtt.loop_start()
        wait_until(self.mqtt.is_connected, "the broker to accept the client")

    def close(self):
        self.mqtt.disconnect()
        self.mqtt.loop_stop()

    def subscribe(self, topic):
        self.subscribed.clear()
        self.mqtt.subscribe(topic, qos=1)
        wait_until(self.subscribed.is_set, f"the subscription to {topic}")

    def publish(self, topic, payload, retain=False):
        self.mqtt.publish(topic, payload, qos=1, retain=retain).wait_for_publish()

    def received(self, ending):
        return [each.payload for each in list(self.messages) if each.topic.endswith(ending)]


class Gateway(Client):
    """Has one pleth channel, and sends only what a test tells it to."""

    def __init__(self, ward, folder, age_s=0):
        super().__init__(ward.broker_port, folder)
        self.root = f"pulseward/v1/demo/{folder.name}"
        self.boot_id = random.randrange(1, 2**63)
        self.started_s = time.time() - age_s
        self.subscribe(f"{self.root}/down/#")

    def send(self, kind, payload):
        self.publish(f"{self.root}/up/{kind}", payload)

    def describe(self):
        channel = {"name": "PLETH", "role": "pleth", "qualifier": float("nan"),
                   "rate_hz": RATE_HZ, "scale": 1}
        self.send("descriptor", encode("Descriptor", boot_id=self.boot_id, channels=[channel],
                                       started_ms=int(self.started_s * 1000)))

    def flood(self, duration_s):
        """Sends junk at QoS 0 as fast as the broker reads it, and returns how many messages."""
        topic = f"{self.root}/up/frame".encode()
        body = struct.pack(">H", len(topic)) + topic + bytes(60)
        burst = 1000 * (bytes([mqtt.PUBLISH, len(body)]) + body)
        self.mqtt.loop_stop()
        self.mqtt.socket().setblocking(True)
        deadline = time.monotonic() + duration_s
        sent = 0
        while time.monotonic() < deadline:
            self.mqtt.socket().sendall(burst)
            sent += 1000
        return sent

    def clock_ms(self):
        return int((time.time() - self.started_s) * 1000)

    def frame(self, sequence, clock_ms=None, count=FRAME_SAMPLES):
        first = sequence * FRAME_SAMPLES
        samples = struct.pack(f"<x{count}i", *range(first, first + count))
        return encode("Frame", boot_id=self.boot_id, sequence=sequence,
                      clock_ms=self.clock_ms() if clock_ms is None else clock_ms,
                      runs=[{"first_index": first, "samples": samples}])
