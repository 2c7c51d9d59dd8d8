"""The edges of tests that belong to no spring. features/laboratory.feature has the rules."""

import io
import json
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

import springqc
from springqc.inspection.lab_tests import are_borne_out
from springqc.measurements.provenance import today
from tests.making import file
from tests.springqc.laboratory import PART, SIGNED, Works, drawing

ALMEN = 'almen = { min = 0.4, max = 0.6, per = "lot" }'
DEPTH = 'depth = { max = 0.3, unit = "mm", per = "heat" }'
FATIGUE = 'fatigue = { min = 2000000, unit = "cycles", per = "type", valid_months = 12 }'
GOOD = "id,L0\n1,370.1\n2,369.4\n3,371.2\n"


@pytest.fixture
def works(cli):
    return Works(cli)


def answering(run, answer):
    [doubt] = [doubt for doubt in run.json["doubts"] if answer in doubt["answers"]]
    return "--answer", f"{doubt['id']}={answer}", "--by", "QM"


def test_a_result_that_cannot_be_taken_changes_nothing(works, cli):
    works.draw(ALMEN)
    said = ("--report", "R", "--on", "2025-01-10")
    refused = {
        "is measured on each spring": cli("result", PART, "L0", 370, "--lot", 1, *said),
        "give --lot, and no --heat": works.enter(0.5, "--heat", "H-88"),
        "looks like a slip": works.enter(0.046, "--lot", 1),
        "does not show that almen": works.enter("<0.5", "--lot", 1),
        "is not a number in": works.enter("0.5 kN", "--lot", 1),
        "no test was made on": works.enter(0.5, "--lot", 1, on="2999-01-01"),
    }
    assert {words: (run.code, words in run.err) for words, run in refused.items()} == dict.fromkeys(refused, (2, True))
    assert works.results() == []
    assert works.enter(0.046, "--lot", 1, "--confirm", "--json").json["result"]["status"] == "fail"


@pytest.mark.parametrize(
    "sheet",
    [
        "id,L0,almen\n1,370.1,{}\n2,369.4,\n3,371.2,\n",
        "id,L0,Almen arc height (mm)\n1,370.1,0.5\n2,369.4,0.5\n3,371.2,{}\n",
        "id,1,2,3\nL0,370.1,369.4,371.2\nalmen,{},,\n",
        "id,characteristic,value\n1,L0,370.1\n2,L0,369.4\n3,L0,371.2\n1,almen,{}\n",
        "Almen: {}\n" + GOOD,
        GOOD + "\nAlmen intensity,{}\n",
        GOOD + "\nAlmen arc {} mm\n",
    ],
)
def test_a_value_in_a_sheet_is_asked_about_if_it_fails(sheet):
    def asked(value):
        part = springqc.parse_part(drawing(ALMEN))
        result = springqc.inspect(part, [file(sheet.format(value))], 10, results={"almen": 0.5})
        return [doubt.kind for doubt in result.open_doubts].count("result")

    assert (asked(0.35), asked(0.45)) == (1, 0)


def test_a_failing_value_of_a_sheet_becomes_a_result_that_stays_voided(works):
    works.draw(ALMEN)
    answer = answering(works.inspect(1, above="Almen: 0.35\n"), "result")
    assert works.check("--lot", 1, "--record", *answer).code == 1
    works.void(1)
    assert works.check("--lot", 1, "--record", "--result", "almen=0.53").code == 0
    assert [(x["value"], bool(x["voided"])) for x in works.results()] == [(0.53, False), (0.35, True)]


def test_the_same_readings_again_bring_a_result_or_a_heat(works):
    works.draw(f"{ALMEN}\n{DEPTH}")
    works.cli("result", PART, "depth", 0.1, "--heat", "H-88", "--report", "R", "--on", "2025-01-10")
    again = ("--lot", 1, "--record", "--result", "almen=0.5")
    assert [works.inspect(1).code, works.check(*again).code, works.check(*again, "--heat", "H-88").code] == [3, 3, 0]
    assert (works.check(*again).code, len(works.results())) == (0, 2)
    assert (works.check("--lot", 1, "--record", "--result", "almen=0.3").code, works.state(1)) == (1, "held")


def test_a_result_that_comes_with_a_lot_passes_no_other_but_fails_them(works):
    works.draw(DEPTH)
    heat = ("--heat", "H-88")
    assert [works.inspect(1, *heat, "--result", "depth=0.1").code, works.inspect(2, *heat).code] == [0, 3]
    assert works.inspect(3, *heat, "--result", "depth=0.5").code == 1
    assert [works.state(lot) for lot in (1, 2)] == ["held", "rejected"]
    # A check that records nothing still sees it.
    assert works.check(*heat, "--result", "depth=0.1").code == 1
    assert works.inspect(4, "--heat", "H-1, H-2", "--result", "depth=0.1").code == 2


def test_leaving_the_heat_out_escapes_no_failure(works, cli):
    works.draw(DEPTH).enter(0.5, "--heat", "H-88")
    assert works.inspect(1, "--result", "depth=0.1", above="Heat No: H-88\n").code == 3
    assert cli("amend", PART, 1, "--heat", "H-88", *SIGNED, "--json").json["state"] == "rejected"


def test_the_limits_of_a_test_are_checked_like_any_other(works):
    works.draw('hardness = { min = 3800, max = 4400, per = "lot" }')
    assert [doubt["kind"] for doubt in works.inspect(1).json["doubts"]] == ["drawing"]


def test_a_result_is_one_suppliers(works):
    works.draw(ALMEN).enter(0.5, "--lot", 1)
    assert [works.inspect(1, "--supplier", name).code for name in ("Acme", "Bolt")] == [0, 3]
    assert works.enter(0.5, "--lot", 1).code == 2
    works.enter(0.3, "--lot", 1, "--supplier", "Bolt")
    assert [works.state(1, "--supplier", name) for name in ("Acme", "Bolt")] == ["accepted", "rejected"]


def test_a_failure_outlives_the_void_of_its_inspection(works, cli):
    works.draw(ALMEN).inspect("A-1", "--result", "almen=0.3")
    cli("void", PART, "A-1", *SIGNED)
    assert works.inspect("A-1", "--result", "almen=0.5").code == 1


def test_no_result_accepts_a_reworked_lot_on_its_old_readings(works, cli):
    works.draw(ALMEN).inspect(1, "--result", "almen=0.3")
    cli("dispose", PART, 1, "rework", *SIGNED)
    works.void(1)
    works.enter(0.5, "--lot", 1)
    assert works.state(1) == "rejected"
    assert works.inspect(1, "--reexamined-by", "QM").code == 0


def test_a_lot_is_neither_sorted_nor_conceded_without_its_result(works, cli):
    works.draw(ALMEN)
    Path("lot.csv").write_text(GOOD.replace("371.2", "377.2"))
    assert works.check("--lot", 1, "--record").code == 1
    sorting = ("dispose", PART, 1, "sort", works.sheet(10), *SIGNED)
    assert [cli(*sorting).code, cli("dispose", PART, 1, "concession", "--reference", "C", *SIGNED).code] == [2, 2]
    works.enter(0.5, "--lot", 1)
    assert (works.state(1), cli(*sorting).code, works.state(1)) == ("rejected", 0, "accepted")


def test_the_inspectors_word_alone_keeps_no_result_valid(works, cli, database):
    works.draw(FATIGUE).enter(2400000, on="2023-01-10")
    back_dated = ("--record", "--inspected-on", "2023-06-01")
    for lot, answer, code in ((1, "later", 3), (2, "that-day", 0)):
        asked = works.inspect(lot, *back_dated)
        assert (asked.code, works.check("--lot", lot, *back_dated, *answering(asked, answer)).code) == (3, code)
    assert works.state(1) == "open"
    # A correction is no new inspection, so the result has not expired for it.
    assert cli("correct", PART, 2, 1, "L0", 370, *SIGNED).code == 0
    assert works.state(2) == "accepted"
    works.enter(900000)
    assert [works.state(lot) for lot in (1, 2)] == ["rejected", "held"]


def test_a_certificate_follows_its_result_and_is_judged_again_from_its_file(works):
    works.draw(DEPTH)
    Path("company.toml").write_text('name = "Example Spring Works"\n')
    with springqc.Records() as records:

        def enter(value):
            return records.add_result(PART, "depth", value, heat="H-88", report="R", on=date(2025, 1, 10), by="QC")

        def standing():
            return records.lot(PART, "1").deliveries[0].standing

        first = enter(0.1).result.id
        works.inspect(1, "--heat", "H-88")
        records.certify(PART, "1", "c.pdf", approver="QM")
        assert (enter(0.1).new, enter(0.2).lots, standing()) == (False, [], "stands")
        failing = enter(0.5).result.id
        assert standing() == "on hold"
        records.void_result(failing, reason="another heat's", by="QM")
        assert standing() == "stands"
        records.void_result(first, reason="a slip", by="QM")
        assert standing() == "outdated"

    stated = json.loads(PdfReader(io.BytesIO(Path("c.pdf").read_bytes())).attachments["result.json"][0])
    assert are_borne_out(springqc.Inspection.model_validate(stated))
    assert not are_borne_out(springqc.Inspection.model_validate(stated | {"heat": "H-88, H-89"}))
    stated["tests"][0]["results"][0]["value"] = 0.5
    assert not are_borne_out(springqc.Inspection.model_validate(stated))


def test_a_test_has_no_plan_and_no_column(works, cli):
    works.draw('almen = { min = 0.4, max = 0.6, per = "lot", class = "critical" }')
    assert "almen" not in cli("template", "part.toml", "--lot-size", 10).out
    result = works.inspect(1, "--result", "almen=0.5").json
    assert (result["verdict"], list(result["classes"]), result["alone"]) == ("accept", ["major"], {})


def test_a_heat_that_only_the_sheet_names_is_not_passed_by_another_result(works, cli):
    works.draw(DEPTH)
    works.enter(0.9, "--heat", "H-88")
    Path("p.toml").write_text(drawing(DEPTH))
    Path("named.csv").write_text("Heat No: H-88\n" + GOOD)
    check = ("check", "p.toml", "named.csv", "--lot-size", 50, "--result", "depth=0.1")
    run = cli(*check)
    assert (run.code, "--heat" in run.out) == (3, True)
    assert cli(*check, "--heat", "H-88").code == 1


def test_parts_are_added_all_or_none(works, cli):
    works.draw(ALMEN)
    Path("new.toml").write_text(drawing(ALMEN).replace(PART, "HS-2"))
    Path("revised.toml").write_text(drawing(DEPTH))
    assert cli("part", "add", "new.toml", "revised.toml", *SIGNED).code == 2
    Path("revised.toml").write_text('revision = "B"\n' + drawing(DEPTH))
    assert cli("part", "add", "new.toml", "revised.toml").code == 2
    added = cli("part", "add", "new.toml", "revised.toml", *SIGNED, "--json").json
    again = cli("part", "add", "new.toml", "--json").json
    assert [(x["added"], x["revised"], x["unchanged"]) for x in (added, again)] == [(1, 1, 0), (0, 0, 1)]


@pytest.mark.parametrize("how", ["amended", "voided"])
def test_a_concession_lapses_once_no_result_stands_against_the_lot(works, cli, how):
    Path("company.toml").write_text('name = "Works"')
    works.draw(DEPTH)
    works.enter(0.9, "--heat", "H1")
    works.inspect("1", "--heat", "H1")
    assert cli("dispose", PART, 1, "concession", "--reference", "CN-77", *SIGNED).code == 0
    if how == "amended":
        works.enter(0.1, "--heat", "H2")
        assert cli("amend", PART, 1, "--heat", "H2", *SIGNED).code == 0
    else:
        works.enter(0.1, "--heat", "H1")
        works.void(1)
    assert works.state(1) == "accepted"
    assert cli("certify", PART, 1, "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert cli("verify", "c.pdf").code == 0

    works.enter(0.8, "--heat", "H2" if how == "amended" else "H1")
    assert works.state(1) == "held"
    assert cli("dispose", PART, 1, "concession", "--reference", "CN-78", *SIGNED).code == 0
    assert works.state(1) == "conceded"


@pytest.mark.parametrize(("answer", "state"), [("that-day", "accepted"), ("later", "open")])
def test_a_stated_day_is_asked_about_when_an_expired_result_comes_later(works, cli, answer, state):
    works.draw(FATIGUE)
    dated = ("--lot", "1", "--record", "--inspected-on", "2024-06-01")
    works.sheet()
    works.check(*dated)
    works.enter(2500000, on="2024-01-10")
    assert works.state(1) == "open"
    assert works.check("--lot", "1", "--record").code == 3
    run = works.check(*dated, *answering(cli("report", PART, 1, "--json"), answer))
    assert (works.state(1), [doubt["answer"] for doubt in run.json["doubts"]]) == (state, [answer])


def test_a_stated_day_is_asked_about_when_a_correction_ends_the_rejection(works, cli):
    works.draw(FATIGUE)
    Path("lot.csv").write_text(GOOD.replace("371.2", "377.2"))
    assert works.check("--lot", "1", "--record", "--inspected-on", "2024-06-01").code == 1
    works.enter(2500000, on="2024-01-10")
    assert cli("correct", PART, 1, 3, "L0", 371.2, *SIGNED).code == 0
    assert works.state(1) == "open"
    [doubt] = cli("report", PART, 1, "--json").json["doubts"]
    assert "that-day" in doubt["answers"]


def test_a_stated_day_is_not_asked_about_when_the_later_result_is_still_valid(works):
    works.draw(FATIGUE)
    works.inspect("1", "--inspected-on", "2024-06-01")
    works.enter(2500000, on=today().isoformat())
    assert works.state(1) == "accepted"


def test_a_watched_lot_takes_its_heats_and_its_day_and_waits_for_their_results(works, cli):
    works.draw(DEPTH)
    works.enter(0.1, "--heat", "H1")
    Path("exports").mkdir()
    Path("exports/lot.csv").write_text(GOOD)
    lot = ("--lot-size", 10, "--lot", "1", "--heat", "H1", "--heat", "H2", "--inspected-on", "2025-02-03")
    run = cli("watch", "part.toml", "exports", *lot, "--existing", "--record", "--json")
    assert (run.code, run.json["inspected_on"]) == (3, "2025-02-03")
    works.enter(0.2, "--heat", "H2")
    assert works.state(1) == "accepted"


def test_the_rig_takes_a_result_and_tells_of_a_failed_heat_before_the_first_spring(works, cli, monkeypatch):
    works.draw(DEPTH)
    works.enter(0.9, "--heat", "H1")

    def measured(heat, keys, *options):
        Path("keys").write_text(keys)
        rig = ("--port", "loop://", "--device", "mark10", "--out", f"{heat}.csv", "--record")
        with Path("keys").open() as stdin:
            monkeypatch.setattr("sys.stdin", stdin)
            return cli("measure", "part.toml", *rig, "--lot-size", 10, "--lot", heat, "--heat", heat, *options)

    assert "depth of heat H1 has failed" in measured("H1", "q\n").err.split("Spring 1")[0]
    assert (measured("H2", "", "--result", "depht=0.1").code, Path("H2.csv").exists()) == (2, False)
    assert measured("H2", "370.1\n369.4\n371.2\n", "--result", "depth=0.1").code == 0
