"""Two nurses with phones, and the central station watching."""

import pytest

from harness import wait_until
from harness.browser import PHONE
from harness.processes import frozen

PASSWORD = "a long night shift"


def phone_of(ward, open_browser, name, role):
    ward.api.post("users", name=name, role=role, wards=["demo"], password=PASSWORD)
    phone = open_browser(ward, PHONE)
    phone.sign_in("/console", name, PASSWORD)
    phone.wait_for("#status", "no beds")
    phone.click("#status")
    return phone


@pytest.fixture(scope="module")
def nurse(ward, open_browser):
    phone = phone_of(ward, open_browser, "nurse", "nurse")
    phone.click("#choose summary")
    for bed in "bed-01", "bed-04":
        phone.click(f'.bed-choice[data-bed="{bed}"] button', "Take")
        phone.wait_for(f'.bed-card[data-bed="{bed}"]')
    phone.click("#choose summary")
    return phone


def test_the_console_can_be_installed_and_fits_a_phone(nurse):
    errors = nurse.driver.execute_cdp_cmd("Page.getInstallabilityErrors", {})
    assert errors["installabilityErrors"] == []
    assert nurse.run("return document.documentElement.scrollWidth;") <= PHONE[0]
    wait_until(lambda: nurse.texts(".bed-card .value")[0].isdigit(), "a number")
    wait_until(lambda: nurse.run("return wakeLocks.some((lock) => !lock.released);"), "a wake lock")
    nurse.screenshot("console")


def test_an_alarm_reaches_the_nurse_then_the_charge_nurse(ward, nurse, open_browser):
    charge = phone_of(ward, open_browser, "charge", "charge_nurse")
    ward.api.simulate("bed-01", "probe_off")
    nurse.wait_for(".alarm", "Probe off")
    nurse.wait_for_tone("medium")
    assert len(nurse.run("return vibrations.at(-1);")) == 6
    wait_until(lambda: ward.api.alarms("bed-01")["probe_off"]["received_by"] == "nurse", "receipt")
    assert charge.texts(".alarm") == []
    assert nurse.wait_for(".acknowledge").size["height"] >= 64
    nurse.screenshot("console-alarm")

    nurse.click(".pass")
    charge.wait_for_tone("medium")
    charge.wait_for('.bed-card[data-bed="bed-01"] .wave')
    charge.click(".acknowledge")
    nurse.wait_for(".alarm", "✓ charge")
    nurse.wait_for_tone(None)
    assert nurse.run("return vibrations.at(-1);") == []
    ward.api.simulate("bed-01", "recover")
    nurse.wait_for_none(".alarm, .wave")
    charge.wait_for_none(".bed-card")


def test_a_hidden_console_with_no_timers_still_notices_a_silent_server(ward, nurse):
    nurse.run("""
        for (let id = setTimeout(() => {}); id > 0; id--) clearInterval(id);
        globalThis.setTimeout = globalThis.setInterval = () => 0;""")
    nurse.driver.minimize_window()
    wait_until(lambda: nurse.run("return document.hidden;"), "the page to be hidden")
    with frozen(ward.pid("server")):
        nurse.wait_for_tone("high")
        assert set(nurse.texts(".value")) == {"– –"}
        nurse.driver.maximize_window()
        nurse.screenshot("console-lost")
    nurse.wait_for_none("#link-banner")


def test_blocked_sound_is_said_until_the_page_is_touched(nurse):
    nurse.driver.get("about:blank")
    nurse.open("/console")
    nurse.click("#sound-banner button")
    nurse.wait_for_none("#sound-banner")


def test_an_ended_session_is_an_alarm_and_releases_the_beds(ward, nurse):
    nurse.wait_for(".bed-card")
    ward.api.call("DELETE", "users/nurse/sessions")
    nurse.wait_for("#link-banner", "Signed out")
    nurse.wait_for_tone("high")
    ward.api.wait_for_bed("bed-01", lambda bed: not bed["nurse"], "her bed to be released")
    nurse.click("#link-banner button", "Sign in")
    nurse.submit("#sign-in", name="nurse", password=PASSWORD)
    nurse.wait_for("#status", "no beds")
