"""A patient who collapses, and a server that dies, with the station open throughout."""

import subprocess

import pytest

from harness import program, wait_until
from harness.api import Api
from harness.processes import frozen

TILE = '.tile[data-bed="bed-09"]'
RANKS = {"high": 0, "medium": 1, "low": 2}


@pytest.fixture(scope="module")
def ward(start_ward):
    """The ninth bed is the first with an ECG."""
    started = start_ward("--calm", "--beds", "9")
    started.wait_until_live()
    return started


def test_a_lethal_rhythm_outranks_everything_else(ward, station):
    ward.api.simulate("bed-01", "probe_off")
    ward.api.simulate("bed-09", "ventricular_tachycardia")
    station.wait_for("#top-alarms .alarm", "Probe off")
    station.wait_for(f'{TILE} header[data-priority="high"]', "!!!")
    station.wait_for_tone("high")
    assert station.texts(f"{TILE} .wave .label")[0].startswith("ECG")
    assert "Bed 09" in station.texts("#top-alarms .alarm")[0]
    flash_ms = station.run("""
        return document.querySelector(arguments[0]).getAnimations()[0].effect.getTiming().duration;
        """, f"{TILE} header")
    assert 1.4 <= 1000 / flash_ms <= 2.8

    # As small as 64 beds make them on a laptop.
    station.run("Object.assign(grid.style, { maxWidth: '504px', maxHeight: '258px' });")
    wait_until(lambda: station.wait_for(TILE).size["width"] < 170, "the tiles to shrink")
    assert station.run("""
        const header = document.querySelector(arguments[0]);
        return header.scrollWidth <= header.clientWidth && header.clientHeight < 25;
        """, f"{TILE} header")
    station.run("grid.style.maxHeight = '180px';")
    station.wait_for_none(f"{TILE} .pressure")
    assert len(station.texts(f"{TILE} .major .value")) == 2
    station.screenshot("smallest-tiles")
    station.run("Object.assign(grid.style, { maxWidth: '', maxHeight: '' });")

    station.click("#alarm-count")
    station.wait_for("#all-alarms li", "Probe off")
    ranks = [RANKS[priority] for priority in station.run(
        "return [...document.querySelectorAll('#all-alarms li')].map((e) => e.dataset.priority);")]
    assert ranks == sorted(ranks) and {0, 1} <= set(ranks)
    station.click("#all-alarms a", "Bed 09")
    station.wait_for('.strip[data-signal="ecg"]')
    station.screenshot("emergency")

    station.click("#bed button", "Acknowledge all")
    station.wait_for('#bed .alarm[data-priority="high"][data-state="answered"]')


@pytest.fixture
def standby(ward):
    config, url = ward.enroll_server("standby")
    with subprocess.Popen([program("pulseward"), "serve", "--config", config]) as process:
        try:
            wait_until(lambda: url in ward.api.request("GET", "/").headers[
                "Content-Security-Policy"], "the standby to be known")
            yield Api(url, ward.ca, ward.token)
        finally:
            process.terminate()


def test_the_station_follows_a_standby_without_reloading(ward, standby, station):
    station.run("globalThis.samePage = true;")
    with frozen(ward.pid("server")):
        station.wait_for("#link-banner")
        station.wait_for_none("#link-banner")
        wait_until(lambda: "".join(station.texts('[data-bed="bed-02"] .value')[:1]).isdigit(),
                   "numbers from the standby")
        assert station.run("return globalThis.samePage;")

        standby.simulate("bed-02", "probe_off")
        station.click('[data-bed="bed-02"] .acknowledge')
        station.wait_for('[data-bed="bed-02"] header[data-state="answered"]')
        assert standby.alarms("bed-02")["probe_off"]["acknowledged_by"] == "admin"

    # A screen that is opened on a server with no ward finds the one that has it.
    wait_until(lambda: ward.api.beds() == [], "the first server to stand by")
    station.open("/")
    station.wait_for(TILE)
    station.wait_for_none("#link-banner")
