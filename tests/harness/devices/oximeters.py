"""The oximeters that send packets: Nonin, Contec and BCI."""

from . import StandIn


def nonin(pleth, spo2, pulse, status=0, wide=False):
    """The 25 frames of a packet, in format 2 or else 7. The display holds 99 and 60."""
    extras = [pulse >> 7, pulse & 127, spo2, 0, 0, 0, 0, 0, 99] + [0] * 11 + [60, 0, 0, 0, 0]
    frames = b""
    for index, (sample, extra) in enumerate(zip(pleth, extras)):
        flags = 0x80 | status | (index == 0)
        frame = [flags, sample >> 8, sample & 255, extra] if wide else [1, flags, sample, extra]
        frames += bytes([*frame, sum(frame) % 256])
    return frames


def contec_v7(pleth, spo2, pulse, strength=5):
    data = [strength, pleth, 3, pulse, spo2, 250, 0]
    return bytes([1, 0x80 | sum((byte >> 7) << i for i, byte in enumerate(data)),
                  *(byte | 0x80 for byte in data)])


def contec_hid(*packets):
    return b"".join(bytes([*packet, sum(packet) % 128]) for packet in packets).ljust(64, b"\0")


def bci(pleth, spo2, pulse, flags=0):
    return bytes([0x85, pleth, flags | pulse >> 7 << 6 | 3, pulse & 127, spo2])


class Oximeter(StandIn):
    """Streams once it has heard each of `requests`."""

    period_s = 1 / 3

    def hear(self, data):
        self.pending += data
        for request in self.requests:
            if request in self.pending:
                self.asked.add(request)
                self.pending = self.pending.replace(request, b"")
        return []

    def speak(self, step):
        return self.stream(step) if self.asked == set(self.requests) else []


class Nonin(Oximeter):
    requests = [bytes.fromhex("027002020203")]

    def stream(self, step):
        return [nonin(range(100, 125), self.spo2, 72)]


class ContecV7(Oximeter):
    requests = [bytes.fromhex("7d81a1808080808080")]

    def stream(self, step):
        return [contec_v7(40 + i, self.spo2, 72) for i in range(20)]


class ContecHid(Oximeter):
    requests = [bytes.fromhex("9b001b"), bytes.fromhex("9b011c")]

    def stream(self, step):
        numbers = [contec_hid((0xEB, 1, 4, 72, self.spo2, 0x7F, 0))] if step % 3 == 0 else []
        return [contec_hid((0xEB, 0, 6, 40 + i, 4)) for i in range(20)] + numbers
