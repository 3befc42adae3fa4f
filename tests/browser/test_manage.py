"""An administrator manages users, beds, gateways and tokens."""

import pytest

from harness import wait_until
from harness.api import Api
from harness.browser import DESKTOP, PHONE

LABEL = "<b>Σ</b> ١"
PASSWORD = "only ever looks"


@pytest.fixture(scope="module")
def ward(start_ward):
    """Its readings are not waited for."""
    return start_ward("--calm", "--beds", "3")


def click_in_row(browser, text, label):
    button = f".//button[.='{label}']"
    browser.use("tr", text, lambda row: row.find_element("xpath", button).click())


def confirm(browser, **fields):
    browser.submit("#change", **fields)
    browser.wait_for_none("dialog")


def test_a_bed_in_a_new_ward_reaches_the_station_as_text(station):
    station.open("/manage#/beds")
    station.click("button", "Add a bed")
    station.submit("#change", label=LABEL, id="bed-01", ward="east")
    station.wait_for("#change .refusal", "bed-01")
    station.screenshot("manage-dialog")
    confirm(station, id="east-1")
    click_in_row(station, LABEL, "Edit")
    confirm(station, label=LABEL + "!")

    station.open("/")
    station.wait_for('.tile[data-bed="east-1"]', "No patient")
    station.wait_for('[name="ward"]')
    station.fill("#top", ward="east")
    wait_until(lambda: station.texts(".bed-label") == [LABEL + "!"], "the one ward")


def test_a_new_viewer_sees_their_ward_and_no_controls(ward, station):
    station.open("/manage")
    station.click("button", "Add a user")
    confirm(station, name="watcher", password=PASSWORD, role="nurse", wards="demo")
    click_in_row(station, "watcher", "Edit")
    confirm(station, role="viewer")
    station.wait_for("tr", "watcherViewer")
    station.screenshot("manage")

    station.sign_in("/#bed-01", "watcher", PASSWORD)
    station.wait_for(".tabs")
    assert len(station.texts(".tile")) == 3
    assert not {"Limits", "Patient", "Simulate"} & set(station.texts(".tabs a"))
    assert station.texts("#audio-pause") == []
    station.resize(PHONE)
    station.wait_for(".trend")
    assert station.run("return document.documentElement.scrollWidth;") <= PHONE[0]
    station.screenshot("bed-on-a-phone")
    station.resize(DESKTOP)

    station.open("/password")
    station.submit("#password", old_password=PASSWORD, password=PASSWORD[::-1], again="other")
    station.wait_for(".refusal", "differ")
    station.submit("#password", again=PASSWORD[::-1])
    station.wait_for("main", "is changed")
    station.sign_in("/manage", "watcher", PASSWORD[::-1])
    station.wait_for(".refusal")

    station.sign_in("/manage")
    click_in_row(station, "watcher", "Remove")
    confirm(station)
    assert "watcher" not in [user["name"] for user in ward.api.get("users")["users"]]


def test_a_token_works_until_it_is_revoked(ward, station):
    station.open("/manage#/tokens")
    station.click("button", "Add a token")
    station.submit("#change", label="Dashboard", user="admin")
    api = Api(ward.url, ward.ca, station.text("dialog code"))
    confirm(station)
    assert api.beds()
    click_in_row(station, "Dashboard", "Revoke")
    confirm(station)
    assert api.request("GET", "beds").status_code == 401

    wait_until(lambda: any(entry["method"] == "DELETE" and "tokens" in entry["path"]
                           for entry in ward.api.get("audit")["entries"]), "the audit")
    station.click(".tabs a", "Audit")
    station.wait_for("td", "DELETE /api/v1/tokens")


def test_a_gateway_is_made_portable(ward, station):
    station.open("/manage#/gateways")
    click_in_row(station, "demo-bed-03", "Edit")
    station.click('#change [name="portable"]')
    confirm(station)
    station.wait_for("tr", "bed-03Portable")
    station.screenshot("manage-gateways")
    ward.api.wait_for_bed("bed-03", lambda bed: bed["devices"][0]["portable"], "a portable device")


def test_a_revoked_gateway_blanks_its_bed(station):
    station.open("/manage#/gateways")
    click_in_row(station, "demo-bed-02", "Revoke")
    station.wait_for("dialog", "Nobody in bed-02 is monitored")
    confirm(station)
    station.wait_for("td", "Revoked")
    station.open("/")
    station.wait_for('.tile[data-bed="bed-02"] .notice')


def test_more_beds_than_fit_are_paged_and_alarm_all_the_same(ward, station):
    for number in range(64):
        ward.api.post("registry/beds", id=f"annex-{number}", ward="annex", label=f"A {number}")
    ward.api.simulate("bed-01", "probe_off")
    station.wait_for("#pager", "1–64 of 68")
    assert len(station.texts(".tile")) == 64
    station.wait_for("#top-alarms .alarm", "Bed 01")
    station.click("#pager")
    station.wait_for('.tile[data-bed="bed-03"] canvas')
