"""Mindray's Patient Data Share."""

from . import StandIn, mllp


def message(kind, *rows):
    return mllp(f"MSH|^~\\&|||||||ORU^R01|{kind}|P|2.3.1|", *(f"OBX||{row}" for row in rows))


class Monitor(StandIn):
    """It ignores a query that comes before its first echo, as a real one does."""

    period_s = 1

    def hear(self, data):
        *messages, self.pending = (self.pending + data).split(b"\x1c\r")
        for text in messages:
            if b"|ORU^R01|106|" in text:
                self.asked.add("echo")
            elif b"|QRY^R02|1203|" not in text:
                self.unexpected.append(text)
            elif "ready" in self.asked:
                self.asked |= {line.split(b"^")[1] for line in text.split(b"\r")[2:-1]}
        return []

    def speak(self, step):
        if "echo" not in self.asked:
            return []
        self.asked.add("ready")
        said = [message(106)]
        if b"1" in self.asked:
            said.append(message(204, f"NM|160^SpO2|2103|{self.spo2}||||||F"))
        if b"4" in self.asked:
            said.append(message(56, "CE|2||300^Check cuff||||||F"))
        return said
