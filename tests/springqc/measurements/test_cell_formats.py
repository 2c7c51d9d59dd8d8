"""A cell is read as the sheet shows it. What each format shows was taken from LibreOffice."""

import io

import pytest
import xlsxwriter
import xlwt

from springqc import inspect, read_lot
from springqc.measurements.formats.opening import grids_of
from tests.making import file, part

PART = part("F1 = { length = 310 }\ne1 = { max = 8 }", "plan = { n = 3, ac = 0 }")
FORCES = (13100, 13250, 12980)
SQUARENESS = (3.1, 4.2, 2.5)


def xlsx(e1=SQUARENESS, code="General", change=lambda book, page: None):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["id", "F1", "e1"])
        for row, (force, value) in enumerate(zip(FORCES, e1, strict=True), 1):
            page.write_row(row, 0, [row, force])
            page.write(row, 2, value, book.add_format({"num_format": code}))
        change(book, page)
    return file(data.getvalue(), "lot.xlsx")


def xls(e1=SQUARENESS, code="General", change=lambda page: None):
    book = xlwt.Workbook()
    page = book.add_sheet("Lot", cell_overwrite_ok=True)
    for r, row in enumerate([("id", "F1", "e1"), *zip((1, 2, 3), FORCES, e1, strict=True)]):
        for c, value in enumerate(row):
            page.write(r, c, value, xlwt.easyxf("", code if r and c == 2 else "General"))
    change(page)
    book.save(data := io.BytesIO())
    return file(data.getvalue(), "lot.xls")


def excel_xml(e1=SQUARENESS, code="General", row="", cell="", after=""):
    """`row` and `cell` are attributes of the second spring's row and of its e1."""

    def data(value, more=""):
        return f'<Cell {more}><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'

    rows = "".join(
        f"<Row {row if i == 2 else ''}>{data(i)}{data(force)}{data(value, cell if i == 2 else '')}</Row>"
        for i, (force, value) in enumerate(zip(FORCES, e1, strict=True), 1)
    )
    code = code.replace('"', "&quot;").replace("<", "&lt;")
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return file(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles><Style ss:ID="base">'
        f'<NumberFormat ss:Format="{code}"/></Style><Style ss:ID="own" ss:Parent="base"/></Styles>'
        '<Worksheet ss:Name="Lot"><Table><Column ss:Index="3" ss:StyleID="own"/>'
        f"<Row>{''.join(map(data, ('id', 'F1', 'e1')))}</Row>{rows}</Table>{after}</Worksheet></Workbook>",
        "lot.xls",
    )


def ods(e1=SQUARENESS, number="<number:number/>", styles="", row="", cell="table-cell", more="", pages=""):
    """`row`, `cell` and `more` are the second spring's row's attributes, and its e1's element and attributes."""

    def data(value, element="table-cell", more=""):
        return f'<table:{element} office:value-type="float" office:value="{value}" {more}/>'

    names = "".join(f"<table:table-cell><text:p>{name}</text:p></table:table-cell>" for name in ("id", "F1", "e1"))
    rows = "".join(
        f"<table:table-row {row if i == 2 else ''}>{data(i)}{data(force)}"
        f"{data(value, cell, more) if i == 2 else data(value)}</table:table-row>"
        for i, (force, value) in enumerate(zip(FORCES, e1, strict=True), 1)
    )
    spaces = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
    declared = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{y}:1.0"' for x, y in spaces.items())
    return file(
        f'<?xml version="1.0"?><office:document {declared}><office:automatic-styles>{styles}'
        f'<number:number-style style:name="N1">{number}</number:number-style>'
        '<style:style style:name="e1" style:data-style-name="N1"/></office:automatic-styles>'
        f"<office:master-styles>{pages}</office:master-styles><office:body><office:spreadsheet>"
        '<table:table table:name="Lot"><table:table-column table:number-columns-repeated="2"/>'
        f'<table:table-column table:default-cell-style-name="e1"/><table:table-row>{names}</table:table-row>{rows}'
        "</table:table></office:spreadsheet></office:body></office:document>",
        "lot.fods",
    )


def html(cell, row="", head=""):
    """`cell` is the second spring's e1."""
    return file(
        f"<html>{head}<table><tr><td>id<td>F1<td>e1<tr><td>1<td>13100<td>3.1<tr {row}><td>2<td>13250{cell}"
        "<tr><td>3<td>12980<td>2.5</table></html>",
        "lot.xls",
    )


def asked(source):
    return [(x.kind, x.where.partition(", ")[2]) for x in inspect(PART, source, 50).doubts]


def answered(source, answer):
    (doubt,) = inspect(PART, source, 50).doubts
    return inspect(PART, source, 50, answers={doubt.id: answer})


def e1_of(source):
    return read_lot(PART, source).values["e1"].tolist()


@pytest.mark.parametrize("make", [xlsx, xls, excel_xml])
@pytest.mark.parametrize(
    ("code", "stored", "millimetres"),
    [
        ('0.00\\"', 0.25, 6.35),
        ("0.00\"''\"", 0.25, 6.35),
        ('# ?/?\\"', 0.25, 6.35),
        ('"Ø"0.00" in"', 0.25, 6.35),
        ('"e = "0.00\\ \\i\\n', 0.25, 6.35),
        ("0.00[$in]", 0.25, 6.35),
        ("[$in-409] 0.00", 0.25, 6.35),
        ('[<1]0.00" in";0.0" mm"', 0.25, 6.35),
        ('[<1]0.00" in";0.0" mm"', 2.5, 2.5),
        ('0.000" mm"', 3.125, 3.125),
        ('General" cm"', 0.4, 4),
        ("0.0,", 3100, 3.1),
        ("0,.0", 3100, 3.1),
        ('0.0,," mm"', 3100000, 3.1),
        ("#,##0.00", 3.14159, 3.14159),
        ("[Red][>8]0.0;[Blue]0.0", 3.1, 3.1),
        ("0.0;-0.0;;@", 3.1, 3.1),
        ('_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 3.1, 3.1),
        ("0.00E+00", 3.1, 3.1),
    ],
)
def test_a_number_format(make, code, stored, millimetres):
    source = make([stored] * 3, code)
    assert (e1_of(source), asked(source)) == (pytest.approx([millimetres] * 3), [])


@pytest.mark.parametrize(
    ("number", "stored", "millimetres"),
    [
        ('<number:text>Ø</number:text><number:number/><number:text>"</number:text>', 0.25, 6.35),
        ("<number:number/><number:currency-symbol>in</number:currency-symbol>", 0.25, 6.35),
        ('<number:number number:display-factor="1000"/><number:text> mm</number:text>', 3100, 3.1),
    ],
)
def test_a_number_format_in_ods(number, stored, millimetres):
    assert e1_of(ods([stored] * 3, number)) == pytest.approx([millimetres] * 3)


@pytest.mark.parametrize("make", [xlsx, xls, excel_xml])
@pytest.mark.parametrize("code", ['[>=9]">"0.0;0.0', '[>8]">9";0.0'])
def test_a_bound_in_a_format(make, code):
    result = inspect(PART, make((3.1, 9, 2.5), code), 50)
    assert (result.verdict, result.characteristics["e1"].max) == ("reject", 3.1)


@pytest.mark.parametrize("words", ["NG", "thou", "a;b", "<"])
def test_unknown_words_in_a_format(words):
    source = xlsx(code=f'[>4]0.0" {words}";0.0')
    assert asked(source) == [("number-format", 'row 3 under "e1"')]
    assert (answered(source, "read").verdict, answered(source, "unmeasured").verdict) == ("accept", "incomplete")


@pytest.mark.parametrize(
    ("cell", "millimetres"),
    [
        ('<td x:num="8.04">8.0', 8.04),
        ('<td x:num="8.04">8,0', 8.04),
        ('<td x:num="8.04">###', 8.04),
        ('<td sdval="8.04">8', 8.04),
        ('<td x:num="0.254">Ø0.3"', 6.4516),
        ("<td x:num>4.2", 4.2),
    ],
)
def test_the_full_number_of_a_web_page(cell, millimetres):
    assert e1_of(html(cell))[1] == pytest.approx(millimetres)


def under_a_merge(_, page):
    page.merge_range("C2:C3", "")
    page.write_column("C2", SQUARENESS)


def hide(code):
    return lambda book, page: page.write("C3", 0, book.add_format({"num_format": code}))


def flatten(page):
    page.row(2).height = 15


FLAT = '<style:style style:name="flat"><style:table-row-properties style:row-height="0.0102in"/></style:style>'
UNSEEN = {
    "xlsx merge": lambda: xlsx(change=under_a_merge),
    "xlsx format": lambda: xlsx(change=hide(";;;")),
    "xlsx dash": lambda: xlsx(change=hide('0.0;-0.0;"-"')),
    "xls merge": lambda: xls(change=lambda page: (page.merge(1, 2, 2, 2), page.write(2, 2, 4.2))),
    "xls format": lambda: xls((3.1, 0, 2.5), "0.0;;"),
    "ods merge": lambda: ods(cell="covered-table-cell"),
    "excel xml format": lambda: excel_xml((3.1, 0, 2.5), "0.0;;"),
    "html format": lambda: html('<td x:num="4.2">'),
    "html span": lambda: html('<td><span style="display:none">4.2</span>'),
}
FLAT_ROWS = {
    "xlsx": lambda: xlsx(change=lambda _, page: page.set_row(2, 0.75)),
    "xls": lambda: xls(change=flatten),
    "ods": lambda: ods(styles=FLAT, row='table:style-name="flat"'),
    "excel xml": lambda: excel_xml(row='ss:Height="0.75"'),
    "html": lambda: html("<td>4.2", "height=1 style='height:.75pt'"),
}


@pytest.mark.parametrize("name", UNSEEN)
def test_a_reading_that_is_not_seen(name):
    source = UNSEEN[name]()
    assert asked(source) == [("hidden", 'row 3 under "e1"')]
    assert (answered(source, "read").verdict, answered(source, "leave-out").verdict) == ("accept", "incomplete")


@pytest.mark.parametrize("name", FLAT_ROWS)
def test_a_row_of_almost_no_height(name):
    assert asked(FLAT_ROWS[name]()) == [("hidden", "row 3")]


@pytest.mark.parametrize(
    ("cells", "rule", "where"),
    [
        ("C2:C9", {"type": "cell", "criteria": ">", "value": 4}, 'row 3 under "e1"'),
        ("C2:C9", {"type": "cell", "criteria": ">", "value": 8}, None),
        ("C2:C9", {"type": "cell", "criteria": "not between", "minimum": 3, "maximum": "$C$3"}, 'row 4 under "e1"'),
        ("A2:C9", {"type": "formula", "criteria": "=AND($A2=2,$B2-250>=13000)"}, "row 3"),
        ("A2:C9", {"type": "formula", "criteria": '=$D2="void"'}, None),
        ("A2:C9", {"type": "formula", "criteria": '=ISNUMBER(SEARCH("void",$D2))'}, None),
        ("C2:C9", {"type": "formula", "criteria": "=COUNTIF(H:H,A2)"}, 'rows 2, 3, 4 under "e1"'),
    ],
)
def test_a_conditional_line_through_readings(cells, rule, where):
    def formatted(look):
        return xlsx(change=lambda book, page: page.conditional_format(cells, rule | {"format": book.add_format(look)}))

    assert asked(formatted({"font_strikeout": True})) == ([("struck", where)] if where else [])
    assert asked(formatted({"bold": True})) == []


def test_a_conditional_line_in_the_xml_formats():
    rule = (
        "<ConditionalFormatting><Range>R2C3:R4C3</Range><Condition><Value1>RC[-2]=2</Value1>"
        "<Format Style='text-line-through:single'/></Condition></ConditionalFormatting>"
    )
    styles = (
        '<style:style style:name="line"><style:text-properties style:text-line-through-style="solid"/></style:style>'
        '<style:style style:name="ruled"><style:map style:condition="cell-content()&gt;4" '
        'style:apply-style-name="line" style:base-cell-address="Lot.C2"/></style:style>'
    )
    assert asked(excel_xml(after=rule)) == [("struck", 'row 3 under "e1"')]
    assert asked(ods(styles=styles, more='table:style-name="ruled"')) == [("struck", 'row 3 under "e1"')]
    assert asked(ods((3.1, 3.2, 2.5), styles=styles, more='table:style-name="ruled"')) == []


def test_results_that_are_yet_to_be_recalculated():
    def formulas(_, page):
        page.write_formula("C2", "=H1", None, 3.1)
        page.write_formula("C3", "=H2", None, 0)

    source = xlsx(change=formulas)
    assert asked(source) == [("uncalculated", 'rows 2, 3 under "e1"')]
    assert answered(source, "read").readings.values["e1"].tolist() == [3.1, 0, 2.5]
    assert answered(source, "unmeasured").verdict == "incomplete"
    assert asked(xlsx(change=lambda _, page: page.write_formula("H1", '=""', None, ""))) == []


def test_formulas_of_programs_that_cannot_calculate():
    sources = (
        xls((3.1, xlwt.Formula("9+1"), 2.5)),
        excel_xml((3.1, 0, 2.5), cell='ss:Formula="=9+1"'),
        ods((3.1, 0, 2.5), more='table:formula="of:=9+1"'),
    )
    assert [asked(source) for source in sources] == [[("uncalculated", 'row 3 under "e1"')]] * 3


def test_page_headers_and_footers():
    header = '&L&"Arial,Bold"&12&KFF0000Hold && sort&C&F&RSeite &P von &N'
    page = (
        '<style:master-page style:name="Default"><style:header><text:p>Hold &amp; sort</text:p></style:header>'
        "<style:footer><text:p>Page <text:page-number>1</text:page-number> <text:date>1/2/26</text:date></text:p>"
        "</style:footer></style:master-page>"
    )
    sources = (
        xlsx(change=lambda _, page: page.set_footer(header)),
        xls(change=lambda page: page.set_header_str(header.encode())),
        excel_xml(
            after='<WorksheetOptions><PageSetup><Header Data="&amp;CHold &amp;&amp; sort"/></PageSetup>'
            "</WorksheetOptions>"
        ),
        ods(pages=page),
        html("<td>4.2", head='<style>@page {mso-header-data:"&L&\\0022Arial\\,Bold\\0022Hold && sort&R&P";}</style>'),
    )
    assert [grids_of(source)[0].looks.boxes for source in sources] == [["Hold & sort"]] * 5
