"""A released server is killed with writes on its disk and HL7 messages in its database."""

import os
import signal

import pytest

from harness import wait_until
from harness.local_state import queued_hl7
from harness.own_server import OwnServer
from harness.processes import frozen, wait_until_serving
from system.test_hl7 import Receiver, restart


@pytest.fixture(scope="module")
def ward(release, start_ward):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("harness.ward.program", release.program)
        return start_ward("--calm", "--beds", "1")


@pytest.fixture
def receiver():
    with Receiver() as started:
        started.answer = lambda message: None
        yield started
        started.shutdown()


def test_its_writes_are_stored_and_its_messages_sent_once(ward, receiver):
    def sent(numbers):
        return [each["MSH.F10"] for each in list(receiver.messages) if each["MSH.F10"] in numbers]

    def table():
        return ward.query("SELECT id::text, refusal FROM hl7_outbox ORDER BY is_alarm DESC, id")

    restart(ward, f"receiver = 127.0.0.1:{receiver.server_address[1]}\n")
    wait_until(lambda: len(table()) >= 3, "messages in the table")
    refused = table()[-1][0]
    ward.query("UPDATE hl7_outbox SET refusal = 'AE' WHERE id = %s", refused)
    waiting = [number for number, refusal in table() if not refusal]
    old_file = ward.folder / "state" / "locker"

    with frozen(ward.pid("database")):
        ward.api.post("beds/bed-01/discharge", revision=ward.api.get("beds/bed-01")["revision"])
        ward.api.post("beds/bed-01/admit", name="Demo Upgrade")
        wait_until(lambda: any("\twrite " in line and "Demo Upgrade" in line
                               for line in old_file.read_text().splitlines()), "the write")
        os.kill(ward.pid("server"), signal.SIGSTOP)

    with OwnServer(ward) as server:
        assert not ward.query("SELECT 1 FROM admissions WHERE patient_name = 'Demo Upgrade'")
        receiver.answer = lambda message: "AA"
        server.start()
        wait_until_serving(ward.api)
        assert ward.api.get("beds/bed-01")["patient"]["name"] == "Demo Upgrade"
        assert ward.query("SELECT patient_name FROM admissions WHERE discharged_at IS NULL") == [
            ("Demo Upgrade",)]
        wait_until(lambda: table() == [(refused, "AE")] and sent(waiting) == waiting, "delivery")
        assert not old_file.exists() and old_file.with_suffix(".imported").exists()
        assert "the database refused" not in server.log() and not sent([refused])

        wait_until(lambda: not set(waiting) & set(dict(queued_hl7(ward))), "the answers on disk")
        server.kill()
        ward.query("UPDATE hl7_outbox SET refusal = NULL")
        server.start()
        wait_until(lambda: sent([refused]) and not table(), "the refused message to go again")
        assert sent(waiting) == waiting
