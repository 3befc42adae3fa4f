"""`analyze --device`: every driver, on real captures and on bytes built from its protocol."""

import csv
import io
import random

import pytest

from harness import assert_refused, pulseward
from harness.devices import ge, mindray, mllp, oximeters, philips

RUBBISH = random.Random(1).randbytes(400)
HID_NUMBERS = oximeters.contec_hid((0xEB, 1, 6, 22, 97, 0, 0))


def table(path, device, output="vitals", *options):
    result = pulseward("analyze", path, "--device", device, "--output", output, *options)
    assert result.returncode == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout))), result.stderr


def column(rows, name):
    return [float(row[name]) if row.get(name) else None for row in rows]


def present(values):
    return [value for value in values if value is not None]


class Capture:
    def __init__(self, path, device, *pieces):
        self.path, self.device = path, device
        path.write_bytes(b"".join(pieces))
        self.vitals, self.warnings = table(path, device)

    def __getitem__(self, name):
        return column(self.vitals, name)

    def wave(self, name):
        return column(table(self.path, self.device, "samples", "--only", name)[0], name)

    def alarms(self):
        return [(float(row["start_s"]), float(row["end_s"]), row["alarm"], row["priority"],
                 row["text"]) for row in table(self.path, self.device, "alarms")[0]]


@pytest.fixture
def capture(tmp_path):
    return lambda device, *pieces: Capture(tmp_path / "capture", device, *pieces)


@pytest.mark.parametrize("name, count, total", [
    ("theatre-a", 10600, -15793), ("theatre-b-part1", 60000, -150911), ("bench-level9", 0, 0)])
def test_real_ge_captures_give_every_value(recordings, name, count, total):
    path = recordings / "captures" / "ge-s5" / f"{name}.raw"
    names = {"hr": "heart_rate", "st1_mm": "ST1 (mm)", "imp_rr": "impedance_resp_rate",
             "t1_c": "temperature", "pr": "pulse_rate", "pi": "perfusion_index",
             "etco2_pct": "EtCO2 (%)", "co2_rr": "co2_resp_rate"}
    rows, _ = table(path, "ge-s5")
    truth = list(csv.DictReader(path.with_suffix(".values.csv").open()))
    shown = [rows[int(row["time"]) - int(truth[0]["time"])] for row in truth]
    for theirs in truth[0].keys() - {"time"}:
        assert column(shown, names.get(theirs, theirs)) == column(truth, theirs), theirs
    assert table(path, "ge-s5", "alarms")[0] == []
    if count:
        pleth = present(column(table(path, "ge-s5", "samples")[0], "pleth"))
        assert (len(pleth), sum(pleth)) == (count, total)


def test_a_real_contec_capture_equals_the_makers_own_table(recordings):
    path = recordings / "captures" / "contec-hid" / "cms50e-live.bin"
    truth = list(csv.DictReader(path.with_suffix(".manufacturer.csv").open()))
    rows, warnings = table(path, "contec-hid")
    assert column(rows, "spo2") == column(truth, "SPO2")
    assert column(rows, "pulse_rate") == column(truth, "PULSE")
    pleth = column(table(path, "contec-hid", "samples")[0], "pleth")
    assert (len(pleth), pleth[:6], pleth[-1]) == (12534, [39, 38, 37, 35, 35, 33], None)
    assert not warnings


def test_three_real_masimo_lines(recordings):
    rows, _ = table(recordings / "captures" / "masimo-ascii" / "three-models.txt", "masimo")
    assert [list(row.values())[1:4] for row in rows] == [[""] * 3, ["98", "123", "0.55"], [""] * 3]


def pcd(second, *rows, event="R01", bed="ICU^^2", service="x"):
    stamp = f"202601241315{second:02}000+0800"
    return mllp(f"MSH|^~\\&|M||||{stamp}||ORU^{event}|1|P|2.6", f"PV1||I|{bed}",
                f"OBR|1|||{service}|||{stamp}", *(f"OBX|1|{row}" for row in rows))


def test_hl7_numbers_keep_their_units_probes_beds_and_ages(capture):
    rows = ["|69965^MDC_DEV_MON_PHYSIO_MULTI_PARAM_MDS^MDC|1.0.0.0|||||||X",
            "NM|150456^MDC_PULS_OXIM_SAT_O2^MDC|1.3.1.150456|97|262688^MDC_DIM_PERCENT^MDC||DEMO",
            "NM|150456^MDC_PULS_OXIM_SAT_O2^MDC|1.3.2.150456|88|262688^MDC_DIM_PERCENT^MDC",
            "NM|147842^MDC_ECG_HEART_RATE^MDC|1.7|71|264864^MDC_DIM_BEAT_PER_MIN^MDC||INV",
            "NM|150344^MDC_TEMP^MDC|1.2|98.6|266560^MDC_DIM_FAHR^MDC",
            "NM|151708^MDC_CONC_AWAY_CO2_ET^MDC|1.8|5|262688^MDC_DIM_PERCENT^MDC",
            "NM|150301^MDC_PRESS_CUFF_SYS^MDC|1.1|120|mm[Hg]|||||R|||20260124131000+0800",
            "NM|150302^MDC_PRESS_CUFF_DIA^MDC|1.1|80|mm[Hg]|||||R|||20260124110000+0800",
            "NM|7^=Odd^99MNDRY|1.9|1.5|L^L^UCUM"]
    other = pcd(0, rows[2], bed="ICU^^3")
    read = capture("hl7", RUBBISH, pcd(0, *rows), other, pcd(1, *rows), pcd(2, *rows), pcd(9))
    first = {name: value for name, value in read.vitals[0].items() if value}
    assert first == {"time_s": "0", "spo2": "97", "SpO2 (%)": "88", "temperature": "37",
                     "EtCO2 (%)": "5", "nibp_sys": "120", "'=Odd (L)": "1.5"}
    for words in ("demo mode", 'the unit "%", not mmHg', '"ICU^^3", with --bed'):
        assert words in read.warnings
    assert column(table(read.path, "hl7", "vitals", "--bed", "ICU^^3")[0], "spo2") == [88]


def test_hl7_waves_keep_their_gaps_and_a_flat_pleth_is_no_wave(capture):
    def second(at):
        return pcd(at, "NA|131330^MDC_ECG_ELEC_POTL_II^MDC|1.7|" + "32767" + "^500" * 499,
                   "NM|0^MDC_ATTR_SAMP_RATE^MDC|1.7.1|500|264640^MDC_DIM_HZ^MDC",
                   "NM|2327^MDC_ATTR_NU_MSMT_RES^MDC|1.7.2|0.002|266418^MDC_DIM_MILLI_VOLT^MDC",
                   "NM|196660^MDC_EVT_INOP^MDC|1.7.3|32767",
                   "NA|150452^MDC_PULS_OXIM_PLETH^MDC|1.3|" + "^".join(["50"] * 60),
                   "NM|0^MDC_ATTR_SAMP_RATE^MDC|1.3.1|60",
                   "NA|27^^CAPSULE|1.99|" + "^".join(["-33"] * 300) + "|uV^uV^UCUM",
                   "NM|67981^MDC_ATTR_TIME_PD_SAMP^MDC|1.99.1|3.333333|ms^ms^UCUM")

    read = capture("hl7", second(0), second(1), second(1), second(3))
    whole = [None] + [1] * 499
    assert read.wave("II") == whole * 2 + [None] * 500 + whole
    assert read.wave("pleth") == [None] * 240
    assert read.wave("27") == [-33] * 600 + [None] * 300 + [-33] * 300


def test_hl7_alarms_start_and_end_in_both_forms_of_the_profile(capture):
    def mindrays(second, phase, state):
        return pcd(second,
                   "CWE|196616^MDC_EVT_ALARM^MDC|1.1.1.150039.1|196674^MDC_EVT_LO_VAL_LT_LIM^MDC",
                   "NM|150039^MDC_PRESS_BLD_ART_ABP_MEAN^MDC|1.1.1.150039.2|61",
                   f"ST|68481^MDC_ATTR_EVENT_PHASE^MDC|3|{phase}",
                   f"ST|68482^MDC_ATTR_ALARM_STATE^MDC|4|{state}",
                   "ST|68484^MDC_ATTR_ALARM_PRIORITY^MDC|6|PH", event="R40")

    flagged = pcd(2, "ST|196940^MDC_EVT_X^MDC|1.0.0.0.1|Line blocked|||A~PL~ST", event="R40")
    read = capture("hl7", mindrays(0, "start", "active"), flagged, mindrays(5, "end", "inactive"))
    assert [row[:4] for row in read.alarms()] == [
        (0, 5, "bp_mean_low", "high"), (2, 5, "monitor_notice", "low")]
    assert read.alarms()[1][4] == "Line blocked"


def test_hl7_in_the_dialects_of_philips_and_nihon_kohden(capture):
    def philips_message(second, *rows):
        return mllp("MSH|^~\\&|||||||ORU^R01|HP08|P|2.5", "PV1||I|ICU^^bed6&0&0",
                    f"OBR|||||||201608021048{second:02}",
                    "OBX||NM|0002-4182^HR^MDIL|0|130|0004-0aa0^bpm^MDIL|50-120||||F",
                    "OBX||NM|0002-f123^QTc^MDIL|0|410|0004-0892^ms^MDIL|||||F", *rows)

    alert = "OBX||TX|2^Yellow Alarm^MDIL-ALERT||**HR %d>120||||||F"
    read = capture("hl7", philips_message(0, alert % 130), philips_message(5, alert % 131),
                   philips_message(10))
    assert (read["heart_rate"], read["QTc (ms)"]) == ([130] * 11, [410] * 11)
    assert read.alarms() == [(0, 10, "heart_rate_high", "medium", "**HR 130>120")]

    read = capture("hl7", *(mllp(
        f"MSH|^~\\&|NIHON KOHDEN||||2026112113{minute}00||ORU^R01^ORU_R01|1|P|2.4", "OBR|1",
        "OBX|1|NM|001000^VITAL HR|1|80|bpm", "OBX|2|NM|011000^VITAL TSKIN|1|31.5|C",
        "OBX|3|NM|014000^VITAL TRECT|1|37.2|C") for minute in (10, 11, 12, 13, 20)))
    assert read["heart_rate"] == [80] * 331 + [None] * 269 + [80]
    assert (read["temperature"][0], read["TSKIN (°C)"][0]) == (37.2, 31.5)


def test_mindray_pds(capture):
    def second(spo2, *alarms):
        return (mindray.message(204, "NM|101^HR|2101|60", "NM|105^I|2101|-100.00")
                + mindray.message(204, f"NM|160^SpO2|2103|{spo2}") + mindray.message(106)
                + mindray.message(54, *alarms, "CE|2040^||0^"))

    cuff = mindray.message(503, "NM|170^Sys|2105|135||||||F||APERIODIC|20141229081629")
    read = capture("mindray-pds", second(98), second(-100, "CE|2|1|10002^**HR TOO LOW"), cuff,
                   second(97))
    assert (read["spo2"], read["nibp_sys"]) == ([98, None, 97], [None, 135, 135])
    assert read.alarms() == [(1, 2, "heart_rate_low", "medium", "**HR TOO LOW")]


def test_ge_pressures_gases_alarms_and_a_spoilt_frame(capture):
    groups = {ge.ECG: (3 | 6 << 3, 0x200, 77, *[ge.INVALID] * 4),
              ge.PRESSURE: (3, 1, 12000, 8000, 9350), ge.TEMPERATURE: (3, 7, 3100),
              ge.TEMPERATURE + 8: (3, 4, 3720), ge.CO2: (0x107, 0, 500, 0, 12, 7000)}
    waves = {1: [1000] * 299 + [-32767], 4: [9000] * 100, 9: [500] * 25}
    spoilt = bytearray(ge.waves(2, waves))
    spoilt[100] ^= 1
    read = capture("ge-s5", RUBBISH, ge.numerics(0, groups), ge.waves(1, waves), spoilt,
                   ge.alarms(2, ("ASYSTOLE", 3), ("Tubulure bouchée", 1)), ge.waves(3, waves),
                   ge.alarms(3, ("ASYSTOLE", 3)), ge.alarms(4))
    names = ("heart_rate", "HR, from a pulse (/min)", "bp_mean", "temperature", "etco2")
    assert [read[name][0] for name in names] == [None, 77, 93.5, 37.2, 35]
    assert read.wave("ART") == [90] * 100 + [None] * 100 + [90] * 100
    assert (present(read.wave("II")), present(read.wave("CO2"))) == ([1] * 598, [35] * 50)
    assert "wrong checksum" in read.warnings
    assert read.alarms() == [(2, 4, "asystole", "high", "ASYSTOLE"),
                             (2, 3, "monitor_advisory", "low", "Tubulure bouchée")]


def philips_session():
    yield philips.create_event()
    for step in range(16):
        ecg = {0x0967: philips.listed([philips.block(0x101, [8392] * 63 + [0x8000]),
                                       philips.block(0x102, [0x4000 | 7992] * 64)])}
        pleth = {0x096E: philips.block(0x4BB4, [2048] * 32 if step < 2 else range(1000, 1032))}
        if step == 4:
            ecg |= philips.description(250, 14, philips.MILLIVOLTS, -40.96, 40.96, (0, 16384))
        if step == 8:
            pleth |= philips.description(125, 12, 512)
        if step != 10:
            yield philips.result(256 * step, philips.WAVES, {1: ecg, 2: pleth})
        if step % 4 == 0:
            cuff = philips.listed([philips.value(0x4A05, 16, philips.KILOPASCALS)])
            yield philips.result(250 * step, philips.NUMERICS, {
                3: {0x0950: philips.value(0x4182, 61, philips.BEATS, 2 if step else 0x8000)},
                4: {0x094B: cuff, 0x0990: bytes.fromhex("2026010211550000")},
                5: {0x094B: philips.listed([philips.value(0x4A06, 80, philips.MMHG)]),
                    0x0990: bytes.fromhex("2026010209000000")},
                6: {0x0950: philips.value(0xF04E, 45, 512), 0x0927: philips.text("BIS ")},
                7: {0x0950: philips.value(0x4BB8, None, philips.PERCENT)}}, linked=True)
            standing = [philips.alarm(0x4BB8, 62, 0x200, "** SpO₂ 84<90")] if step == 4 else []
            yield philips.result(250 * step, philips.ALARMS,
                                 {8: {0x0902: philips.listed(standing)}})


@pytest.mark.parametrize("framing", [philips.serial, bytes])
def test_philips_by_serial_and_by_udp(capture, framing):
    read = capture("philips", RUBBISH, *map(framing, philips_session()))
    assert read["heart_rate"] == [None, 61, 61, 61]
    names = ("nibp_sys", "nibp_dia", "BIS", "spo2")
    assert [read[name][0] for name in names] == [120.01, None, 45, None]
    assert present(read.wave("I")) == pytest.approx([1] * 63 * 15)
    assert read.wave("II") == pytest.approx([-1] * 640 + [None] * 64 + [-1] * 320)
    block = list(range(1000, 1032))
    assert read.wave("pleth") == [None] * 64 + block * 8 + [None] * 32 + block * 5
    assert read.alarms() == [(1, 2, "spo2_low", "medium", "** SpO₂ 84<90")]


def test_masimo_withholds_what_it_shows_with_the_sensor_off(capture):
    line = b"03/17/16 19:19:%02d SN=0 SPO2=0%d%% BPM=072 PI=01.50 PVI=012 ALARM=%04X EXC=%06X\r\n"
    read = capture("masimo", RUBBISH, *(line % (second, *rest) for second, rest in enumerate(
        [(97, 0, 0x800), (85, 0x12, 0x800), (85, 0, 0x820), (96, 0, 0x800)])))
    assert (read["spo2"], read["PVI (%)"]) == ([97, 85, None, 96], [12, 12, None, 12])
    assert [row[:3] for row in read.alarms()] == [(1, 2, "spo2_low"), (2, 3, "probe_off")]


def test_nellcor_passes_over_headings_and_zeros(capture):
    read = capture("nellcor", RUBBISH, b"\r\n".join([
        b"", b"N-595 VERSION 3.0.0.0 CRC: XXXX SpO2 Limit: 85-100% PR Limit: 40-170BPM",
        b"TIME %SPO2 BPM PA Status", b"12-Nov-05 14:00:05 0 0 0 PS",
        b"12-Nov-05 14:00:07 100 190* 220 PH", b"12-Nov-05 14:00:09 --- --- --- SD", b""]))
    assert read["pulse_rate"] == [None, None, 190, 190, None]
    assert [row[:3] for row in read.alarms()] == [(2, 4, "pulse_rate_high"), (4, 4, "probe_off")]


@pytest.mark.parametrize("device, rate_hz, on, off", [
    ("nonin", 75, oximeters.nonin([50] * 25, 97, 150) * 3,
     oximeters.nonin([50] * 25, 97, 150, status=8) * 3),
    ("nonin", 75, oximeters.nonin([50] * 25, 97, 150, wide=True) * 3,
     oximeters.nonin([50] * 25, 127, 511, status=8, wide=True) * 3),
    ("contec-v7", 60, oximeters.contec_v7(50, 97, 150) * 60,
     oximeters.contec_v7(50, 97, 150, strength=0x80) * 60),
    ("contec-hid", 60,
     oximeters.contec_hid((0xEB, 0, 6, 50, 4)) * 60 + HID_NUMBERS,
     oximeters.contec_hid((0xEB, 0, 4, 64, 96)) * 60 + HID_NUMBERS),
    ("bci", 100, oximeters.bci(50, 97, 150) * 100, oximeters.bci(50, 97, 150, flags=0x10) * 100),
], ids=["nonin-2", "nonin-7", "contec-v7", "contec-hid", "bci"])
def test_a_streaming_oximeter_finds_its_place_and_shows_nothing_with_no_finger(
        capture, device, rate_hz, on, off):
    read = capture(device, RUBBISH, on * 2, RUBBISH[:20], on, off * 3)
    assert present(read.wave("pleth")) == [50] * 3 * rate_hz
    assert (set(read["spo2"]) - {None}, read["pulse_rate"][2]) == ({97}, 150)
    assert read["spo2"][-1] is None
    assert [row[2] for row in read.alarms()] == ["probe_off"]


def test_nonin_format_8_drops_a_held_display(capture):
    read = capture("nonin", bytes([0x81, 22, 97, 0]) * 3, bytes([0x81, 22, 97, 8]))
    assert read["pulse_rate"] == [150, 150, 150, None]


def test_an_unknown_driver_and_a_wrong_baud_rate_are_named(tmp_path):
    path = tmp_path / "capture"
    path.write_bytes(RUBBISH)
    assert_refused(pulseward("analyze", path, "--device", "acme"), "ge-s5", "acme")
    assert_refused(pulseward("analyze", path, "--device", "ge-s5"), "baud rate")
