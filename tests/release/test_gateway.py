"""A released gateway, with its own settings and certificate, works with the current server."""

import pytest

from harness import program, wait_until
from release.installation import Installation

PROBE, CUFF = "east-1", "east-2"


@pytest.fixture(scope="module")
def site(release, cluster, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gateway")
    with Installation(release, folder, cluster.create_database()) as installation:
        installation.enroll(PROBE, "--simulate", "cardiac")
        installation.enroll(CUFF, "--simulate", "cuff")
        installation.serve(program)
        installation.wait_for_beds(PROBE, CUFF)
        installation.start_gateways(release.program, PROBE, CUFF)
        yield installation


def test_its_numbers_are_shown(site):
    vitals = site.api.wait_for_vitals(PROBE, "spo2", "pulse_rate", "heart_rate", "bp_mean")
    # The simulator's resting patient, with room for the estimators' errors.
    assert 93 <= vitals["spo2"] <= 100 and 75 <= vitals["bp_mean"] <= 105
    assert 55 <= vitals["pulse_rate"] <= 100 and 55 <= vitals["heart_rate"] <= 100


def test_its_alarm_is_raised_and_ends(site):
    site.api.simulate(PROBE, "probe_off")
    assert site.api.wait_for_alarm(PROBE, "probe_off")["sounding"]
    site.api.simulate(PROBE, "recover")
    site.api.wait_for_no_alarm(PROBE, "probe_off")


def test_it_obeys_a_command(site):
    def wait_for_cuff(**wanted):
        site.api.wait_for_bed(CUFF, lambda bed: wanted.items() <= (bed["cuff"] or {}).items(),
                              f"a cuff with {wanted}")

    site.api.wait_for_vital(CUFF, "bp_sys")
    site.api.post(f"beds/{CUFF}/cuff", action="stop")
    wait_for_cuff(state="vented", cause="stopped")
    site.api.post(f"beds/{CUFF}/cuff", action="start")
    wait_for_cuff(state="measuring")


def test_its_backlog_is_stored_whole_and_once(site):
    admission = site.api.get(f"beds/{PROBE}")["patient"]["admission"]
    site.api.simulate(PROBE, "link_loss")
    site.api.wait_for_alarm(PROBE, "gateway_offline")
    offline = site.wait_for_more_frames(PROBE, 1)
    site.api.wait_for_no_alarm(PROBE, "gateway_offline")
    last = site.wait_for_more_frames(PROBE, 1)

    def is_stored():
        site.api.get(f"admissions/{admission}/waves")  # asking has the newest frames stored
        return set(range(last + 1)) <= set(site.stored_frames(PROBE))

    wait_until(is_stored, "the backlog")
    assert site.stored_frames(PROBE)[:last + 1] == list(range(last + 1))
    assert site.query("SELECT DISTINCT admission_id FROM waveforms WHERE stream_id = %s AND "
                      "first_sequence + frame_count > %s", site.first_stream(PROBE),
                      offline) == [(admission,)]
