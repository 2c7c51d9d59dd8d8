import io
import zipfile
from contextlib import suppress
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from springqc import InputError, ReadOptions, inspect, read_lot
from springqc.measurements.formats import grid, workbook
from tests.making import file, part

PART = part(
    "F1 = { length = 310 }\nL0 = {}\nDe = {}\nDi = {}\nD = {}\nd = { tolerance = 1 }\nR = {}\ne1 = "
    "{}\nsurface = { attribute = true }"
)
EXPECTED = {"F1": [13085.5, 12990], "L0": [370.2, 369]}


def read(*contents, drawing=PART, **options):
    return read_lot(
        drawing, [file(content, f"lot{i or ''}.csv") for i, content in enumerate(contents)], ReadOptions(**options)
    )


def values(*contents, **keys):
    return {
        name: [None if x != x else x for x in column.tolist()]
        for name, column in read(*contents, **keys).values.items()
    }


@pytest.mark.parametrize(
    "text",
    [
        "id,F1,L0\n1,13085.5,370.2\n2,12990,369\n",
        "F1,L0\r13085.5,370.2\r12990,369",
        "id;F1;L0\r\n1;13085,5;370,2\r\n2;12990;369\r\n",
        "id;F1;L0\n1;13.085,5;370,2\n2;12.990;369\n",
        "id\tF1\tL0\n1\t13 085,5\t370,2\n2\t12\u202f990\t369\n",
        "id|F1|L0\n1|13'085.5|370.2\n2|12990|369\n",
        "id  F1  L0\n1  13085.5  370.2\n2  12990  369\n",
        'id,F1,L0\n1,"13,085.5",370.2\n2,"12,990",369\n',
        'id,F1,L0\n1,"13085,5","370,2"\n2,12990,369\n',
        "id,F1,L0\n,-,-\n1,１３０８５．５,370.2\n2,12990,369\n",
        "Nr;F1;;L0;\n;Soll;Ist;Soll;Ist\n1;13000;13085,5;370;370,2\n2;13000;12990;370;369\n",
        ",kN,cm\nid,F1,L0\n1,13.0855,37.02\n2,12.99,36.9\n",
        "Unit,Characteristic,Drawing,Gauge,1,2\nkN,F1,13,G7,13.0855,12.99\nmm,L0,370,C1,370.2,369\n",
        "id,characteristic,value,Maßeinheit\n1,F1,13.0855,kN\n,L0,370.2,\n2,F1,12990,N\n,L0,369,\n",
        (
            "Rig: 100 kN\nid,F1 13085±1758,Free Ht. (360-380),F1 (nominal)\nTarget "
            "value,1,2,\n1,13085.5,370.2,1\n2,12990,369,1\nAvg. of 2,1,2,\n"
        ),
        "id,Load (N),L0\n1,13085.5,370.2\n2,12990,369\n",
        "sep=;\nid;F1;L0\n1;13085.5;370.2\n2;12990;369\n",
        "id,F1,L0\n1,13085.5,370.2,\n2,12990,369,\n",
        "id , F1 , L0 \n 1 , 13085.5 , 370.2 \n\n,,\n 2 , 12990 , 369 \n",
        "Works, line 2\nFree length,370\nDate: 2026-01-02\n\nid,F1,L0\n1,13085.5,370.2\n2,12990,369\n",
        (
            "Prüfung, Los 7\nNr.;Kraft 1 in kN;Freie Länge "
            "[mm]\n1;13,0855;370,2\n2;12,99;369\nMittelwert;13,0;369,6\ns;0,1;0,8\n"
        ),
        "Sl. No.,Load 1,Free length\n,kN,cm\n1,13.0855,37.02\n2,12.99,36.9\n",
        "id,F1,L0\n1,13.0855 kN,370.2mm\n2,12990 N,0.369 m\n",
        "id,F1,L0\n1,13085.5,370.2\nid,F1,L0\n2,12990,369\n",
        (
            "id,F1,L0\nNominal,13085,370\nMin,11327,360\n1,13085.5,370.2\n2,12990,369\n\nMean,1,2\nStd "
            "dev,3,4\nMax,5,6\nInspected by:,QC 2,\n"
        ),
        "F1,L0\n13085.5,370.2\n12990,369\nMean,369.6\n",
        "id,F1,L0\n1,−13085.5,370.2\n2,-12990,369\n",
        'id,F1,L0,remark\n1,13085.5,370.2,"two\nlines, here"\n2,12990,369,max\n',
        "remark,F1,L0\nfirst,13085.5,370.2\nmax,12990,369\n",
        "id,F1,L0\n1,1.30855e4,370.2\n2,+12990.,369\n3,,\n4,,\n",
        "id,characteristic,value\n1,F1,13085.5\n1,L0,370.2\n2,L0,369\n2,F1,12990\n2,colour,red\n",
        "Feder;Merkmal;Wert;Einheit\n1;F1;13,0855;kN\n1;L0;370,2;mm\n2;F1;12990;N\n2;L0;369;mm\n",
        "id,1,2\nF1,13085.5,12990\nL0,370.2,369\n",
        (
            "Lot 7\nCharacteristic,Nominal,Unit,1,2,Mean\nLoad 1,13,kN,13.0855,12.99,13.04\nFree "
            "length,370,mm,370.2,369,369.6\n"
        ),
        "F1,13085.5,12990\nL0,370.2,369\n",
        ",F1,L0\n1,13085.5,370.2\n2,12990,369\n",
        "K0100 2\nK2002/1 F1\nK2142/1 kN\nK2001/2 L0\nK0001/1 13.0855\nK0001/2 370.2\nK0001/1 12.990\nK0001/2 369\n",
        "K0100 2\nK2002/1 F1\nK2002/2 L0\n13085.5\x140\x0f370.2\x140\n12990\x140\x0f369\x140\n0\x14255\x0f0\x14256\n",
    ],
)
def test_the_same_lot_as_people_write_it(text):
    assert values(text) == EXPECTED
    assert read(text).ids.tolist() == ["1", "2"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert values("id;Außendurchmesser (µm)\n1;155000\n".encode(encoding)) == {"De": [155]}


def test_shift_jis():
    assert read("id,F1,備考\nばね1,13000,良好\n".encode("cp932")).ids.tolist() == ["ばね1"]


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("f_1", 1, "F1", 1),
        ("Load 1 (kgf)", 1000, "F1", 9806.65),
        ("F1 [lbf]", 1, "F1", 4.448221615),
        ("F1_daN", 2, "F1", 20),
        ("F1/gf", 1000, "F1", 9.80665),
        ("F1 (ozf)", 16, "F1", 4.448221615),
        ("Load at 310 mm (kN)", 13, "F1", 13000),
        ("F1 @ 310", 1, "F1", 1),
        ("F1 (310 mm)", 1, "F1", 1),
        ("Load F1 (N)", 1, "F1", 1),
        ("Free length [in]", 10, "L0", 254),
        ("Free length L0 (measured)", 1, "L0", 1),
        ("L0 (370 ± 9.5)", 1, "L0", 1),
        ("OD", 1, "De", 1),
        ("DE", 1, "De", 1),
        ("ID (mm)", 1, "Di", 1),
        ("d", 1, "d", 1),
        ("D", 1, "D", 1),
        ("Drahtdurchmesser", 1, "d", 1),
        ("Rate (kgf/mm)", 1, "R", 9.80665),
        ("R (lbf/in)", 25.4, "R", 4.448221615),
        ("Federrate kN/m", 2, "R", 2),
    ],
)
def test_headers(header, cell, name, value):
    assert values(f"No,{header}\n1,{cell}\n") == {name: [approx(value)]}


def test_a_capital_d_is_the_wire_only_if_its_readings_are():
    wire = part("d = { tolerance = 1 }\nL0 = {}")
    assert values("ID,D,L0\n1,25.1,370\n", drawing=wire) == {"d": [25.1], "L0": [370]}
    assert values("ID,D,L0\n1,130,370\n", drawing=wire) == {"L0": [370]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,F1\n1,98,5\n", "row 2: more cells"),
        ("id,F1\n1,98\n2,98,5\n", "row 3: more cells"),
        ("id,F1\n1,13000\n2,12..5\n", 'lot.csv, row 3, column F1: "12..5" is not a number'),
        *(
            (f"id,F1\n1,{cell}\n", "row 2, column F1")
            for cell in (
                "inf",
                "TRUE",
                "1e999",
                "13 mm",
                "<13000",
                "1_000",
                "12 34",
                "1.2.2026",
                "5%",
                "13O00",
                "broken",
            )
        ),
        ("id,F1\n1,13000\n1,13001\n", 'row 3: id "1" is also in row 2'),
        ("id,F1\n1,13000\n1 ,13001\n", "also in row 2"),
        ("id,F1\n1,13000\n,13001\n", "row 3: readings with no id"),
        ("id,F1,Load 1\n1,1,1\n", '"F1" and "Load 1" both fit F1'),
        ("id,F1,F1\n1,1,1\n", "both fit F1"),
        ("id,F1 (mm)\n1,1\n", "cannot be converted to N"),
        ("id,F1 (psi)\n1,1\n", "not a known unit"),
        ("id,F1,L0\n,psi,mm\n1,1,1\n", "cannot be converted"),
        ("id,F1 (N)\n,kN\n1,1\n", "keep one"),
        ("id,F1 at 300 mm\n1,1\n", "Force at length 310"),
        ("id,surface\n1,rough\n", "write OK or NOK"),
        ("id,surface\n1,2\n", "write OK or NOK"),
        ("id;L0\n1;1,150\n", "--decimal"),
        ('id,F1,note\n1,13000,"5 inch\n2,20000,x\n3,20000,y"\n', "quotation mark"),
        ("id,characteristic,value\n1,F1,1\n1,F1,2\n", "row 3: a second F1"),
        ("id,characteristic,value\n1,F1,1\n1,L0,2\n2,F1,3\n,L0,4\n", "row 5: a reading with no id"),
        ("id,1,2\nF1,13000,x\n", "row F1, column 3"),
        ("id,1,2\nF1,98,5,97,5\n", "no id"),
        ("id,e1,remark\n1,3,\n2,8,9,\n3,3,\n", "row 3: more cells"),
        ("id,e1,remark\n1,3\n2,8,9\n3,3\n", "row 3: more cells"),
        ("id,e1,,remark\n1,3,12,x\n", "under no header"),
        ("No,OD,\n,Min,Max\n1,155,160\n", "no column holds readings"),
        ("id,F1,Ist\n1,13085,9000\n", "does not say what was measured"),
        ("id,L0,L0 (after scragging)\n1,370,350\n", "both fit L0"),
        ("id,characteristic,Value,Actual\n1,F1,13085,9000\n", "both look like the readings"),
        ("a,b\n1,2\n", "no header fits"),
        ("", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not a text file"),
        (b"PK\x03\x04 broken", "not a readable workbook"),
    ],
)
def test_what_is_not_sure_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "kind", "answer"),
    [
        ("id,e1\n1,-12\n", "scale", "size"),
        ("id,F1\n1,13000\n2,13100\nGesamt,26100\n", "form", "as-shown"),
        ("id,F1\n1,13000\n2,13100\nGesamt,13020\n", "row", "no-spring"),
        ("F1,Remark\n13000,\n13200,\n13100,Mean\n", "row", "no-spring"),
        ("id,e1,Unit\n1,0.5,in\n", "unit", "in"),
        ("All dimensions in inches\nid,e1\n1,0.5\n", "unit", "in"),
    ],
)
def test_what_has_an_answer_is_asked(text, kind, answer):
    doubt = read(text).doubts[0]
    assert (doubt.kind, doubt.open, answer in doubt.answers) == (kind, True, True)


def test_all_faults_at_once_up_to_a_screenful():
    with pytest.raises(InputError) as refusal:
        read("id,F1,L0\n" + "".join(f"{i},x,y\n" for i in range(1, 16)))
    assert (len(refusal.value.faults), refusal.value.faults[-1]) == (21, "… and 10 more")


def test_an_open_decimal_mark_is_settled_by_the_part_or_the_option():
    found = read("id;F1;d\n1;13,085;25,150\n")
    assert (found.values["F1"][0], found.values["d"][0], len(found.notes)) == (13085, 25.15, 2)
    assert values("id;L0\n1;1,150\n", decimal=",") == {"L0": [1.15]}
    assert values("id;d\n1;1,15\n") == values("d\n1,15\n") == {"d": [1.15]}
    assert values('id,F1\n1,"1,23,456.5"\n') == {"F1": [123456.5]}


def test_oddities_far_down_a_file():
    rows = "".join(f"{i},981.5\n" for i in range(1, 300_000))
    assert read(f'id,F1\n{rows}300000,"2,181.9"\n', drawing=part("F1 = { deflection = 5 }")).values["F1"][-1] == 2181.9
    with pytest.raises(InputError, match="row 262146: more cells"):
        read(f"id,F1\n{rows}".replace("\n262145,981.5\n", "\n262145,981,5\n"))


def test_a_long_clean_file_is_not_read_cell_by_cell(monkeypatch):
    monkeypatch.delattr(grid.Grid, "block")
    rows = "".join(f"{i};{13000 + i * 37 % 401},5;{365 + i * i % 11}\n" for i in range(1, 401))
    assert values(f"Title\nid;F1;L0\n{rows}") == {
        "F1": [13000.5 + i * 37 % 401 for i in range(1, 401)],
        "L0": [365 + i * i % 11 for i in range(1, 401)],
    }


def test_ids_stay_text():
    ids = ["007", "NA", "1.10", "S", "x", "nan"]
    assert read("id,F1\n" + "".join(f"{name},1\n" for name in ids)).ids.tolist() == ids
    assert read("Sl. No.,Spring no,F1\n1,A7,1\n").ids.tolist() == ["A7"]


def test_an_unmeasured_spring_keeps_its_place():
    assert values("id,F1\n1,\n2,5\n") == values("F1,L0\nn/a,-\n5,\n", drawing=part()) == {"F1": [None, 5]}


def test_attribute_words():
    words = ["ok", "OK", "pass", "i.O.", "NOK", "NG", "fail", "not ok", "n.i.O.", "-"]
    assert values("id,surface\n" + "".join(f"{i},{word}\n" for i, word in enumerate(words))) == {
        "surface": [1] * 4 + [0] * 5 + [None]
    }
    cracks = part("cracks = { attribute = true, conforming = 'no' }")
    assert values("id,Cracks\n1,No\n2,yes\n3,0\n", drawing=cracks) == {"cracks": [1, 0, 1]}


def test_columns_named_by_the_user():
    drawing = part(more='[columns]\nF1 = "Messung A"')
    found = read("id,Messung A (kN),F1,Temp\n1,13,5,20\n", drawing=drawing)
    assert found.sources[0].describe() == 'id, "Messung A (kN)" as F1 in kN; ignored: "F1", "Temp"'
    assert values("id,B,Messung A\n1,7,8\n", drawing=drawing, columns={"F1": "b"}) == {"F1": [7]}
    with pytest.raises(InputError, match='no file has the header "C"'):
        read("id,F1\n1,7\n", columns={"F1": "C"})
    with pytest.raises(InputError, match="nothing that this part has"):
        read("id,F1\n1,7\n", columns={"F9": "F1"})


def test_files_join_on_the_id():
    assert values("id,F1\n1,13085.5\n2,12990\n", "id,L0,F1\n2,369,12990\n1,370.2,\n") == EXPECTED
    with pytest.raises(InputError, match=r'lot1\.csv, id "1": F1 is 2 N, but 1 N in lot\.csv'):
        read("id,F1\n1,1\n", "id,F1\n1,2\n")
    with pytest.raises(InputError, match="has no id column"):
        read("id,F1\n1,1\n", "L0\n370\n")


def test_instruments_and_mixed_lots_are_noticed():
    result = inspect(
        part(),
        file("id,F1,Lot,Instrument,Calibration due,Measured on\n1,1,A,G7,2026-01-31,2026-02-01\n2,1,B,,,\n"),
        200,
    )
    assert "calibration of G7 was due" in result.notes[0]
    assert any("(A, B)" in note for note in result.notes)


def xlsx(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(data)
    return data.getvalue()


ROWS = [["Lot 7"], [], ["id", "F1", "L0"], [1, 13085.5, "370,2"], [2, 12990, 369]]


def test_workbooks():
    old, xls, ods = xlwt.Workbook(), io.BytesIO(), io.BytesIO()
    page = old.add_sheet("Lot")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            page.write(r, c, cell)
    old.save(xls)
    pd.DataFrame([dict(enumerate(row)) for row in ROWS]).to_excel(ods, engine="odf", header=False, index=False)
    for data in (xlsx(Cover=[["Report"]], Lot=ROWS), xls.getvalue(), ods.getvalue()):
        assert (values(data), read(data).ids.tolist()) == (EXPECTED, ["1", "2"])


@pytest.mark.parametrize("cell", [date(2026, 5, 12), True, "#DIV/0!"])
def test_a_date_or_true_in_a_workbook_is_no_reading(cell):
    with pytest.raises(InputError, match="row 3, column L0"):
        read(xlsx(Lot=[["id", "L0"], [1, 1], [2, cell]]))


def test_an_impossible_solid_length_does_not_pass():
    result = inspect(part("Lc = {}", "plan = { n = 1, ac = 0 }"), file("id,Lc\n1,9.1\n"), 50)
    assert (result.verdict, result.doubts[0].answers[0]) == ("incomplete", "in")


def test_two_lots_in_one_workbook():
    data = xlsx(A=[["id", "F1"], [1, 13000]], B=ROWS)
    with pytest.raises(InputError, match="--sheet"):
        read(data)
    assert values(data, sheet="B") == EXPECTED


def test_size_limits(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        read(b"id,F1\n" + b"1,1\n" * 2_000_400)
    with pytest.raises(InputError, match="columns"):
        read("id,F1\n1,1" + "," * 20000)
    book, data = openpyxl.Workbook(), io.BytesIO()
    for i in range(1, 3000):
        book.active.cell(i, i, 1)
    book.save(data)
    with pytest.raises(InputError, match="scattered"):
        read(data.getvalue())
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to more"):
        read(bomb.getvalue())


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("qdas_compact_values.dfq", {"L0": "Diameter"}, [2499.6, 2498.3, 2499.3, 2498.8, 2497.8]),
        ("qdas_kfield_values.dfq", {"L0": "<characteristic_code_2>"}, [3.1, 3.2, 3.3]),
    ],
)
def test_other_peoples_qdas_files(outside, name, columns, expected):
    assert values((outside / "exports" / name).read_bytes(), columns=columns)["L0"] == approx(expected)


WORDS = [
    "id",
    "F1",
    "L0",
    "surface",
    "OK",
    "1",
    "2",
    "1,5",
    "13.085",
    "-",
    "",
    '"',
    "kN",
    "mm",
    "N",
    "Mean",
    "s",
    "value",
    "characteristic",
    "Force",
    "Travel",
    "Time",
    "unit",
    "K0001/1 1",
    "K2002/1 F1",
    "1e400",
    "\x0f",
    "spring",
    "Length",
]
GRIDS = st.builds(
    lambda rows, separator: "\n".join(map(separator.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=8),
    st.sampled_from(",;\t "),
)
HEADS = st.sampled_from(
    [
        b"",
        b"id,F1,L0\n",
        b"Force,Travel\nN,mm\n1,2\n",
        b"id;characteristic;value\n",
        b"id,1,2\nF1,",
        b"K0100 1\nK2002/1 F1\n",
        b"\xff\xfe",
    ]
)


@settings(max_examples=1500)
@given(
    HEADS,
    st.one_of(
        GRIDS, GRIDS, st.binary(max_size=60), st.text(max_size=40).map(lambda text: text.encode(errors="ignore"))
    ),
)
def test_any_bytes_give_a_result_or_our_error(head, body):
    with suppress(InputError):
        result = inspect(PART, file(head + body), 200)
        assert result.verdict != "accept"
        assert not any(np.isinf(column).any() for column in result.readings.values.values())


@settings(max_examples=100)
@given(st.integers(0, 4000), st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook_gives_its_readings_or_our_error(position, damage):
    data = xlsx(Lot=ROWS)
    with suppress(InputError):
        assert values(data[:position] + damage + data[position + len(damage) :]) == EXPECTED


@pytest.mark.parametrize("below", ["Mean,F1,13050", "3,,"])
def test_a_reading_under_another_label_is_not_given_to_the_spring_above(below):
    readings = read(f"id,characteristic,value\n1,F1,13000\n,De,155\n2,F1,13100\n{below}\n,De,154\n")
    assert readings.ids[:2].tolist() == ["1", "2"]
    assert np.isnan(readings.values["De"][:2]).tolist() == [False, True]


@pytest.mark.parametrize("first", [20, 299, 300, 600])
def test_a_later_header_holds_for_its_own_springs_however_far_down(first):
    force, length = (lambda i: 13000 + i * 37 % 401), (lambda i: 365 + i * i % 11)
    top = "".join(f"{i},{force(i)},{length(i)}\n" for i in range(1, first + 1))
    swapped = "".join(f"{i},{length(i)},{force(i) / 1000}\n" for i in range(first + 1, first + 401))
    back = "".join(f"{i},{force(i)},{length(i)}\n" for i in range(first + 401, first + 421))
    found = values(f"id,F1,L0\n{top}id,L0,F1 (kN)\n{swapped}id,F1,L0\n{back}")
    assert found == {name: [own(i) for i in range(1, first + 421)] for name, own in (("F1", force), ("L0", length))}


def test_a_later_header_without_ids_is_refused():
    with pytest.raises(InputError, match="row 4: this is another header"):
        read("F1 (N),L0 (mm)\n13100,370\n13150,371\nL0 (mm),F1 (N)\n369,13200\n372,13010\n")


@pytest.mark.parametrize(("length", "kinds"), [(300, ["test-point"]), (310, [])])
def test_a_test_length_that_happens_to_stand_under_no_force(length, kinds):
    found = read(f"id,L0,F1\n1,370,13100\n2,371,13150\n3,369,13020\nTest length,{length}\n")
    assert [doubt.kind for doubt in found.doubts] == kinds


def pages(first, between, last=""):
    rows = [f"{i},{13000 + i * 37 % 401},{365 + i * i % 11}{last}\n" for i in range(1, first + 21)]
    return "".join([*rows[:first], between, *rows[first:]])


@pytest.mark.parametrize(("length", "kinds"), [(300, ["test-point"]), (310, [])])
def test_each_pages_test_length_counts(length, kinds):
    found = read("Test length: 310\nid,F1,L0\n" + pages(20, f"\nTest length: {length}\nid,F1,L0\n"))
    assert [doubt.kind for doubt in found.doubts] == kinds
    dashed = read(f"id,F1,L0\nTest length,-,{length}\n" + pages(20, ""))
    assert [doubt.kind for doubt in dashed.doubts] == kinds


@pytest.mark.parametrize("first", [20, 320])
def test_a_later_header_may_change_only_a_column_that_is_not_read(first):
    found = read("id,F1,L0,Temp\n" + pages(first, "id,F1,L0,Cracks\n", ",3"))
    assert any("Cracks" in doubt.question for doubt in found.doubts)


def test_a_summary_between_two_pages_begins_no_table():
    found = read("id,F1,L0\n" + pages(20, "Summary,L0,F1\nMean,370,13200\nid,F1,L0\n"))
    assert found.values["F1"].tolist() == [13000 + i * 37 % 401 for i in range(1, 41)]


def test_two_tables_on_the_same_springs_are_no_curve():
    first = "".join(f"{i},{13000 + i * 37 % 401},{154 + i * i % 11 / 10}\n" for i in range(1, 41))
    second = "".join(f"{i},{2 + i * 7 % 13 / 10},{2 + i * i % 7 / 10}\n" for i in range(1, 41))
    drawing = part("F1 = { length = 310 }\nDe = {}\ne1 = {}\ne2 = {}")
    found = values(f"No,F1 (N),De (mm)\n{first}\nNo,e1 (mm),e2 (mm)\n{second}", drawing=drawing)
    assert {name: own[1] for name, own in found.items()} == {"F1": 13074, "De": 154.4, "e1": 2.1, "e2": 2.4}
