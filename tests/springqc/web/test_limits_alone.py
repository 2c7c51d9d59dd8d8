"""A progressive spring with limits alone, through every command and route that takes a part."""

import re
from collections import deque
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from springqc import ReadOptions, parse_part
from springqc.rig.simulator import Simulator
from springqc.rig.wiring import Rig, Wiring
from springqc.web import api, api_forms, api_heats, api_lots
from springqc.web.app import PAGES
from tests.making import curve_text, pdf_pages, sheet
from tests.springqc.web.test_routes import client
from tests.wire import Wire, springqc, until

PART = """part = "CN-12"
[characteristics]
L0 = { limits = "50 ±1" }
F1 = { length = 35, limits = "120 ±12" }
F2 = { deflection = 35, limits = "480 ±48" }
L3 = { force = 300, limits = "22.4 ±1.5" }
R = { band = [172.5, 352.5], limits = "18 ±2" }
[sampling]
plan = { n = 2, ac = 0 }
"""
#: Words that only dimensions, a material or nominal values would bring.
INVENTED = re.compile(r"\b(Material|Nominal values|Fn|Fc|None|nan)\b")


def force_at(deflection):
    """8 N/mm for the first 15 mm, and then 1 N/mm more for each mm. From 20 to 30 mm the mean is 18 N/mm."""
    return 8 * np.maximum(deflection, 0) + 0.5 * np.maximum(deflection - 15, 0) ** 2


@pytest.fixture
def files(cli):
    Path("company.toml").write_text('name = "Example Springs"')
    Path("part.toml").write_text(PART, encoding="utf-8")
    Path("lot.csv").write_text(sheet(L0=[50.2, 49.7], F1=[121, 118], F2=[476, 489], L3=[22.5, 22.1], R=[18.2, 18.9]))
    Path("curves").mkdir()
    length = np.linspace(53, 13, 400)
    for spring, free_length in enumerate((49.8, 50.2), 1):
        force = force_at(free_length - length) + np.random.default_rng(spring).normal(0, 0.2, len(length))
        Path(f"curves/{spring}.csv").write_text(curve_text(length, force, "Length (mm),Force (N)"))


def test_every_command(cli, files):
    for command in (
        "limits part.toml --explain --pdf limits.pdf",
        "watch part.toml curves --lot-size 20 --lot 0 --existing",
        "template part.toml --lot-size 20 --out empty.xlsx",
        "curve curves/1.csv --part part.toml",
        "form part.toml lot.csv",
        "check part.toml lot.csv --lot-size 20 --lot 1 --record",
        "check part.toml curves/1.csv curves/2.csv --lot-size 20 --lot 2 --record --pdf report.pdf",
        "lot CN-12 2",
        "history CN-12",
        "report CN-12 2",
        "trend CN-12",
        "label CN-12 2 --pdf label.pdf",
        "export CN-12 2 --out lot.xlsx",
        "export CN-12 2 --out lot.dfq",
        "correct CN-12 1 1 F1 122 --reason slip --by QM",
        "certify CN-12 2 --pdf certificate.pdf --approver QM",
        "verify certificate.pdf",
        "backup records.zip",
    ):
        run = cli(*command.split())
        assert (run.code, INVENTED.findall(run.out)) == (0, []), (command, run.err)
    for path in Path().glob("*.pdf"):
        assert INVENTED.findall(" ".join(pdf_pages(path))) == [], path
    for command in ("calc part.toml", "simulate --device mark10 --part part.toml"):
        run = cli(*command.split())
        assert (run.code, "needs the spring's dimensions" in run.err) == (2, True), command
    result = cli("report", "CN-12", 2, "--json").json
    assert [result[key] for key in ("material", "spring", "nominal", "doubts")] == [None, None, None, []]
    means = {name: x["mean"] for name, x in result["characteristics"].items()}
    assert means == approx({"L0": 50, "F1": 120, "F2": 480, "L3": 22.41, "R": 18}, rel=0.003)


def test_measure(files):
    # Each spring's L0 and L3 are typed, and so is its R, since this gauge draws no curve.
    with Wire(b"?C\r", [b"121 N\r\n", b"476 N\r\n", b"118 N\r\n", b"489 N\r\n"]) as wire:
        options = ("--port", wire.port, "--device", "mark10", "--lot-size", 20, "--out", "rig.csv")
        with springqc("measure", "part.toml", *options) as measuring:
            out, err = measuring.communicate("50.2\n\n\n22.5\n18.2\n49.7\n\n\n22.1\n18.9\n", 60)
    assert (measuring.returncode, INVENTED.findall(out + err)) == (0, []), err


def test_every_route(serve, files):
    session = client(serve())
    drawing = {"part": ("part.toml", PART.encode())}
    lot = {"file": ("lot.csv", Path("lot.csv").read_bytes())}
    assert session.post("/api/check", files=drawing | lot, data={"lot_size": 20}).json()["verdict"] == "accept"
    assert session.post("/api/lots", files=drawing | lot, data={"lot_size": 20, "lot": "1"}).status_code == 200
    assert session.post("/api/lots/1/certificates", data={"approver": "QM"}).status_code == 200
    begun = session.post("/inspect", data={"part": "CN-12", "lot": "2", "lot_size": 20, "by": "QC", "way": "type"})
    assert session.get(begun.headers["location"] + "/status").status_code == 200
    query = {"number": "CN-12", "part": "CN-12", "part_number": "CN-12", "lot": "1", "lot_size": 20}
    statuses = {}
    for module in (api, api_lots, api_heats, api_forms, *PAGES):
        for route in (route for route in module.router.routes if "GET" in route.methods):
            path = route.path.format(id=1, number=1, position=0, kind="csv", tab="results", step="hold")
            statuses[path] = session.get(path, params=query, follow_redirects=True).status_code
    assert [path for path, status in statuses.items() if status >= 500] == []
    for path in ("/parts/1", "/parts/1/limits.pdf", "/parts/trend", "/lots/1", "/work/1", "/inspect/template.csv"):
        assert statuses[path] == 200, path
    page = session.get("/parts/1").text
    assert ("limits alone" in page, "calculation.pdf" in page, INVENTED.findall(page)) == (True, False, [])


def test_the_rig_takes_bent_strokes(tmp_path):
    waiting = deque()
    with Simulator("generic", lambda _: waiting.popleft() if waiting else None, tcp=0, rate=4000) as simulator:
        rig = Rig(Wiring(simulator.port, "generic", ["N"]), capture="stroke", options=ReadOptions(start_length=53))
        with closing(rig.station(parse_part(PART), 20, tmp_path / "lot.csv")) as station:
            for spring in (1, 2):
                travel = np.tile(np.r_[np.linspace(0, 39, 60), np.linspace(39, 0, 60)], 4)
                waiting.extend(zip(force_at(travel - 2.8 - spring / 10), travel, strict=True))
                until(lambda spring=spring: not station.step or station.step.spring > spring, station.tick)
            result = station.procedure.result
    said = " ".join(remark.text for remark in station.messages)
    assert "a length of 35 mm, a deflection of 35 mm, a force of 528 N" in said
    assert (result.verdict, result.doubts, "Unload" in said) == ("accept", [], False)


def test_the_rig_warns_beyond_the_test_points_and_takes_a_rate_between_two_lengths(tmp_path):
    text = PART.split("L0")[0] + 'F1 = { length = 35, limits = "120 ±12" }\nF2 = { length = 15, limits = "480 ±48" }\n'
    text += 'R = { lengths = [35, 15], limits = "18 ±2" }\n[sampling]\nplan = { n = 1, ac = 0 }'
    with (
        Wire(b"?C\r", [b"1200 N\r\n", b"120 N\r\n", b"500 N\r\n"]) as wire,
        closing(Rig(Wiring(wire.port, "mark10")).station(parse_part(text), 20, tmp_path / "lot.csv")) as station,
    ):
        station.take()
        assert "should give about 120 N" in station.prompt()
        warning = "1200 N is well above the highest force that the drawing names (528 N)"
        assert any(warning in remark.text for remark in station.messages)
        station.take()
        station.take()
        result = station.procedure.result
    assert (result.verdict, result.characteristics["R"].mean) == ("accept", 19)
