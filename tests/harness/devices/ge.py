"""GE's S/5 Computer Interface."""

import struct

from . import StandIn, stuff, unstuff

EPOCH_S = 1_700_000_000
ECG, PRESSURE, CUFF, TEMPERATURE, OXIMETER, CO2 = 4, 20, 76, 90, 122, 136
INVALID = -32767


def record(second, main_type, subrecords, number=0):
    descriptors, body = b"", b""
    for kind, data in subrecords:
        descriptors += struct.pack("<HB", len(body), kind)
        body += data
    descriptors = (descriptors + b"\0\0\xff").ljust(24, b"\x55")
    header = struct.pack("<HBB2xI4xH", 40 + len(body), number % 256, 10, EPOCH_S + second,
                         main_type)
    return header + descriptors + body


def frame(*arguments):
    plain = record(*arguments)
    return stuff(plain + bytes([sum(plain) % 256]), 0x7E, 0x7E)


def numerics(second, groups):
    """`groups` maps an offset to a status, a label and values."""
    data = bytearray(278)
    for offset, (status, label, *values) in groups.items():
        struct.pack_into(f"<IH{len(values)}h", data, offset, status, label, *values)
    return frame(second, 0, [(1, bytes(data))])


def waves(second, samples_by_type):
    return frame(second, 1, [(kind, struct.pack(f"<hH2x{len(samples)}h", len(samples), 0x652,
                                                *samples))
                             for kind, samples in samples_by_type.items()], second)


def alarms(second, *texts_and_colours):
    entries = b"".join(struct.pack("<80shh14x", text.encode("latin-1"), 0, colour)
                       for text, colour in texts_and_colours)
    return frame(second, 4, [(1, bytes(10) + entries.ljust(5 * 98, b"\0"))])


class Monitor(StandIn):
    period_s = 1

    def hear(self, data):
        *frames, self.pending = (self.pending + data).split(b"\x7e")
        for plain in map(unstuff, filter(None, frames)):
            length, main_type = struct.unpack_from("<H12xH", plain)
            if (length, sum(plain[:-1]) % 256, plain[21]) != (len(plain) - 1, plain[-1], 0xFF):
                self.unexpected.append(plain)
            elif (main_type, length, plain[40]) == (0, 49, 1) and plain[41] >= 5:
                self.asked.add("numerics")
            elif (main_type, length, plain[40]) == (1, 72, 0):
                self.asked |= set(plain[44:52].partition(b"\xff")[0])
            elif (main_type, length, plain[40]) == (4, 52, 2):
                self.asked.add("alarms")
        return []

    def speak(self, step):
        said = []
        if "numerics" in self.asked:
            said.append(numerics(step, {OXIMETER: (3, 0, self.spo2 * 100, 72, 250)}))
        if 8 in self.asked:
            said.append(waves(step, {8: list(range(100))}))
        if "alarms" in self.asked:
            said.append(alarms(step, ("Check cuff", 2)))
        return said
