"""What the cuff's tab says after a finger has been short of blood."""

import pytest

from browser.steps import open_tab

BED = "bed-04"


@pytest.fixture(scope="module")
def ward(start_ward):
    return start_ward("--calm", "--beds", "4")


def test_it_names_the_button_and_warns_before_the_same_finger(ward, desktop):
    ward.api.wait_for_vital(BED, "bp_sys")
    ward.api.simulate(BED, "cuff_ischemia")
    alarm = ward.api.wait_for_alarm(BED, "cyanosis")
    desktop.open("/")
    open_tab(desktop, BED, "cuff")
    desktop.wait_for("#cuff-advice", "Look at finger 1")
    desktop.wait_for("#cuff-advice", "“Start the cuff”")
    desktop.screenshot("cuff-after-cyanosis")

    ward.api.post(f"alarms/{alarm['id']}/acknowledge")
    ward.api.wait_for_no_alarm(BED, "cyanosis")
    desktop.click('[data-action="start"]:enabled')
    desktop.wait_for("#cuff-state", "Finger 2")
    desktop.click('[data-action="change_finger"]')
    desktop.wait_for("#cuff-warning", "short of blood")
    desktop.screenshot("cuff-warning")
    assert ward.api.get(f"beds/{BED}")["cuff"]["finger"] == 1
