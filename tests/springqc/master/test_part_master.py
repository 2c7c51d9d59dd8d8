"""Parts from a sheet, through the library and the command."""

import io
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from springqc import Records, examples, parse_part
from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File
from springqc.library import part_master
from springqc.master.tables import MasterOptions
from springqc.records.database import Database
from springqc.tolerances import limits

HEAD = "part;revision;aql;L0;F1 length;F1\n"
GOOD = "CS-1;A;1.5;60 ±1;40;51 ±4\n"
IN_KGF = """part = "K"
revision = "A"
units.force = "kgf"
sampling.aql = { major = 1.0, minor = 4.0 }
[characteristics]
F1 = { length = 40, limits = "5 ±1" }
L0 = { min = 59, max = 61, class = "minor" }
"""
ODD = r"""part = "0012"
revision = 2
description = "=1+1\n \"two\" lines"
drawing = "'-7"
customer_part = "toml: 1"
form = "form.toml"
form_copy = { name = "Ours", texts = ["a; b", "c"] }
columns = { F1 = "Load, at 40" }
units.length = "in"
sampling = { aql = 1.0, plan = { n = 20, ac = 1 } }
[characteristics]
"end coil (left)" = { attribute = true, conforming = ["a;b", "ok"], description = { de = "Ende", en = "End" } }
F1 = { length = 1.250, limits = "10-12", variables = { n = 10, k = 1.72 } }
L0 = { nominal = 2.50, limits = "+0,05/-0,02", uncertainty = "1%" }
de = { max = 1.500, unit = "mm", groups = { low = 1, high = 1.500 } }
part = { limits = "max 2", unit = "mm", attribute = false }
"""


@pytest.fixture
def records(cli):
    with Records(create=True) as opened:
        yield opened


def add(records, text, name="m.csv", **options):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return records.add_parts(name, by="QM", **options)


def proposed(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return part_master.propose(None, [File("m", data)], MasterOptions(**options))


def bounds(part):
    return {name: (x.lower, x.upper) for name, x in limits(part).characteristics.items()}


def first_of(text, **options):
    proposal = proposed(text, **options)
    proposal.result()
    return parse_part(proposal.items[0].text)


def faults(proposal):
    with pytest.raises(InputError) as raised:
        proposal.result()
    return [(fault.code, *fault.place.rows) for fault in raised.value.faults if fault.place]


def workbook(change):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Parts")
        for row, line in enumerate((HEAD, GOOD, GOOD.replace("CS-1", "CS-2"))):
            sheet.write_row(row, 0, line.strip().split(";"))
        change(book, sheet)
    return data.getvalue()


@pytest.mark.parametrize("name", ["back.csv", "back.xlsx"])
def test_every_part_comes_back_from_its_export(records, name):
    texts = [examples.read(f"{x}.toml").data.decode() for x in ("hot", "cold", "railway")]
    manual = "".join(
        Path(__file__).parents[3].joinpath("docs", x).read_text("utf-8") for x in ("part-file.md", "tests.md")
    )
    whole = [x for x in re.findall(r"(?s)```toml\n(.*?)```", manual) if "\npart = " in x]
    texts += [re.sub(r'\npart = ".*"', f'\npart = "M{i}"', text) for i, text in enumerate(whole)]
    parts = [parse_part(text) for text in (*texts, IN_KGF, ODD, IN_KGF.replace('"K"', '"2026-10-12"'))]
    records.add_parts(parts, by="QM")
    records.export_parts(name)
    assert records.add_parts(name, by="QM").unchanged == len(parts) > 8
    with Records("other.db", create=True) as other:
        other.add_parts(name, by="QM")
        for part in parts:
            back = other.part(part.part)
            assert (repr(back.model_dump()), back.subject) == (repr(part.model_dump()), part.subject)


def test_exported_cells_stay_text(records):
    records.add_parts(parse_part(ODD), by="QM")
    records.export_parts("back.xlsx")
    records.export_parts("back.csv")
    cells = [cell for row in openpyxl.load_workbook("back.xlsx").active.rows for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {cell.number_format for cell in cells if cell.row > 1} == {"@"}
    assert all(text in Path("back.csv").read_text("utf-8") for text in ("'0012,", "'10-12", "'+0,05/-0,02", "'2.50"))


@pytest.mark.parametrize(
    ("text", "options", "F1"),
    [
        ("Our springs\n\nPART;F1 Length;f1\nX;40,5;51,5 ±4\n", {}, (47.5, 55.5)),
        ("part;F1 length;F1 (kN)\nX;40;2 ±0.5\n", {}, (1500, 2500)),
        ("part;F1 length;F1 kN\nX;40;2 ±0.5 kN\n", {}, (1500, 2500)),
        ("part;F1 length;F1 (kN);F1 min;F1 max\nX;40;;1;2\n", {}, (1000, 2000)),
        ("part;F1 length;F1 min;F1 max\nX;4E+01;4.7E+01;55\n", {}, (47, 55)),
        ("part;F1 length;F1 min;F1 max\nX;40;47;55\n", {}, (47, 55)),
        ("part;F1 length;F1\nX;40;1.250 ±50\n", {"decimal": ","}, (1200, 1300)),
        ("part;F1 length;F1\nX;40;1,250 ±1\n", {"decimal": ","}, (0.25, 2.25)),
        (
            "Item;Price;F1 length;Load kN\nX;3;40;1-2\n",
            {"headers": {"Item": "part", "Price": "ignore", "Load kN": "F1"}},
            (1000, 2000),
        ),
    ],
)
def test_a_master_is_read_as_it_is_meant(text, options, F1):
    assert bounds(first_of(text, **options)) == {"F1": F1}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (HEAD + GOOD + GOOD, ("part.given-twice", 3)),
        (HEAD + GOOD + "\nAll forces in kgf\n", ("master.no-part-row", 4)),
        ("All forces in kgf\n" + HEAD + GOOD, ("master.unit-in-title",)),
        (GOOD + HEAD + GOOD, ("master.above-header", 1)),
        (HEAD + "CS-1;A;1.5;60 ±1\n", ("master.short-row", 2)),
        (HEAD + "CS-1;A;1.5;60 ±1;40;\n", ("master.no-limits", 2)),
        (HEAD + "CS-1;A;1,5;60 ±1;40;1.250 ±50\n", ("master.thousands", 2)),
        (HEAD + "1.23E+11;A;1.5;60 ±1;40;51 ±4\n", ("master.converted", 2)),
        (HEAD + "CS-1;#REF!;1.5;60 ±1;40;51 ±4\n", ("master.error-value", 2)),
        (HEAD + "CS-1;A;1.7;60 ±1;40;51 ±4\n", ("part-sampling.unknown-aql", 2)),
        (HEAD + GOOD.strip() + ";obsolete\n", ("master.no-header", 2)),
        ("part;L0;Shelf\nX;60 ±1;10-12\n", ("master.unknown-column", 1)),
        ("part;L0 (in)\nX;60 ±1 mm\n", ("master.two-units", 2)),
    ],
)
def test_what_could_be_misread_is_refused(text, fault):
    assert faults(proposed(text)) == [fault]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda _, sheet: sheet.set_row(2, options={"hidden": True}), ("master.hidden-row", 3)),
        (lambda _, sheet: sheet.set_column(3, 3, options={"hidden": True}), ("master.hidden-column", 1)),
        (lambda book, sheet: sheet.write(2, 3, "60 ±1", book.add_format({"font_strikeout": 1})), ("master.struck", 3)),
        (
            lambda book, sheet: sheet.write(2, 3, date(2026, 10, 12), book.add_format({"num_format": "d-mmm"})),
            ("master.converted", 3),
        ),
        (lambda _, sheet: sheet.write_formula(2, 3, "=+0.5/-0.2", value=-2.5), ("master.formula", 3)),
        (lambda _, sheet: sheet.write(2, 3, -2.5), ("master.figure-alone", 3)),
    ],
)
def test_what_a_workbook_hides_or_changed_is_refused(change, fault):
    assert faults(proposed(workbook(change))) == [fault]


def test_a_workbook_is_read_as_it_is_shown():
    def change(book, sheet):
        sheet.write(1, 0, 123, book.add_format({"num_format": "00000"}))
        sheet.write(2, 0, 124)
        sheet.merge_range(1, 3, 2, 3, "70 ±1", book.add_format())
        book.add_worksheet("More").write_column(0, 0, ["part", "CS-3"])
        book.get_worksheet_by_name("More").write_column(0, 1, ["L0", "10-12"])
        book.add_worksheet("Notes").write(0, 0, "Ask the design office")

    proposal = proposed(workbook(change))
    assert proposal.result().added == 3
    found = {item.number: bounds(parse_part(item.text))["L0"] for item in proposal.items}
    assert found == {"00123": (69, 71), "124": (69, 71), "CS-3": (10, 12)}
    assert [note.code for note in proposal.notes] == ["master.sheet-not-read", "master.zeros"]


def test_what_may_be_a_slip_is_pointed_out():
    notes = proposed("part;L0 min;L0 max;LO;F1 length;F1\nX;59;;60 ±1;;51 ±4\n").result().notes
    places = [note.partition(": ")[0] for note in notes]
    assert places == ["m, row 1, column LO", "m, row 2, column L0 max", "m, row 2, column F1", "m, row 2"]


def test_another_spelling_changes_nothing(records):
    add(records, HEAD + GOOD)
    assert add(records, HEAD + "cs-1;A;1,50;60 +/- 1;40.0;51±4\n").unchanged == 1


def test_every_bad_row_is_named():
    with pytest.raises(InputError) as raised:
        proposed("part;L0\n" + "".join(f"P{i};60 +1\n" for i in range(203))).result()
    assert all(f"row {row}," in str(raised.value) for row in range(2, 202))
    assert "rows 202, 203, 204" in str(raised.value)


def test_a_revision_needs_a_reason_and_an_old_master_brings_nothing_back(records):
    add(records, HEAD + GOOD)
    changed = HEAD + "CS-1;B;1.5;60 ±2;;\n"
    with pytest.raises(InputError, match="needs a reason"):
        add(records, changed)
    assert add(records, changed, dry_run=True).revised == 1
    assert records.part("CS-1").revision == "A"
    assert ("F1", "51 ±4", "") in add(records, changed, reason="ECN 7").changes["CS-1"]
    with pytest.raises(InputError, match=r"rev\. A was replaced"):
        add(records, HEAD + GOOD, reason="again")
    assert bounds(records.part("CS-1")) == {"L0": (58, 62)}


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("part;revision;F1\nK;B;50 ±10\n", "master.unit-on-record"),
        ("part;revision;units.force\nK;B;N\n", "master.unit-for-kept"),
        ("part;revision;aql\nK;B;0.65\n", "master.overruled"),
        ("part;L0\n12;60 ±1\n", "master.like-another"),
    ],
)
def test_what_is_on_record_does_not_change_a_rows_meaning(records, text, code):
    records.add_parts([parse_part(IN_KGF), parse_part(ODD)], by="QM")
    with pytest.raises(InputError) as raised:
        add(records, text, reason="ECN 7")
    assert raised.value.faults[0].code == code


def test_what_has_no_column_stays_and_is_named(records):
    records.add_parts(parse_part(IN_KGF), by="QM")
    result = add(records, "part;revision;L0\nK;B;60 ±2\n", reason="ECN 7")
    part = records.part("K")
    assert bounds(part) == {"F1": pytest.approx((4 * 9.80665, 6 * 9.80665)), "L0": (58, 62)}
    assert part.characteristics["L0"].class_ == "minor"
    assert "units.force, aql major, aql minor, F1, F1 length, L0 class" in result.notes[-1]


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_part_that_changed_since_the_check_stops_all(request, kind):
    url = request.getfixturevalue("postgres") if kind == "postgres" else None
    with Database(url) as database, Records(url) as records:
        proposal = part_master.propose(database, [File("m.csv", b"part;L0\nX;10-12\nK;10-12\n")])
        records.add_parts(parse_part(IN_KGF), by="Colleague")
        with pytest.raises(RefusedError, match="has just changed K"):
            part_master.store(database, proposal, "QM")
        assert [part.part for part in records.parts()] == ["K"]


def test_commands_search_copy_and_take_a_part_number(cli):
    Path("m.csv").write_text("part;description;drawing;aql;L0\nA/1;Valve spring;D-7;1.5;10-12\nB;Buffer;;1.5;20-22\n")
    assert cli("part", "add", "m.csv", "--dry-run", "--json").json["added"] == 2
    assert not Path("records.db").exists()
    assert cli("part", "add", "m.csv").code == cli("part", "copy", "a/1", "A/2").code == 0
    assert "exists already" in cli("part", "copy", "A/1", "B").err
    found = cli("part", "list", "VALVE", "--json").json["parts"]
    assert [(x["part"], x["drawing"]) for x in found] == [("A/1", "D-7"), ("A/2", None)]
    assert "10.00 to 12.00" in cli("template", "A/2", "--lot-size", "50").out
    assert "no part on record has this number" in cli("limits", "C").err
    Path("B").write_text(IN_KGF)
    assert cli("limits", "B", "--json").json["part"] == "K"
