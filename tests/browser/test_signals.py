"""The tones, measured on rendered audio, and rules that need no patient to try them."""

import base64

import numpy as np
import pytest

RATE_HZ = 16000


@pytest.fixture(scope="module")
def ward(start_ward):
    """Only its pages are needed."""
    return start_ward("--calm", "--beds", "1")


def render(browser, priority, seconds):
    encoded = browser.run("""
        const [priority, seconds, rate] = arguments;
        const { playTone } = await import("/lib/tones.js");
        const context = new OfflineAudioContext(1, seconds * rate, rate);
        playTone(context, priority);
        const bytes = new Uint8Array((await context.startRendering()).getChannelData(0).buffer);
        return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));""",
                          priority, seconds, RATE_HZ)
    return np.frombuffer(base64.b64decode(encoded), np.float32)


def pulses(audio):
    """The times at which the loudness rises and falls through half of its greatest."""
    window = RATE_HZ // 200
    loudness = np.sqrt(np.convolve(audio ** 2, np.ones(window) / window))
    loud = np.concatenate([[False], loudness > loudness.max() / 2])
    edges_s = np.flatnonzero(np.diff(loud)) / RATE_HZ
    starts, ends = edges_s[0::2], edges_s[1::2]
    is_real_gap = starts[1:] - ends[:-1] > 0.01
    return starts[np.r_[True, is_real_gap]], ends[np.r_[is_real_gap, True]]


def within(values, low, high):
    return bool(np.all((low <= values) & (values <= high)))


def test_high_priority_is_three_and_two_twice(station):
    starts, ends = pulses(render(station, "high", 11))
    lengths, gaps = ends - starts, starts[1:] - ends[:-1]
    assert len(starts) == 20
    assert within(lengths, 0.075, 0.2)
    assert within(gaps[[0, 1, 3, 5, 6, 8]], 0.05, 0.125)
    assert gaps[[2, 7]] == pytest.approx(2 * gaps[0] + lengths[0], abs=0.01)
    assert within(gaps[4], 0.35, 1.3)
    assert within(gaps[9], 2.5, 15)


@pytest.mark.parametrize("priority, seconds, count, least_pause_s",
                         [("medium", 11, 3, 2.5), ("low", 22, 2, 15)])
def test_the_lower_priorities_are_short_bursts(station, priority, seconds, count, least_pause_s):
    starts, ends = pulses(render(station, priority, seconds))
    gaps = starts[1:] - ends[:-1]
    assert len(starts) == 2 * count
    assert within(ends - starts, 0.125, 0.25)
    assert within(gaps[:count - 1], 0.125, 0.25)
    assert within(gaps[count - 1], least_pause_s, 30)


def test_each_tone_has_four_strong_harmonics_and_is_louder_than_the_one_below(station):
    peaks = []
    for priority in "low", "medium", "high":
        pulse = render(station, priority, 1)[int(0.02 * RATE_HZ):int(0.12 * RATE_HZ)]
        spectrum = np.abs(np.fft.rfft(pulse * np.hanning(len(pulse)), RATE_HZ))
        pitch_hz = spectrum.argmax()
        harmonics_hz = pitch_hz * np.arange(2, 6)
        assert 150 <= pitch_hz <= 1000
        assert within(harmonics_hz, 300, 4000)
        assert within(20 * np.log10(spectrum[harmonics_hz] / spectrum[pitch_hz]), -15, 15)
        peaks.append(np.abs(pulse).max())
    assert peaks[0] < peaks[1] < peaks[2] <= 1


def runs(browser, arrivals):
    """The sequence numbers in each unbroken line, after updates arrive as [sequence, time_ms]."""
    return browser.run("""
        const { Traces } = await import("/lib/traces.js");
        const traces = new Traces();
        for (const [sequence, nowMs] of arguments[0]) {
            traces.add({ sequence, waves: [{ name: "pleth", points: [sequence] }] }, nowMs);
        }
        const runs = [];
        traces.all[0].forEachPoint(0, Infinity, (_, value) =>
            value === null ? runs.push([]) : runs.at(-1).push(value));
        return runs;""", arrivals)


def test_a_wave_rides_out_jitter_and_never_closes_a_gap(station):
    assert runs(station, [[0, 0], [1, 600], [2, 610], [3, 750]]) == [[0, 1, 2, 3]]
    assert runs(station, [[0, 0], [1, 250], [3, 750]]) == [[0, 1], [3]]
    assert runs(station, [[0, 0], [1, 250], [2, 3000], [3, 3250]]) == [[0, 1], [2, 3]]
    assert runs(station, [[90, 0], [91, 250], [0, 900], [1, 1150]]) == [[90, 91], [0, 1]]


def test_a_knock_does_not_flatten_the_stored_beats_before_it(station):
    """Ten seconds of pulse, a swing a hundred times as large, and then no pulse."""
    heights = station.run("""
        const { strips } = await import("/review/strips.js");
        const points = Array.from({ length: 1500 }, (_, n) => (n < 500 ? Math.sin(n / 8) : 0));
        points[510] = 200;
        const segments = [{ from_ms: 0, step_ms: 20, points }];
        const [strip] = strips({ from_ms: 0, to_ms: 30000,
                                 waves: [{ name: "pleth", label: "Pleth", unit: "", segments }] });
        document.body.append(strip);
        while (!strip.querySelector(".line")) await new Promise(requestAnimationFrame);
        return strip.querySelector(".line").getAttribute("d").split("L").slice(0, 500)
            .map((step) => Number(step.split(" ")[1]));""")
    assert max(heights) - min(heights) > 60


def test_one_acknowledgement_answers_the_same_news_and_nothing_else(station):
    answered, listed = station.run("""
        const { withEchoes, withoutEchoes } = await import("/lib/echoes.js");
        const alarms = Object.entries({
            tachycardia: "high", bp_sys_high: "high", bp_mean_high: "medium",
            bp_dia_high: "medium", pulse_rate_high: "medium",
            bp_sys_low: "medium", bp_mean_low: "medium",
        }).map(([alarm, priority], id) => (
            { id, alarm, priority, active: alarm !== "bp_sys_low", acknowledged_by: null }));
        alarms.push({ ...alarms[3], id: 7, bed: "another" });
        const ids = (some) => some.map(({ id }) => id);
        return [alarms.map((alarm) => ids(withEchoes(alarm, alarms))), ids(withoutEchoes(alarms))];
        """)
    assert answered == [[0], [1, 2, 3], [2, 3], [3, 2], [4], [5], [6, 5], [7]]
    assert listed == [0, 1, 4, 5, 6, 7]


def test_an_alarm_that_lasts_comes_before_an_older_one_that_has_ended(station):
    order = station.run("""
        const { byUrgency } = await import("/lib/ward.js");
        return [["medium", true, null], ["high", true, "a nurse"], ["high", false, null],
                ["high", true, null], ["high", true, null]]
            .map(([priority, active, acknowledged_by], started_ms) =>
                ({ priority, active, acknowledged_by, started_ms }))
            .sort(byUrgency).map((alarm) => alarm.started_ms);""")
    assert order == [3, 4, 2, 1, 0]


def test_two_devices_waves_each_run_unbroken(station):
    lines = station.run("""
        const { Traces } = await import("/lib/traces.js");
        const traces = new Traces();
        for (let step = 0; step < 4; step++) {
            for (const [device, sequence] of [["fixed", 9000 + step], ["portable", step]]) {
                const waves = [{ name: device, points: [sequence] }];
                traces.add({ device, sequence, waves }, 250 * step + device.length);
            }
        }
        return traces.all.map((trace) => {
            const line = [];
            trace.forEachPoint(0, Infinity, (_, value) => line.push(value));
            return line;
        });""")
    assert lines == [[None, 9000, 9001, 9002, 9003], [None, 0, 1, 2, 3]]


def test_a_pressure_says_where_it_came_from(station):
    qualifiers = station.run("""
        const { NumberView } = await import("/lib/numbers.js");
        const { metricNamed } = await import("/lib/catalog.js");
        const metrics = ["bp_sys", "bp_dia", "bp_mean"].map(metricNamed);
        const bed = { vitals: { bp_sys: 120, bp_dia: 70, bp_mean: 90 }, reasons: {}, limits: {},
                      measured_ms: {} };
        return [["arterial_line"], ["finger_cuff"], ["finger_cuff", true], ["estimate"],
                ["second_probe"]].map(([bp_sys, bp_uncorrected]) => {
            const view = new NumberView({ metrics });
            const sources = { bp_sys };
            view.show({ metrics, bed: { ...bed, sources, bp_uncorrected }, alarms: [] });
            return view.element.querySelector(".qualifier").textContent;
        });""")
    assert qualifiers == ["Art", "Finger", "Finger, uncorrected", "Est.", "Second probe"]
