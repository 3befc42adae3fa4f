"""What a running server has committed to its own disk."""

import contextlib
import shutil
import sqlite3
import tempfile


def queued(folder, queue):
    """The texts that wait in a queue, oldest first. The server locks its file, so read a copy."""
    with tempfile.TemporaryDirectory() as copy:
        for name in ("state.sqlite", "state.sqlite-wal"):
            shutil.copy(folder / "state" / name, copy)
        with contextlib.closing(sqlite3.connect(f"{copy}/state.sqlite")) as state:
            return [text for text, in state.execute("""
                SELECT text FROM items LEFT JOIN queues ON name = queue
                WHERE queue = ? AND number >= coalesce(first_number, 0)
                ORDER BY number""", (queue,))]


def queued_hl7(ward):
    """The MSH-10 of each message that waits, and whether it is an alarm, in sending order."""
    return [(item.partition(" ")[0], queue == "hl7 alarms")
            for queue in ("hl7 alarms", "hl7 vitals") for item in queued(ward.folder, queue)]
