"""Philips IntelliVue Data Export."""

import struct

from . import StandIn, stuff, unstuff

NUMERICS, WAVES, ALARMS = 6, 9, 0x36
PERCENT, BEATS, MMHG, KILOPASCALS, MILLIVOLTS = 0x220, 0xAA0, 0xF20, 0xF03, 0x10B2
NOT_A_NUMBER = b"\x00\x7f\xff\xff"
SYSTEM = struct.pack(">3H", 0x21, 0, 0)
CREATE_TICK = 0xFFFF_C000  # the clock wraps after 2 s


def sized(head, body):
    return struct.pack(">2H", head, len(body)) + body


def listed(items):
    return sized(len(items), b"".join(items))


def attributes(values):
    return listed([sized(*pair) for pair in values.items()])


def number(value):
    if value is None:
        return NOT_A_NUMBER
    return b"\xfe" + round(value * 100).to_bytes(3, "big", signed=True)


def text(words):
    encoded = (words + "\0").encode("utf-16-be")
    return struct.pack(">H", len(encoded)) + encoded


def tick(ms):
    return struct.pack(">I", (CREATE_TICK + 8 * ms) % 2**32)


def operation(kind, command, body):
    link = b"\x01\x01" if kind == 5 else b""
    return b"\xe1\0\0\x02" + sized(kind, link + b"\0\x07" + sized(command, SYSTEM + body))


def create_event(mode=0x4000):
    described = attributes({0x0987: bytes.fromhex("2026010212000000"), 0x098F: tick(0),
                            0x0946: struct.pack(">H", mode)})
    return operation(1, 1, tick(0) + sized(0x0D06, SYSTEM + described))


def result(ms, kind, objects, linked=False, single=False):
    """`objects` maps each handle to its attributes."""
    context = bytes(2) + listed([struct.pack(">H", handle) + attributes(values)
                                 for handle, values in objects.items()])
    body = (bytes(2 if single else 4) + tick(ms) + b"\xff" * 8 + struct.pack(">3H", 1, kind, 0)
            + listed([context]))
    return operation(5 if linked else 2, 7, sized(0x0C16 if single else 0xF13B, body))


def value(term, amount, unit, state=0):
    return struct.pack(">3H", term, state, unit) + number(amount)


def block(term, samples, state=0):
    return struct.pack(f">3H{len(samples)}H", term, state, 2 * len(samples), *samples)


def description(rate_hz, bits, unit, low=None, high=None, raw=(0, 4095)):
    return {0x096D: struct.pack(">HBBH", 32, 16, bits, 0), 0x0996: struct.pack(">H", unit),
            0x098D: struct.pack(">I", round(8000 / rate_hz)),
            0x096F: number(low) + number(high) + struct.pack(">2H", *raw),
            0x0A16: listed([struct.pack(">2H", 1, 0x8000), struct.pack(">2H", 2, 0x4000)])}


def alarm(source, event, kind, words):
    return struct.pack(">4H6x", source, event, kind, 0) + sized(516, bytes(10) + text(words))


def serial(message):
    plain = sized(0x1101, message)
    crc = 0xFFFF
    for byte in plain:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8408 if crc & 1 else 0)
    return stuff(plain + struct.pack("<H", crc ^ 0xFFFF), 0xC0, 0xC1)


class Monitor(StandIn):
    period_s = 0.256

    def hear(self, message):
        if message[0] == 0x0D and len(message) == 238:
            self.asked = {"association"}
            return [b"\x0e\x00", create_event()]
        if message[0] == 0x09 or "association" not in self.asked:
            self.restart()
            return []
        kind, length, _, command = struct.unpack_from(">4H", message, 4)
        if length != len(message) - 8:
            self.unexpected.append(message)
        elif (kind, command, message[20:]) == (2, 1, tick(0) + sized(0x0D06, b"")):
            self.asked.add("confirmed")
        elif "confirmed" not in self.asked:
            self.unexpected.append(message)
        elif (kind, command, message[30:32]) == (1, 5, b"\xf2\x3a"):
            self.asked |= set(struct.unpack(f">{message[35]}I", message[38:]))
        elif (kind, command, message[24:26]) == (1, 7, b"\xf1\x3b"):
            self.asked.add(message[33])
        elif (kind, command, message[24:26]) == (1, 7, b"\x0c\x16"):
            return [result(self.ms, WAVES, {2: description(125, 12, 512)}, single=True)]
        else:
            self.unexpected.append(message)
        return []

    def speak(self, step):
        self.ms, said = 256 * step, []
        if {WAVES, 0x24BB4} <= self.asked:
            said.append(result(self.ms, WAVES, {2: {0x096E: block(0x4BB4, range(2000, 2032))}}))
        if NUMERICS in self.asked and step % 4 == 0:
            said.append(result(self.ms, NUMERICS, {1: {0x0950: value(0x4BB8, self.spo2, PERCENT)}}))
        if ALARMS in self.asked and step % 4 == 0:
            said.append(result(self.ms, ALARMS, {3: {
                0x0902: listed([]), 0x0904: listed([alarm(0x4A04, 230, 2, "Check cuff")])}}))
        return said


class SerialMonitor(Monitor):
    def hear(self, data):
        *frames, self.pending = (self.pending + data).split(b"\xc1")
        said = []
        for frame in frames:
            message = unstuff(frame[1:])[4:-2]
            if serial(message) == frame + b"\xc1":
                said += super().hear(message)
            else:
                self.unexpected.append(frame)
        return map(serial, said)

    def speak(self, step):
        return map(serial, super().speak(step))
