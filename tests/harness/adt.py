"""A hospital's ADT feed, sent by python-hl7."""

import itertools

import hl7
from hl7.client import MLLPClient

control_ids = itertools.count(1)


def adt(trigger, number, bed="", name="Demo^Hotel", birth="", processing="P"):
    return (f"MSH|^~\\&|HIS|GENERAL|||20260101120000||ADT^{trigger}|{next(control_ids)}|"
            f"{processing}|2.6\rEVN|{trigger}\rPID|1||{number}^^^GENERAL^MR~9||{name}||{birth}\r"
            f"PV1|1|I|DEMO^7^{bed}\r")


def send(ward, text):
    with MLLPClient("127.0.0.1", ward.adt_port) as client:
        return hl7.parse(client.send_message(text)[1:-2].decode())
