"""A client of the HTTP API that trusts the installation's authority and nothing else."""

import requests

from harness import wait_until


class Api:
    def __init__(self, url, ca, token=None):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.verify = str(ca)
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, path, **options):
        """A path with no leading slash is under /api/v1."""
        path = path if path.startswith("/") else f"/api/v1/{path}"
        return self.session.request(method, self.url + path, timeout=60, **options)

    def call(self, method, path, **options):
        """The JSON of an answer that must be a success."""
        answer = self.request(method, path, **options)
        assert answer.ok, f"{method} {path}: {answer.status_code} {answer.text}"
        return answer.json() if answer.content else None

    def get(self, path, **parameters):
        return self.call("GET", path, params=parameters)

    def post(self, path, **body):
        return self.call("POST", path, json=body)

    def try_change(self, method, bed, route, /, **fields):
        """Sends an edit at the bed's present revision, and returns the answer whatever it is."""
        body = {"revision": self.get(f"beds/{bed}")["revision"], **fields}
        return self.request(method, f"beds/{bed}/{route}", json=body)

    def change(self, method, bed, route, /, **fields):
        answer = self.try_change(method, bed, route, **fields)
        assert answer.ok, answer.text
        return answer.json()

    def is_up(self):
        try:
            return self.request("GET", "/healthz").ok
        except requests.ConnectionError:
            return False

    def beds(self):
        return self.get("beds")["beds"]

    def vitals(self, bed):
        return self.get(f"beds/{bed}")["vitals"]

    def alarms(self, bed):
        """The bed's current alarms, by name."""
        return {each["alarm"]: each for each in self.get("alarms")["alarms"] if each["bed"] == bed}

    def simulate(self, bed, event):
        self.post(f"beds/{bed}/simulate", event=event)

    def wait_for_alarm(self, bed, name):
        return wait_until(lambda: self.alarms(bed).get(name), f"{name} at {bed}")

    def wait_for_no_alarm(self, bed, name):
        wait_until(lambda: name not in self.alarms(bed), f"the end of {name} at {bed}")

    def wait_for_quiet(self, bed):
        wait_until(lambda: not self.alarms(bed), f"the end of every alarm at {bed}")

    def wait_for_bed(self, bed, matches, what):
        """Returns the reading that matched: a busy machine may leave the next one stale."""
        def read():
            reading = self.get(f"beds/{bed}")
            return matches(reading) and reading

        return wait_until(read, f"{what} at {bed}")

    def wait_for_vitals(self, bed, *metrics):
        """All the vitals of a moment when these were shown."""
        return self.wait_for_bed(bed, lambda reading: all(map(reading["vitals"].get, metrics)),
                                 " and ".join(metrics))["vitals"]

    def wait_for_vital(self, bed, metric):
        return self.wait_for_vitals(bed, metric)[metric]
