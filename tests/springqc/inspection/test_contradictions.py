"""How sheets state their terms, and which statements contradict what was given."""

import pytest

import springqc
from springqc.doubts import Answers
from springqc.inspection.learning import make_form
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Lot, Request
from springqc.records import parts
from springqc.records.superseding import later_revision
from tests.making import file, forces, part_text, recorded, sheet


def drawing(revision="B", characteristics="F1 = { length = 310 }"):
    return springqc.parse_part(f'revision = "{revision}"\n' + part_text(characteristics, "aql = 1.5"))


def judged(above, values=None, forms=(), **answers):
    lot = file(f"{above}\n{sheet(F1=values or forces(8))}")
    options = springqc.ReadOptions(forms=forms)
    return evaluate(Request(drawing(), Lot(50, heat="H-88, H-89"), [lot], options, Answers(answers, "QC")))


def contradictions(above):
    return [x.question.code for x in judged(above).doubts if x.kind == "contradiction"]


@pytest.mark.parametrize(
    ("above", "code"),
    [
        ("Drg. No.,HS-1 Rev C", "other-revision"),
        ("Zeichnung,HS-1,Index,c", "other-revision"),
        ("Part #,HS-1,Rev,03", "other-revision"),
        ("Disegno:,HS-1,Revisione:,C", "other-revision"),
        ("Rev:,C", "other-revision"),
        ("Part no,Rev,Date\nHS-1,C,2026-01-05", "other-revision"),
        ("Form QF-8 Rev B\nDrawing rev:,C", "other-revision"),
        ("N° colata:,77120", "other-heat"),
        ("Heat No. H-77", "other-heat"),
        ("Heat:,H-88 / H-90", "other-heat"),
        ("Werkstoff,X10CrNi18-8", "other-material"),
        ("Material:,EN 10270-1 SH", "other-material"),
        ('"Sampling: IS 2500, AQL 0,65 %"', "other-plan"),
        ("Quantità:,1200 pz", "other-lot-size"),
        ('Lot qty:,"1,200 Nos."', "other-lot-size"),
    ],
)
def test_a_contradiction_is_found_however_it_is_written(above, code):
    assert contradictions(above) == [f"question.{code}"]


@pytest.mark.parametrize(
    "above",
    [
        "Drg. No.,HS-1 Rev B",
        "Form QF-8.6 Rev D",
        "Format No:,QA/F/12\nRev:,D",
        "Rev:,02",
        "Drawing rev:,B\nDate:,2026-01-05\nRev:,D",
        "Heat:,h 89",
        "Heat treatment batch:,4411",
        "Material:,IS 3195 55Si7",
        '"Sampling: Level II, AQL 1.5, Ac 0, Re 1"',
        "AQL major 1.5 / minor 4.0",
        "Quantità:,8",
    ],
)
def test_an_ordinary_statement_is_none(above):
    assert contradictions(above) == []


def test_a_rejection_stands_without_the_question_unless_the_stated_lot_might_pass():
    # A lot of 50 has n 8 and Ac 0. One of 500 has n 50 and Ac 2.
    assert (judged("Heat:,H-77", forces(8, bad=[2])).verdict, judged("Heat:,H-77", forces(8, bad=[2])).doubts) == (
        "reject",
        [],
    )
    assert judged("Lot size:,500", forces(8, bad=[1, 2, 3])).verdict == "reject"
    (doubt,) = judged("Lot size:,500", forces(8, bad=[2])).doubts
    assert judged("Lot size:,500", forces(8, bad=[2]), **{doubt.id: "as-given"}).verdict == "reject"


def test_another_level_is_asked_about_only_where_it_gives_another_plan():
    # At AQL 1.5, both levels give a lot of 50 the sample 8. A lot of 200 has 32 at level II, and 50 at level III.
    lot = file(f"Sampling:,Level III\n{sheet(F1=forces(32))}")
    assert [len(springqc.inspect(drawing(), lot, size).doubts) for size in (50, 200)] == [0, 1]


def test_a_forms_lot_size_gets_one_question():
    form = make_form(drawing(), file(f"Quantità:,50\n{sheet(F1=forces(8))}"), by="QC")
    assert [x.kind for x in judged("Quantità:,500", forms=[form]).doubts] == ["contradiction"]


def test_the_line_that_is_suggested_keeps_the_answer():
    wide = drawing(characteristics="F1 = { length = 310, limits = '13085 ±9000' }")
    lot = file(sheet(F1=forces(8)))
    (doubt,) = springqc.inspect(wide, lot, 50).doubts
    notes = springqc.inspect(wide, lot, 50, answers={doubt.id: "as-written"}, by="QC").notes
    (line,) = (note.arguments["line"] for note in notes if note.code == "drawing.keep-answer")
    kept = f"{wide.text}\n[answers]\n{line}"
    assert springqc.inspect(springqc.parse_part(kept), lot, 50).verdict == "accept"
    assert springqc.inspect(springqc.parse_part(kept.replace("9000", "9500")), lot, 50).verdict == "incomplete"


def test_the_list_of_parts_decides_which_revision_is_the_latest(database):
    def later(revision):
        with database.reading() as connection:
            return later_revision(connection, drawing(revision))

    recorded(database, "L1", drawing=drawing("B"))
    assert [later(x) for x in "ABC"] == ["B", None, None]
    recorded(database, "L2", drawing=drawing("C"))
    assert [later(x) for x in "BC"] == ["C", None]
    for revision in "CB":
        parts.save(database, drawing(revision), "QM", "back to the old seat")
    assert [later(x) for x in "BC"] == [None, "B"]
