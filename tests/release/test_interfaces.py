"""The names that a release gave to migrations, routes, the catalog, columns and options stay."""

import math
import re

import pytest

from harness import ROOT, program, wait_until
from harness.api import Api
from harness.users import PASSWORD
from release.installation import WARD, Installation
from release.releases import find_migrations, run

BED = "east-1"


def test_released_migrations_are_unchanged_and_new_ones_follow_them(release):
    old, new = find_migrations(release.source), find_migrations(ROOT)
    assert old and sorted(new)[:len(old)] == sorted(old)
    assert [name for name in old if old[name].read_bytes() != new[name].read_bytes()] == []


def operations(openapi):
    """Each route's query parameters. The names inside a path's braces are no part of a request."""
    def query_names(parameters):
        shared = openapi["components"].get("parameters", {})
        resolved = (shared[each["$ref"].rpartition("/")[2]] if "$ref" in each else each
                    for each in parameters)
        return {each["name"] for each in resolved if each["in"] == "query"}

    return {(method.upper(), re.sub(r"{\w+}", "{}", path)):
            query_names(item.get("parameters", []) + operation.get("parameters", []))
            for path, item in openapi["paths"].items()
            for method, operation in item.items() if method != "parameters"}


@pytest.fixture(scope="module")
def servers(release, cluster, tmp_path_factory):
    """What the released server says of itself, and then the current one in its place."""
    folder = tmp_path_factory.mktemp("interfaces")
    with Installation(release, folder, cluster.create_database()) as site:
        site.enroll(BED)
        descriptions = []
        for build in (release.program, program):
            site.serve(build)
            site.wait_for_beds(BED)
            if not descriptions:
                site.api.post("users", name="viewer", role="viewer", wards=[WARD],
                              password=PASSWORD)
                released_paths = site.api.get("openapi.json")["paths"]
            descriptions.append({"routes": operations(site.api.get("openapi.json")),
                                 "statuses": call_each_route(site, released_paths),
                                 "catalog": site.api.get("catalog")})
            site.stop("server")
    return descriptions


def call_each_route(site, paths):
    """The status of each for a viewer, who may change nothing. A lost route would give 404."""
    bed = site.api.wait_for_bed(BED, lambda bed: bed["patient"], "the unnamed admission")
    admission = bed["patient"]["admission"]
    wait_until(lambda: site.api.request("GET", f"admissions/{admission}").ok, "its record")
    values = {"bed": BED, "admission": admission, "gateway": bed["gateway"],
              "alarm": site.api.wait_for_alarm(BED, "gateway_offline")["id"]}
    statuses = {}
    for path, item in paths.items():
        url = re.sub(r"{(\w+)}", lambda name: str(values.get(name[1], 1)), path)
        for method in item.keys() - {"parameters"}:
            # Each call has a token of its own, since one of the routes signs out.
            token = site.api.post("tokens", user="viewer", label="routes")["token"]
            body = None if method in ("get", "delete") else {}
            answer = Api(site.url, site.ca, token).request(method.upper(), url, json=body,
                                                           allow_redirects=False)
            statuses[method, path] = answer.status_code
    return statuses


def test_every_route_is_still_described_with_its_parameters(servers):
    old, new = (each["routes"] for each in servers)
    assert ("GET", "/api/v1/beds/{}") in old
    assert [route for route in old if route not in new or not old[route] <= new[route]] == []


def test_every_route_still_answers_as_it_did(servers):
    old, new = (each["statuses"] for each in servers)
    assert {200, 403} <= set(old.values())
    assert new == old


@pytest.mark.parametrize("table", ["metrics", "alarms", "reasons"])
def test_the_catalog_keeps_every_name_field_and_unit(servers, table):
    old, new = ({each["name"]: each for each in server["catalog"][table]} for server in servers)
    assert old and old.keys() - new.keys() == set()
    for name, entry in old.items():
        assert entry.keys() <= new[name].keys(), name
        assert entry.get("unit") == new[name].get("unit"), name


@pytest.mark.parametrize("signals", [
    "red,ir", "ir", "pleth", "ecg", "abp", "resp", "ecg,pleth,resp,abp", "red,ir,ecg,height",
    "red,ir,red_2,ir_2", "red,ir,cuff,cuff_status", "pleth@0,pleth@3,pleth@6",
    "chamber,displacement,chamber_status", "light@660,light@730,light@805,light@940",
])
def test_analyze_keeps_its_columns_and_adds_only_at_the_end(release, tmp_path, signals):
    names = signals.split(",")
    recording = tmp_path / "recording.csv"
    recording.write_text("".join(
        [f"time_s,{','.join(f'signal{chr(97 + n)}' for n in range(len(names)))}\n"] +
        [f"{n / 250}{f',{100 + math.sin(n / 30):.3f}' * len(names)}\n" for n in range(500)]))
    roles = [f"--channel=signal{chr(97 + n)}={name.removesuffix('_2')}"
             for n, name in enumerate(names)]
    outputs = [["--output", table] for table in ("vitals", "beats", "alarms", "samples")]
    if signals == "red,ir":
        outputs.append(["--manoeuvre=blood_gas", "--enter=ph=7.36", "--enter=pco2=46",
                        "--enter=haemoglobin=14"])
    for options in outputs:
        old, new = (run(build("pulseward"), "analyze", recording, *roles, *options)
                    .splitlines()[0].split(",") for build in (release.program, program))
        assert len(old) > 1 and new[:len(old)] == old, options


def test_every_command_keeps_its_options(release):
    def words(build, name, *command):
        """The options, and the commands and verbs that follow the program's name."""
        text = run(build(name), *command, "--help")
        listed = re.findall(r"(?m)^  ([a-z]+)  ", text) if not command else []
        verbs = re.findall(rf"(?m)^(?:Usage:| +) {name} \w+ ([a-z]+) ", text)
        return {*re.findall(r"--[a-z][\w-]*", text), *listed, *verbs}

    commands = [word for word in words(release.program, "pulseward") if word.isalpha()]
    assert "analyze" in commands
    for command in (["pulseward-gateway"], ["pulseward"], *(["pulseward", c] for c in commands)):
        old = words(release.program, *command)
        assert old and old - words(program, *command) == set(), command
