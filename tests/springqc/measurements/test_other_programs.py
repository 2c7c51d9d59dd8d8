"""Workbooks, Q-DAS files and curves as other programs write them."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from springqc import InputError, ReadOptions, inspect, read_lot
from springqc.documents.export import export
from springqc.measurements.curves.summary import summarise
from springqc.measurements.formats.opening import grids_of
from tests.making import file, part

PART = part("F1 = { length = 310 }\nDe = {}", "plan = { n = 3, ac = 0 }")
WORKBOOKS = Path(__file__).with_name("workbooks")


def saved(name):
    return grids_of(file((WORKBOOKS / name).read_bytes(), name))[0]


@pytest.mark.parametrize("name", ["libreoffice.xls", "libreoffice.ods"])
def test_a_workbook_that_libreoffice_saved(name):
    """Column B has 1234.5 in 13 formats. B1:B5 is struck where it is over 8, and A2:A9 where column D has an x."""
    grid = saved(name)
    struck = {at for at, flaw in grid.looks.flaws.items() if flaw == "struck"}
    assert [row[1] for row in grid.cells[:6]] == ['1234.5 "', "1234.5 in", "1234.5 in", ">1234.5", 1.2345, "1.2345 kN"]
    assert struck == {(0, 1), (1, 1), (2, 1), (3, 1), (4, 1), (2, 0)}
    assert grid.looks.flaws.keys() - struck == {(6, 1), (6, 2), (1, 5), (1, 6)}
    assert sorted(grid.looks.boxes) == ["HOLD & sort", "Lot 77", "Spring 3 broke"]
    assert (grid.looks.hidden_rows, grid.looks.hidden_columns, grid.looks.comments) == ({2}, {4}, {(0, 0): "note"})
    # D5 is =1+2 and D6 is =1-1.
    assert (grid.cells[4][3], grid.cells[5][3], grid.looks.stale) == (3, 0, set())


def test_an_xls_whose_formulas_hold_0():
    assert saved("uncalculated.xls").looks.flaws == {(row, 3): "uncalculated" for row in range(1, 9)}


def workbook(comment=None):
    book = openpyxl.Workbook()
    for row in (["id", "F1"], [1, 13100], [2, 13250]):
        book.active.append(row)
    book.active["B3"].comment = comment and Comment(comment, "QC")
    book.save(data := io.BytesIO())
    return data.getvalue()


def repacked(data, name=lambda name: name, content=lambda content: content):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
        for item in filter(name, old.namelist()):
            new.writestr(name(item), content(old.read(item)))
    return file(packed.getvalue(), "lot.xlsx")


@pytest.mark.parametrize(
    "changes",
    [
        {"name": str.upper},
        {"name": lambda name: name.replace("/", "\\")},
        {"content": lambda content: content.replace(b"/xl/worksheets/", b"worksheets\\")},
        {"name": lambda name: "" if "styles" in name or "comment" in name or name == "_rels/.rels" else name},
        {
            "name": lambda name: name.replace("workbook.xml", "the book.xml"),
            "content": lambda content: content.replace(b"xl/workbook.xml", b"xl/the%20book.xml"),
        },
    ],
)
def test_the_parts_of_a_package(changes):
    assert read_lot(PART, repacked(workbook("OK"), **changes)).values["F1"].tolist() == [13100, 13250]


def test_a_sheet_that_is_missing_is_not_passed_over():
    with pytest.raises(InputError, match=r"sheet1\.xml is missing"):
        read_lot(PART, repacked(workbook(), lambda name: "" if "sheet1" in name else name))


def test_a_notice_for_older_versions_is_no_text_box():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["id", "F1"])
        page.insert_textbox("D2", "This shape represents a slicer.")

    def as_fallback(content):
        return content.replace(b"<xdr:sp ", b"<Fallback><xdr:sp ").replace(b"</xdr:sp>", b"</xdr:sp></Fallback>")

    assert grids_of(repacked(data.getvalue()))[0].looks.boxes == ["This shape represents a slicer."]
    assert grids_of(repacked(data.getvalue(), content=as_fallback))[0].looks.boxes == []


def test_a_threaded_comment():
    notice = "[Kommentarthread]\n\nIhre Version von Excel … https://go.microsoft.com/fwlink/?linkid=870924\n\n"
    source = file(workbook(notice + "Kommentar:\n    gerissen\nAntwort:\n    ja"), "lot.xlsx")
    assert grids_of(source)[0].looks.comments == {(2, 1): "gerissen ja"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("MHTML", b"MIME-Version: 1.0\r\nX-Document-Type: Workbook\r\nContent-Type: multipart/related; boundary=x\r\n"),
        ("QIF", b'<?xml version="1.0"?>\n<QIFDocument versionQIF="3.0.0"></QIFDocument>'),
        ("QIF", '<?xml version="1.0"?>\n<QIFDocument/>'.encode("utf-16")),
        ("xlsb", repacked(workbook(), lambda name: name.replace("workbook.xml", "workbook.bin")).data),
    ],
    ids=["MHTML", "QIF", "QIF in UTF-16", "xlsb"],
)
def test_a_format_that_is_not_read_is_named(name, content):
    with pytest.raises(InputError, match=f"format {name}, which is not read"):
        read_lot(PART, file(content, "lot.xls"))


DESCRIPTION = "K0100 2\nK2002/1 F1\nK2002/2 De\n"
VALUES = "13100\x0f155.4\n13250\x0f155.1\n12980\x0f154.9\n"


@pytest.mark.parametrize(
    ("fields", "limits"),
    [
        ("K2101/2 155\nK2112/2 -0.2\nK2113/2 0.3\n", [154.8, 155.3]),
        ("K2101/2 155\nK2112/2 0.1\nK2113/2 0,3\n", [155.1, 155.3]),
        ("K2101/2 155\nK2112/2 0.2\nK2113/2 0.2\n", [154.8, 155.2]),
        ("K2101/2 155\nK2110/2 150\nK2112/2 -0.2\nK2113/2 0\n", [150, 155]),
        ("K2101/2 155\nK2112/2 0\nK2113/2 0\n", ["", ""]),
        ("K2112/2 -0.2\nK2113/2 0.2\n", ["", ""]),
    ],
)
def test_qdas_allowances(fields, limits):
    assert [row[2] for row in grids_of(file(DESCRIPTION + fields + VALUES))[0].cells[3:5]] == limits


def test_qdas_values_by_their_numbers():
    lines = "K0001/2/13 154.9\nK0001/1/11 13100\nK0001/1/13 12980\nK0001/1/12 13250\nK0001/2/11 155.4\n"
    found = read_lot(PART, file(DESCRIPTION + lines))
    assert (found.ids.tolist(), found.values["F1"].tolist()) == (["11", "12", "13"], [13100, 13250, 12980])
    assert found.values["De"].tolist() == pytest.approx([155.4, float("nan"), 154.9], nan_ok=True)
    assert [x.kind for x in inspect(PART, file(DESCRIPTION + VALUES + "K0002/0/2 129\n"), 50).doubts] == ["invalid"]
    with pytest.raises(InputError, match="two different values with the number 12"):
        read_lot(PART, file(DESCRIPTION + lines + "K0001/1/12 13251\n"))
    with pytest.raises(InputError, match="a form that is not read"):
        read_lot(PART, file(DESCRIPTION + "K0001/1/0/1/2/1 13100\n"))


def test_qdas_allows_nul_only_in_its_texts():
    assert inspect(PART, file(DESCRIPTION.replace("F1", "F1\0\0") + "K5003/1 \0\n" + VALUES), 50).verdict == "accept"
    for damaged in (VALUES.replace("250", "\0\0\0"), "K0001/1 131\0\0\n", "K5003/1 " + "\0" * 512 + "\n" + VALUES):
        with pytest.raises(InputError, match="damaged"):
            read_lot(PART, file(DESCRIPTION + damaged))


def test_a_lot_too_long_for_the_qdas_batch():
    lot = "2026-12-24-0815-4711"
    data = export(inspect(PART, file(DESCRIPTION + VALUES), 50, lot=lot), "dfq")
    assert (b"K0006" in data, f"K1900 Lot: {lot}".encode() in data) == (False, True)
    assert inspect(PART, file(data), 50, lot=lot).verdict == "accept"
    assert inspect(PART, file(data), 50, lot=lot[:-1] + "2").verdict == "incomplete"
    assert b"K0006/1 2026-12-24-081\r" in export(inspect(PART, file(DESCRIPTION + VALUES), 50, lot=lot[:14]), "dfq")


def test_ids_that_were_written_as_floats():
    forces = file("id,F1\n1,13100\n2,13250\n3,12980\n", "a.csv")
    result = inspect(PART, [file("id,De\n3.0,154.9\n1.0,155.4\n2.0,155.1\n", "b.csv"), forces], 50)
    assert (result.verdict, result.readings.ids.tolist()) == ("accept", ["3", "1", "2"])
    assert result.readings.values["F1"].tolist() == [12980, 13100, 13250]


def test_many_rows_of_nominal_values_are_one_question():
    nominal = ["13084.92,155"] * 10
    rows = [*nominal, "13100.1,155.31", "13000.5,155.12", "12900.7,154.73", *nominal]
    source = file("id,F1,De\n" + "".join(f"{i},{row}\n" for i, row in enumerate(rows, 1)))
    (doubt,) = inspect(PART, source, 50).doubts
    assert inspect(PART, source, 50, answers={doubt.id: "no-spring"}).readings.ids.tolist() == ["11", "12", "13"]


def curves(text, **options):
    return summarise(file(text), (25, 75), ReadOptions(**options))


def points(travels, form="{s},{F:.3f}"):
    """A spring of 2.55 N/mm."""
    return "".join(form.format(s=s, F=2.55 * s, kN=0.00255 * s) + "\n" for s in travels)


HEADER = "Travel (mm),Force (N)\n"


@pytest.mark.parametrize("cut", [3, 20, 40])
def test_one_stroke_in_blocks(cut):
    travels = [*range(41), *range(39, -1, -1)]
    (curve,) = curves(HEADER + points(travels[:cut]) + HEADER + points(travels[cut:]))
    assert (curve.points, curve.rate) == (81, pytest.approx(2.55))


@pytest.mark.parametrize("travels", [range(41), [*range(41), *range(39, -1, -1)], [*range(5, 41), *range(39, 4, -1)]])
def test_two_tests_are_not_one_stroke(travels):
    with pytest.raises(InputError, match="a new curve begins"):
        curves((HEADER + points(travels)) * 2)


def test_a_first_line_that_is_no_point():
    (curve,) = curves("3 44000\n" + points(range(41), "{F:.3f} 0 {s}"), columns={"force": "1", "travel": "3"})
    assert (curve.points, curve.rate) == (41, pytest.approx(2.55))


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Travel,Force\n", "{s} mm,{F:.2f} N"),
        (HEADER, "{s},{F:.2f}N"),
        ("", "{kN:.5f} kN;{s} mm"),
        ("Time\tTravel\tLoad\n", "{s} s\t{s} mm\t{kN:.5f} kN"),
    ],
)
def test_a_unit_in_every_cell(header, form):
    (curve,) = curves(header + points(range(41), form))
    assert (curve.points, curve.rate) == (41, pytest.approx(2.55))


def test_cells_and_header_that_differ_in_their_unit():
    with pytest.raises(InputError, match="keep one unit"):
        curves(HEADER + points(range(41), "{s},{kN:.5f} kN"))


def test_a_curve_of_formulas_without_results():
    book = openpyxl.Workbook()
    for row in (["Travel (mm)", "Raw", "Force (N)"], *([s, s, f"=2.55*A{s + 2}"] for s in range(41))):
        book.active.append(row)
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match=r"row 2, column Force .*yet to be calculated"):
        curves(data.getvalue())
