"""An alarm's runs and answers are all kept, and its reminder comes whatever the clock does."""

from harness import wait_until
from harness.clock import faked_clock, set_clock
from harness.gateway import beds_with
from harness.servers import enroll, serving

BEDS = 1
REMINDER_PATIENCE_S = 200


def stored(api, bed, alarm):
    admission = api.get(f"beds/{bed}")["patient"]["admission"]
    rows = api.get(f"admissions/{admission}/alarms", from_ms=10**12, to_ms=10**13)["alarms"]
    return next((row for row in rows if row["id"] == alarm["id"]), {"runs": [], "answers": []})


def test_an_alarm_that_returns_is_one_episode_with_its_answer(ward):
    api = ward.api
    api.simulate("bed-01", "probe_off")
    alarm = api.wait_for_alarm("bed-01", "probe_off")
    api.post(f"alarms/{alarm['id']}/acknowledge")
    api.simulate("bed-01", "recover")
    api.wait_for_no_alarm("bed-01", "probe_off")
    api.simulate("bed-01", "probe_off")
    again = api.wait_for_alarm("bed-01", "probe_off")
    assert (again["id"], again["runs"], again["acknowledged_by"]) == (alarm["id"], 2, "admin")

    wait_until(lambda: len(stored(api, "bed-01", alarm)["runs"]) == 2, "both runs")
    first, second = stored(api, "bed-01", alarm)["runs"]
    assert first["started_ms"] == alarm["started_ms"] < first["ended_ms"] < second["started_ms"]
    assert second["ended_ms"] is None


def test_fibrillation_sounds_again_after_a_restart_an_hour_back_and_keeps_both_answers(ward):
    config, api = enroll(ward, "stepping", "demo")
    clock = config.with_name("clock")
    set_clock(clock, "+0")
    with beds_with(ward, heart=("--simulate", "cardiac")):
        with serving(config, api, faked_clock(clock)) as server:
            wait_until(api.beds, "the ward")
            api.wait_for_vital("heart", "heart_rate")
            api.simulate("heart", "ventricular_fibrillation")
            alarm = api.wait_for_alarm("heart", "ventricular_fibrillation")
            api.post(f"alarms/{alarm['id']}/acknowledge")
            [first] = wait_until(lambda: stored(api, "heart", alarm)["answers"], "the answer")
            server.kill()
            server.wait()

        set_clock(clock, "-3600")
        with serving(config, api, faked_clock(clock)):
            assert not api.wait_for_alarm("heart", "ventricular_fibrillation")["sounding"]
            wait_until(lambda: api.alarms("heart")["ventricular_fibrillation"]["sounding"],
                       "the reminder", REMINDER_PATIENCE_S)
            api.post(f"alarms/{alarm['id']}/acknowledge")
            wait_until(lambda: len(stored(api, "heart", alarm)["answers"]) == 2, "both answers")
            row = stored(api, "heart", alarm)
            assert (row["acknowledged_by"], row["answers"][0]) == ("admin", first)
            assert abs(row["acknowledged_ms"] - first["at_ms"]) < 1000
