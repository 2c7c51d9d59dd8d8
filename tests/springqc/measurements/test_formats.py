"""Every kind of workbook shows the reader what it shows the user."""

import io
import tracemalloc

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text
from openpyxl.comments import Comment

from springqc import InputError, ReadOptions, inspect, read_lot
from tests.making import file, part

PART = part('F1 = { length = 310 }\nset = { max = 2, unit = "%" }', "plan = { n = 3, ac = 0 }")
ROWS = [["id", "F1", "set"], [1, 13100, 0.011], [2, 13250, 0.012], [3, 12980, 0.009]]


def xlsx(hidden_row=None, hidden_column=None, struck=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for r, row in enumerate(ROWS):
        book.active.row_dimensions[r + 1].hidden = r == hidden_row
        for c, value in enumerate(row):
            cell = book.active.cell(r + 1, c + 1, value)
            cell.font, cell.number_format = (
                openpyxl.styles.Font(strike=(r, c) == struck),
                "0.0%" if c == 2 else "General",
            )
            book.active.column_dimensions["ABC"[c]].hidden = c == hidden_column
    book.save(data)
    return data.getvalue()


def xls(hidden_row=None, hidden_column=None, struck=None):
    book, data = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Lot")
    for r, row in enumerate(ROWS):
        page.row(r).hidden = r == hidden_row
        for c, value in enumerate(row):
            page.write(
                r, c, value, xlwt.easyxf(f"font: struck_out {int((r, c) == struck)}", "0.0%" if c == 2 else "General")
            )
            page.col(c).hidden = c == hidden_column
    book.save(data)
    return data.getvalue()


def ods(hidden_row=None, hidden_column=None, struck=None):
    book, page, data = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Lot"), io.BytesIO()
    book.automaticstyles.addElement(line := style.Style(name="struck", family="table-cell"))
    line.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for c in range(3):
        page.addElement(table.TableColumn(visibility="collapse" if c == hidden_column else "visible"))
    for r, row in enumerate(ROWS):
        page.addElement(cells := table.TableRow(visibility="filter" if r == hidden_row else "visible"))
        for c, value in enumerate(row):
            keys = {"valuetype": "percentage" if c == 2 else "float", "value": value} if r else {"valuetype": "string"}
            cells.addElement(cell := table.TableCell(**keys, **{"stylename": line} if (r, c) == struck else {}))
            cell.addElement(text.P(text=str(value)))
    page.addElement(table.TableRow(numberrowsrepeated=1048000))
    book.spreadsheet.addElement(page)
    book.write(data)
    return data.getvalue()


def html(hidden_row=None, hidden_column=None, struck=None):
    def cell(r, c, value):
        shown = f"{value:.1%}" if r and c == 2 else value
        return f"<td{' class=gone' * (c == hidden_column)}>{f'<s>{shown}</s>' if (r, c) == struck else shown}"

    rows = (
        f"<tr{' hidden' * (r == hidden_row)}>" + "".join(cell(r, *x) for x in enumerate(row))
        for r, row in enumerate(ROWS)
    )
    return f"<html><style>.gone {{ display: none }}</style><h1>Works</h1><table>{''.join(rows)}</table>"


def excel_xml(hidden_row=None, hidden_column=None, struck=None):
    def cell(r, c, value):
        look = "struck" if (r, c) == struck else "share" if c == 2 else "Default"
        return f'<Cell ss:StyleID="{look}"><Data ss:Type="{"Number" if r else "String"}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = (
        f'<Row ss:Hidden="{int(r == hidden_row)}">{"".join(cell(r, *x) for x in enumerate(row))}</Row>'
        for r, row in enumerate(ROWS)
    )
    column = "" if hidden_column is None else f'<Column ss:Index="{hidden_column + 1}" ss:Hidden="1"/>'
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles><Style ss:ID="struck">'
        '<Font ss:StrikeThrough="1"/></Style><Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style></Styles>'
        f'<Worksheet ss:Name="Lot"><Table>{column}{"".join(rows)}</Table></Worksheet></Workbook>'
    )


@pytest.mark.parametrize("make", [xlsx, xls, ods, html, excel_xml])
def test_what_the_user_sees(make):
    def asked(**looks):
        return [(x.kind, x.where) for x in inspect(PART, file(make(**looks), "lot.xls"), 50).doubts]

    plain = inspect(PART, file(make(), "lot.xls"), 50)
    assert (plain.verdict, plain.readings.values["set"].tolist()) == ("accept", [1.1, 1.2, 0.9])
    row = 3 + (make is html)
    assert asked(hidden_row=2) == [("hidden", f"lot.xls, row {row}")]
    assert asked(hidden_column=1) == [("hidden", 'lot.xls, column "F1"')]
    assert asked(struck=(2, 1)) == [("struck", f'lot.xls, row {row} under "F1"')]


def edited(change):
    book, data = openpyxl.load_workbook(io.BytesIO(xlsx())), io.BytesIO()
    change(book)
    book.save(data)
    return file(data.getvalue(), "lot.xlsx")


def test_a_comment_is_a_remark():
    source = edited(lambda book: setattr(book.active["B3"], "comment", Comment("pęknięta", "QC")))
    (doubt,) = inspect(PART, source, 50).doubts
    assert inspect(PART, source, 50, answers={doubt.id: "nonconforming"}).remove == ["2"]


def test_a_second_sheet_that_speaks_of_the_springs():
    def add(*rows):
        return lambda book: [page.append(row) for page in [book.create_sheet("Oględziny")] for row in rows]

    assert inspect(PART, edited(add(["Nr", "Visual"], [1, "OK"], [2, "OK"], [3, "OK"])), 50).verdict == "accept"
    source = edited(add(["Lp.", "Wynik"], [1, "OK"], [2, "pęknięta"], [3, "OK"]))
    (doubt,) = inspect(PART, source, 50).doubts
    assert inspect(PART, source, 50, answers={doubt.id: "nonconforming"}).remove == ["2"]


def test_a_unit_in_the_number_format():
    def in_kilonewtons(book):
        for row, value in ((2, 13.1), (3, 13.25), (4, 12.98)):
            book.active.cell(row, 2, value).number_format = '0.00 "kN"'

    assert read_lot(PART, edited(in_kilonewtons)).values["F1"].tolist() == [13100, 13250, 12980]


def test_a_formula_that_was_given_0_for_its_value():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        page = book.add_worksheet()
        for r, row in enumerate([ROWS[0], *([*row[:2], "=1+4"] for row in ROWS[1:])]):
            page.write_row(r, 0, row)
    assert [doubt.kind for doubt in inspect(PART, file(data.getvalue()), 50).doubts] == ["uncalculated"]


def test_memory_follows_the_cells_that_hold_something():
    source = edited(lambda book: book.active.cell(1048576, 16384, "Page 1"))
    tracemalloc.start()
    verdict, peak = inspect(PART, source, 50).verdict, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (verdict, peak < 20 * 2**20) == ("accept", True)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [("cp949", "하중"), ("gb18030", "载荷"), ("cp950", "載荷"), ("cp932", "荷重値"), ("cp1251", "Усилие")],
)
def test_the_parts_own_names_settle_the_encoding(encoding, header):
    data = file(f"No,{header}\n1,13100\n".encode(encoding))
    assert read_lot(part(more=f'[columns]\nF1 = "{header}"'), data).values["F1"].tolist() == [13100]
    assert read_lot(part(), data, ReadOptions(columns={"F1": header})).notes == []


def test_an_unsure_encoding_is_suggested():
    with pytest.raises(InputError, match="--encoding cp949"):
        read_lot(
            part(), file("스프링 이름,스프링 색깔,검사 내용,만든 사람\n첫째,빨간색,좋습니다,검사원\n".encode("cp949"))
        )


DESCRIPTION = "K0100 2\nK2002/1 F1\nK2002/2 look\nK2004/2 1\n"


def test_qdas_attributes_in_value_lines_and_a_deleted_value():
    drawing = part("F1 = { length = 310 }\nlook = { attribute = true }")
    lines = "13100\x140\x0f1000\x140\x140\x140\n0\x14256\x0f1000\x141\x140\x140\n13200\x140\x0f1000\x140\x140\x14255\n"
    found = read_lot(drawing, file(DESCRIPTION + lines))
    assert (found.values["F1"].tolist(), found.values["look"].tolist()) == ([13100, 13200], [1, 0])
    with pytest.raises(InputError, match="2 faults in a group of 50 pieces"):
        read_lot(drawing, file(DESCRIPTION + "13100\x0f50000\x142\n"))
    with pytest.raises(InputError, match="no byte 0x0F"):
        read_lot(drawing, file("K0100 2\nK2002/1 F1\nK2002/2 L0\n13100\x140\x14370\x140\n"))
    with pytest.raises(InputError, match=r"give the \.dfd"):
        read_lot(drawing, file("13100\x140\n", "lot.dfx"))


@pytest.mark.parametrize(
    ("used", "due", "read", "asked"),
    [
        ("21/11/2025", "03/04/2036", "2036-04-03", False),
        ("11/21/2025", "03/04/2036", "2036-03-04", False),
        ("2025-11-21", "03/04/2036", "2036-04-03", False),
        ("2025-03-20", "03/04/2025", "2025-04-03", True),
    ],
)
def test_day_first_dates(used, due, read, asked):
    found = read_lot(PART, file(f"id,F1,Instrument,Measured on,Calibration due\n1,13100,G7,{used},{due}\n"))
    assert (str(found.instruments[0].calibration_due), bool(found.doubts)) == (read, asked)


def test_a_bound_is_judged_and_left_out_of_the_statistics():
    drawing = part("e1 = { max = 1.5 }", "plan = { n = 3, ac = 1 }")
    result = inspect(drawing, file("id,e1\n1,<0.1\n2,0.4\n3,0.6\n4,>2\n"), 50)
    e1 = result.characteristics["e1"]
    assert (result.verdict, result.remove, e1.min, e1.mean, e1.max) == ("accept", ["4"], 0.4, 0.5, 0.6)
    assert any("left out of the statistics" in note for note in result.notes)
    with pytest.raises(InputError, match="inside or outside"):
        inspect(drawing, file("id,e1\n1,<2\n"), 50)
