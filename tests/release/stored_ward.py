"""A ward's day under a release, which ends with a stop while the database is down.

| Bed    | Patient                                   | At the stop                            |
|--------|-------------------------------------------|----------------------------------------|
| east-1 | Named, with limits, observations, a nurse | No pulse, not acknowledged             |
| east-2 | A named child, with an ECG                | Ventricular tachycardia, latched       |
| east-3 | Unnamed                                   | No pulse, acknowledged                 |
| east-4 | Unnamed, and named during the outage      | Offline and acknowledged in the outage |
| east-5 | One leaves in the outage, and one arrives | A spool with the samples of both       |
| east-6 | Transferred to east-7, then discharged    | A closed record; its gateway revoked   |
"""

import collections
import json
import math
import re
import subprocess

from psycopg2 import sql

from harness import wait_until
from harness.database import query
from harness.users import PASSWORD, sign_in
from release.installation import WARD

# Each of these stands while its gateway is off, so it is there however long the upgrade takes.
STANDING_ALARMS = {"east-1": "pulse_lost", "east-2": "ventricular_tachycardia",
                   "east-3": "pulse_lost", "east-4": "gateway_offline"}
SPOOL_BED = "east-5"
LIVE_BEDS = [*STANDING_ALARMS, SPOOL_BED]
RATE_HZ = 100
FRAMES_A_SECOND = 4
EXPORT_FORMATS = ["csv", "edf", "bdf", "wfdb", "vitals", "alarms"]

Table = collections.namedtuple("Table", "columns rows")


def replayed_sample(number):
    """Red, infrared, and a channel that is only carried and holds the sample's own number."""
    phase = number / RATE_HZ * 72 / 60 % 1
    blood = (1 - math.cos(math.pi * (phase / 0.25 if phase < 0.25 else (1 - phase) / 0.75))) / 2
    return round(5e5 * (1 - 0.01224 * blood)), round(6e5 * (1 - 0.02 * blood)), number


def read_table(database, name, columns):
    """The values are text, so that they compare exactly."""
    values = sql.SQL(", ").join(sql.SQL("{}::text").format(sql.Identifier(c)) for c in columns)
    return Table(columns, query(database, sql.SQL("SELECT {} FROM {}").format(
        values, sql.Identifier(name))))


def read_tables(database):
    """Every table, and the view that the manual offers for trends."""
    return {name: read_table(database, name, columns) for name, columns in query(database, """
        SELECT relname, array_agg(attname::text ORDER BY attnum)
        FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
        WHERE relnamespace = 'public'::regnamespace AND attnum > 0 AND NOT attisdropped
          AND (relkind IN ('r', 'p') AND NOT relispartition OR relname = 'trend_values')
        GROUP BY relname""")}


def change(api, method, bed, action, **body):
    revision = api.get(f"beds/{bed}")["revision"]
    return api.call(method, f"beds/{bed}/{action}", json={"revision": revision, **body})


def acknowledge(api, bed, name):
    api.post(f"alarms/{api.wait_for_alarm(bed, name)['id']}/acknowledge")


def export(api, admission, form):
    answer = api.request("GET", f"admissions/{admission}/export", params={"format": form})
    assert answer.ok, answer.text
    return answer.content


def strings(value):
    if isinstance(value, (dict, list)):
        inner = value.values() if isinstance(value, dict) else value
        return [text for each in inner for text in strings(each)]
    return [value] if isinstance(value, str) else []


class StoredWard:
    """Lives the day, keeps what the release said of it, and can put its files back as they were."""

    def __init__(self, installation, cluster, receiver):
        self.installation = installation
        self.cluster = cluster
        self.receiver = receiver
        self.api = installation.api
        self.open_ward()
        self.chart_patients()
        self.close_a_record()
        self.raise_alarms()
        self.read_record()
        self.work_through_an_outage()
        self.stop()

    def admission(self, bed):
        return self.api.get(f"beds/{bed}")["patient"]["admission"]

    def open_ward(self):
        site = self.installation
        recording = site.folder / "numbered.csv"
        recording.write_text("time_s,red,ir,eeg\n" + "".join(
            f"{n / RATE_HZ},{','.join(map(str, replayed_sample(n)))}\n"
            for n in range(900 * RATE_HZ)))
        options = {"east-2": ["--simulate", "cardiac"], SPOOL_BED: ["--replay", recording]}
        for bed in [*LIVE_BEDS, "east-6"]:
            site.enroll(bed, *options.get(bed, []))
        with site.config.open("a") as config:
            config.write(f"[hl7]\nreceiver = 127.0.0.1:{self.receiver.server_address[1]}\n"
                         "interval_s = 2\n")
        self.receiver.answers = iter(["AE"])  # one message is set aside, and the rest wait
        site.serve(site.release.program)
        site.wait_for_beds(*LIVE_BEDS, "east-6")
        site.start_gateways(site.release.program, "east-4", service="gateway-4")
        site.start_gateways(site.release.program, "east-1", "east-2", "east-3", "east-5", "east-6")

        self.api.post("registry/beds", id="east-7", ward=WARD, label="Side room")
        for role in ("viewer", "nurse", "charge_nurse"):
            self.api.post("users", name=role, role=role, wards=[WARD], password=PASSWORD)
        self.nurse = sign_in(site, "nurse")
        self.viewer_token = self.api.post("tokens", user="viewer", label="wall screen")["token"]
        revoked = self.api.post("tokens", user="viewer", label="lost tablet")
        self.api.call("DELETE", f"tokens/{revoked['id']}")
        self.revoked_token = revoked["token"]

    def chart_patients(self):
        for bed in [*LIVE_BEDS, "east-6"]:
            self.api.wait_for_vitals(bed, "spo2", "pulse_rate")
        nurse = self.nurse
        change(nurse, "PATCH", "east-1", "patient", name="Demo Älfa 李", record_number="MR-1",
               spo2_scale=2, limits={"spo2": {"low": 86}, "pulse_rate": {"low": 45, "high": 135}})
        change(nurse, "POST", "east-1", "observations", temperature=38.4, oxygen="oxygen",
               consciousness="voice", resp_rate=22, bp_sys=104, bp_dia=61)
        change(nurse, "PUT", "east-1", "nurse", nurse="nurse")
        change(nurse, "PATCH", "east-2", "patient", name="Demo Bravo", profile="child",
               high_sensitivity=True, limits={"heart_rate": {"low": 55}, "pulse_rate": {"low": 55}})
        change(nurse, "PATCH", SPOOL_BED, "patient", name="Demo Charlie")
        change(nurse, "PATCH", "east-6", "patient", name="Demo Delta", record_number="MR-4")

    def close_a_record(self):
        self.discharged = self.admission("east-6")
        self.nurse.post("beds/east-1/manoeuvres", name="blood_gas",
                        inputs={"ph": 7.36, "pco2": 46, "haemoglobin": 14})
        change(self.nurse, "POST", "east-6", "observations", temperature=36.9)
        self.installation.wait_for_more_frames("east-6", 3 * FRAMES_A_SECOND)
        self.api.simulate("east-6", "probe_off")
        acknowledge(self.nurse, "east-6", "probe_off")
        change(self.nurse, "POST", "east-6", "transfer", to="east-7")
        change(self.nurse, "POST", "east-7", "discharge")
        wait_until(lambda: self.api.get("beds/east-1/manoeuvres/results")["results"], "a result")

    def raise_alarms(self):
        self.api.simulate("east-1", "pulse_lost")
        self.api.simulate("east-2", "ventricular_tachycardia")
        self.api.simulate("east-3", "pulse_lost")
        self.api.wait_for_alarm("east-2", "ventricular_tachycardia")
        self.api.simulate("east-2", "recover")
        wait_until(lambda: not self.api.alarms("east-2")["ventricular_tachycardia"]["active"],
                   "the alarm to latch")
        self.api.wait_for_alarm("east-1", "pulse_lost")

    def read_record(self):
        """Once the closed record is whole and its minutes are summed up, nothing may change it."""
        site = self.installation
        wait_until(lambda: site.query("""
            SELECT 1 FROM admissions WHERE id = %s
              AND EXISTS (SELECT FROM waveforms
                          WHERE stream_id = %s AND started_at > discharged_at - interval '1 s'
                            AND admission_id IS DISTINCT FROM admissions.id)
              AND EXISTS (SELECT FROM trend_minutes WHERE admission_id = admissions.id)
              AND NOT EXISTS (SELECT FROM open_minutes WHERE admission_id = admissions.id)""",
                                      self.discharged, site.first_stream("east-6")),
                   "the closed record to be summed up", patience_s=150)
        self.api.post("registry/gateways/gw-east-6/revoke")
        self.api.wait_for_bed("east-6", lambda bed: bed["gateway"] is None, "the revocation")

        record = f"admissions/{self.discharged}"
        stay = self.api.get(record)
        span = f"from_ms={stay['admitted_ms']}&to_ms={stay['discharged_ms']}"
        last_minute = f"from_ms={stay['discharged_ms'] - 60000}&to_ms={stay['discharged_ms']}"
        paths = [record, f"{record}/alarms", f"{record}/events", f"{record}/report",
                 f"{record}/trends?{span}", f"{record}/waves?raw=1&{last_minute}",
                 f"/fhir/Patient/{self.discharged}", f"/fhir/Observation?patient={self.discharged}",
                 "admissions?search=MR-1", "beds/east-1/log", "beds/east-1/manoeuvres/results",
                 "users", "tokens", "registry", "audit?user=nurse"]
        self.answers = {path: self.api.get(path) for path in paths}
        for path, answer in self.answers.items():
            if "/waves" in path:
                del answer["figures"]  # they are not stored, but measured again at each request
        self.certificates = [each for each in self.api.get("certificates")["certificates"]
                             if each["name"] != "gw-east-6"]
        self.exports = {form: export(self.api, self.discharged, form) for form in EXPORT_FORMATS}

    def work_through_an_outage(self):
        site = self.installation
        acknowledge(self.nurse, "east-3", "pulse_lost")
        wait_until(lambda: site.query("SELECT 1 FROM alarms WHERE bed_id = 'east-3' "
                                      "AND acknowledged_by = 'nurse'"), "the acknowledgement")
        self.cluster.stop()
        site.wait_for_more_frames("east-4", FRAMES_A_SECOND)
        site.stop("gateway-4")
        change(self.nurse, "PATCH", "east-4", "patient", name="Demo Echo", record_number="MR-5",
               limits={"spo2": {"low": 93}})
        change(self.nurse, "POST", "east-4", "observations", temperature=35.8)

        self.left = self.admission(SPOOL_BED)
        site.wait_for_more_frames(SPOOL_BED, 3 * FRAMES_A_SECOND)
        change(self.nurse, "POST", SPOOL_BED, "discharge")
        self.nurse.post(f"beds/{SPOOL_BED}/admit", name="Demo Foxtrot")
        self.arrived = self.admission(SPOOL_BED)
        acknowledge(self.nurse, "east-4", "gateway_offline")
        site.wait_for_more_frames(SPOOL_BED, 2 * FRAMES_A_SECOND)

    def stop(self):
        site = self.installation
        self.beds = self.api.beds()
        self.alarms = [self.api.alarms(bed)[name] for bed, name in STANDING_ALARMS.items()]
        site.stop("server")
        site.wait_for_more_frames(SPOOL_BED, 2 * FRAMES_A_SECOND)  # which no server has seen
        site.stop("gateways")
        self.last_frames = {bed: site.spooled_frames(bed)[-1] for bed in LIVE_BEDS}

        self.cluster.start()
        self.tables = read_tables(site.database)
        self.stored_frames = {bed: site.stored_frames(bed) for bed in LIVE_BEDS}
        self.stored_messages = [text for text, in site.query(
            "SELECT message FROM hl7_outbox WHERE refusal IS NULL")]
        [(self.refused_message,)] = site.query(
            "SELECT message FROM hl7_outbox WHERE refusal IS NOT NULL")
        self.cluster.stop()
        self.journalled_messages = self.read_journalled_messages()
        self.settings = {path: path.read_bytes() for path in site.folder.rglob("*")
                         if path.suffix in (".conf", ".crt", ".key", ".crl", ".token")}
        for folder in (site.folder, self.cluster.data):
            subprocess.run(["cp", "--archive", folder, f"{folder}.stored"], check=True)

    def read_journalled_messages(self):
        """The last line of the locker for a key stands, and an empty value removes the key."""
        text = (self.installation.folder / "state" / "locker").read_text()
        writes = dict(re.findall(r"(?m)^\w{8}\t(write \d+)\t(.*)$", text))
        values = strings([json.loads(value) for value in writes.values() if value])
        return [value for value in values if value.startswith("MSH|")]

    def restore(self):
        """Nothing runs afterwards but the broker."""
        self.installation.kill("server", "gateways")
        if (self.cluster.data / "postmaster.pid").exists():
            self.cluster.stop("immediate")
        for folder in (self.installation.folder, self.cluster.data):
            subprocess.run(["rm", "-r", folder], check=True)
            subprocess.run(["cp", "--archive", f"{folder}.stored", folder], check=True)
