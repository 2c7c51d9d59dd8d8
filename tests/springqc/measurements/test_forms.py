"""A confirmed sheet is read strictly: all that differs is heard, and nothing that may change is asked about."""

import csv
import io
import random
import re
import tomllib
from pathlib import Path

import pytest

from springqc import InputError, ReadOptions, RefusedError, inspect, load_part, make_form
from springqc.base.files import read_file
from springqc.measurements.formats.opening import grids_of
from springqc.measurements.forms.files import parse_form
from tests.making import file, part

SHEETS = Path(__file__).parents[2] / "trials" / "forms"
STEPS = tomllib.loads(SHEETS.with_suffix(".toml").read_text(encoding="utf-8"))
#: The sheets of one page. A workbook's cells are written out as text, so that any of them can be changed.
ONE_PAGE = [name for name in STEPS if name not in ("de-two-sheets", "us-tabs-pages")]
#: Bad news in no language that a list could know.
UNHEARD_OF = ["zwa krepnu ozlomeni", "Brakto velmi spatno dnes", "тры зламаныя пружыны", "兩件彈簧已經彎曲了"]
PART = part("F1 = { length = 310 }\nDe = {}", "plan = { n = 4, ac = 0 }")
TABLE = "id,F1 (N),De (mm)\n1,13389,155.2\n2,13053,154.7\n3,12874,155.6\n4,13210,154.9\n"


def rows_of(path):
    return [list(row) for row in grids_of(read_file(path))[0].head]


def as_file(rows):
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    return file(text.getvalue())


class Confirmed:
    def __init__(self, name):
        self.part = load_part(SHEETS / name / "part.toml")
        self.rows = rows_of(next((SHEETS / name).glob("lot.*")))
        self.next_lot = rows_of(next((SHEETS / name).glob("lot2.*")))
        self.size = int(re.search(r"--lot-size (\d+)", STEPS[name]["steps"][0]["run"])[1])
        self.form = parse_form(make_form(self.part, as_file(self.rows), by="QC").toml())

    def judged(self, rows):
        return inspect(self.part, as_file(rows), self.size, options=ReadOptions(forms=[self.form]))

    def with_cell(self, row, column, text):
        rows = [list(cells) for cells in self.next_lot] + [[]]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
        return rows


@pytest.mark.parametrize("name", ONE_PAGE)
def test_words_in_any_cell_of_a_confirmed_sheet_are_heard_and_quoted(name):
    sheet = Confirmed(name)
    chance = random.Random(name)
    filled = [(r, c) for r, row in enumerate(sheet.next_lot) for c, text in enumerate(row) if text]
    worded = [(r, c) for r, c in filled if not re.fullmatch(r"[\d.,]+", sheet.next_lot[r][c])]
    anywhere = [(chance.randint(0, len(sheet.next_lot)), chance.randint(0, 7)) for _ in range(4)]
    for row, column in [*chance.sample(worded, min(len(worded), 10)), *chance.sample(filled, 3), *anywhere]:
        news = chance.choice(UNHEARD_OF)
        before = sheet.with_cell(row, column, "")
        was = "".join(sheet.next_lot[row][column : column + 1]) if row < len(sheet.next_lot) else ""
        before[row][column] = chance.choice([news, f"{was} {news}".strip()])
        try:
            result = sheet.judged(before)
        except InputError:
            continue
        assert result.verdict != "accept", (row, column, before[row])
        assert any(news in doubt.question for doubt in result.open_doubts), (row, column, before[row])


@pytest.mark.parametrize("name", ONE_PAGE)
def test_other_readings_dates_and_lot_numbers_ask_nothing(name):
    sheet = Confirmed(name)
    chance = random.Random(name)
    for rows in (sheet.rows, sheet.next_lot):
        lot = str(chance.randint(3001, 9998) | 1)
        day = f"{chance.randint(13, 28)}"
        changed = [[re.sub(r"\b(?:17|23)(?=[./-]11)|(?<=11[./-])(?:17|23)", day, x) for x in row] for row in rows]
        result = sheet.judged([[re.sub(r"261[18]\b", lot, text) for text in row] for row in changed])
        assert (result.verdict, result.doubts) == ("accept", [])
        assert result.to_dict()["form"]["confirmed_by"] == "QC"


def under_its_form(first, second, lot_size=50, **keys):
    form = make_form(PART, file(first), by="QC")
    return inspect(PART, file(second), lot_size, options=ReadOptions(forms=[form]), **keys)


@pytest.mark.parametrize(
    ("usual", "today", "quoted"),
    [
        ("Verdikt,DOBRO", "Verdikt,SLABO", "SLABO"),
        ("Esito:,Conforme", "Esito:,", "Esito"),
        ("Esito:,Conforme", "", "is missing"),
        ("☒ frei ☐ gesperrt", "☐ frei ☒ gesperrt", "gesperrt"),
        ("☒ prijato ☐ vraceno", "☐ prijato ☐ vraceno", "☐ prijato"),
        ("X,prijato,,vraceno", ",prijato,X,vraceno", "vraceno"),
        ("Prijato,Vraceno\nX,", "Prijato,Vraceno\n,X", "Vraceno"),
        ("Kusy dobre,Kusy spatne\n4,0", "Kusy dobre,Kusy spatne\n0,4", "Kusy spatne: 4"),
        ("Qty Rejected: Nil", "Qty Rejected: 1", "Qty Rejected: 1"),
        ("Zmetki: 0 od 4", "Zmetki: 1 od 4", "1 od 4"),
        ("Dobrih kosov,4", "Dobrih kosov,3", "Dobrih kosov: 3"),
        ("Dobrih kosov,4/4", "Dobrih kosov,3/4", "3/4"),
        ("Lot qty,50", "Lot qty,500", "Lot qty: 500"),
        ("Lotto: 2611", "Lotto: 2612 ferma", "2612 ferma"),
        ("Lotto: 2611", "Lotto: 2612-NG", "2612-NG"),
        ("Report 2611/26", "Report 2612/NG", "2612/NG"),
        ("Checked by: RK", "Checked by: two look odd", "two look odd"),
        ("Checked by: RK", "Checked by: NIE", "NIE"),
        ("Checked by: RK", "Checked by: USTAVLJENO", "USTAVLJENO"),
        ("Checked by: RK", "Checked by: Sent Back", "Sent Back"),
        ("Certificate ref: C5102", "Certificate ref: HOLD-5102", "HOLD-5102"),
        ("Odlocitev: Sprejeto", "", "is missing"),
        ("Page 1 of 1", "Page 1 of 3", "it lacks 2 pages"),
        ("Vse 4 vzmeti dobre", "Vse 3 vzmeti dobre", "Vse 3"),
        ("Accept,X\nReject,", "Accept,\nReject,X", "Reject"),
        ("Disposition,☒ Accept,☐ Reject,☐ MRB", "Disposition,☐ Accept,☐ Reject,☒ MRB", "☒ MRB"),
        ("Tensile strength,1980-2200,2050", "Tensile strength,1980-2200,1500", "1500"),
        ("Datum: 2026-11-17,Umerjeno do: 2099-03-31", "Datum: 2026-11-17,Umerjeno do: 2020-03-31", "2020-03-31"),
        ("Datum: 2026-11-17,Umerjeno do 31.03.2099", "Datum: 2026-11-17,Umerjeno do 31.03.2020", "31.03.2020"),
        ("Dolzina preskusa: 310 mm", "Dolzina preskusa: 300 mm", "300 mm"),
    ],
)
def test_a_changed_decision_count_or_field_is_heard(usual, today, quoted):
    assert under_its_form(f"{TABLE}\n{usual}\n", f"{TABLE}\n{usual}\n").doubts == []
    result = under_its_form(f"{TABLE}\n{usual}\n", f"{TABLE}\n{today}\n")
    assert result.verdict == "incomplete"
    assert any(quoted in doubt.question for doubt in result.open_doubts)


@pytest.mark.parametrize(
    ("usual", "today"),
    [
        ("Checked by: RK", "Checked by: S. Example"),
        ("Checked by:,,Approved by:", "Checked by:,RK,Approved by:,SM"),
        ("Verbale n. 325/26 del 17.11.2026", "Verbale n. 342/26 del 02.12.2026"),
        ("Checked by: RK", "Checked by: Example"),
        ("Customer: Example Motors Ltd", "Customer: Sample Rail GmbH"),
        ("Kolicina,50", "Kolicina,50"),
        ("Raumtemperatur 21 °C", "Raumtemperatur 23.5 °C"),
    ],
)
def test_a_free_field_may_change(usual, today):
    assert under_its_form(f"{usual}\n\n{TABLE}", f"{today}\n\n{TABLE}").doubts == []


@pytest.mark.parametrize(("was", "now"), [("F1 (N)", "F1 (lbf)"), ("De (mm)", "De"), ("id", "No.")])
def test_a_changed_header_is_heard_though_it_is_understood(was, now):
    result = under_its_form(TABLE, TABLE.replace(was, now))
    assert any(f'the new header "{now}"' in doubt.question for doubt in result.open_doubts)


def test_a_changed_row_of_units_is_heard():
    sheet = TABLE.replace(" (N)", "").replace(" (mm)\n", "\n,N,mm\n")
    result = under_its_form(sheet, sheet.replace(",N,", ",daN,"))
    assert any('the unit "daN" under "F1" (on the form: "N")' in doubt.question for doubt in result.open_doubts)


def with_column(header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(TABLE.splitlines(), (header, *cells), strict=True))


@pytest.mark.parametrize(
    "today", [with_column("Ocena", "dobra", "", "dobra", "dobra"), with_column("Ocena", "", "", "", ""), TABLE]
)
def test_a_status_that_is_left_out_is_heard(today):
    assert under_its_form(with_column("Ocena", *["dobra"] * 4), today).verdict == "incomplete"


def test_a_field_that_names_the_lot_is_compared_with_it():
    (doubt,) = under_its_form(f"Lotto: 2611\n{TABLE}", f"Lotto: 1802\n{TABLE}", lot="2612").doubts
    assert (doubt.kind, "1802" in doubt.question) == ("identity", True)


def test_no_form_silences_a_doubt_about_scale():
    (doubt,) = under_its_form(TABLE, TABLE.replace("13053", "130530")).doubts
    assert doubt.kind == "scale"


@pytest.mark.parametrize(
    "sheet",
    [f"{TABLE}\nDisposition: HOLD\n", with_column("Note", "", "cracked", "", ""), TABLE.replace("13053", "130530")],
)
def test_no_form_is_made_from_bad_news_or_an_open_doubt(sheet):
    with pytest.raises(RefusedError):
        make_form(PART, file(sheet), by="QC")


def test_nor_from_bad_news_that_was_called_harmless():
    sheet = file(f"{TABLE}\nLOT REJECTED\n")
    (doubt,) = inspect(PART, sheet, 50).doubts
    with pytest.raises(RefusedError, match="LOT REJECTED"):
        make_form(PART, sheet, by="QC", answers={doubt.id: "harmless"})


@pytest.mark.parametrize("text", ["Free from rust, burr & cracks", "☒ frei ☐ gesperrt", "Rejected: 0", "无裂纹"])
def test_a_requirement_an_empty_box_or_a_count_of_nought_is_no_bad_news(text):
    assert under_its_form(f'{TABLE}\n"{text}"\n', f'{TABLE}\n"{text}"\n').verdict == "accept"


def test_several_sheets_show_what_changes():
    sheets = [file(f"Stevilka,{number}\n\n{TABLE}", f"{number}.csv") for number in (313, 327)]
    today = file(f"Stevilka,341\n\n{TABLE}")
    for given, doubts in ((sheets[:1], 1), (sheets, 0)):
        form = make_form(PART, given, by="QC")
        assert len(inspect(PART, today, 50, options=ReadOptions(forms=[form])).doubts) == doubts


def test_an_answer_teaches_the_form_a_name():
    form = make_form(PART, file(f"{TABLE}\nPregledal,Novak\n"), by="QC")
    today = file(f"{TABLE}\nPregledal,Horvat\n")
    (doubt,) = inspect(PART, today, 50, options=ReadOptions(forms=[form])).doubts
    taught = make_form(PART, today, by="QC", options=ReadOptions(forms=[form]), answers={doubt.id: "name"})
    later = inspect(PART, file(f"{TABLE}\nPregledal,Zupan\n"), 50, options=ReadOptions(forms=[taught]))
    assert (taught.field("Pregledal").holds, later.doubts) == ("name", [])


def test_a_form_that_does_not_fit_says_where_it_differs():
    other = "Nr,Carico (N),Diametro (mm)\n" + TABLE.partition("\n")[2]
    (doubt,) = under_its_form(other, TABLE).doubts
    assert '"Carico (N)"' in doubt.question
    assert "make its form" in doubt.question


@pytest.mark.parametrize(
    ("was", "now", "key"),
    [
        ('holds = "id"', 'holds = "ids"', r"columns\.0\.holds"),
        ('confirmed_by = "QC"', "", "confirmed_by"),
        ("format = 1", "format = 2", "format"),
        ("layout", "lay_out", "lay_out"),
        (', characteristic = "De"', "", r"columns\.2.*characteristic"),
    ],
)
def test_a_damaged_form_names_the_key(was, now, key):
    text = make_form(PART, file(TABLE), by="QC").toml()
    with pytest.raises(InputError, match=key):
        parse_form(text.replace(was, now))


def test_nothing_in_a_form_is_a_pattern():
    text = make_form(PART, file(f"Preskus\n{TABLE}\nOcena: dobra\n"), by="QC").toml()
    form = parse_form(text.replace('"Preskus"', '".*"').replace('"dobra"', '"*"'))
    (doubt,) = inspect(PART, file(f"Preskus\n{TABLE}\nOcena: slaba\n"), 50, options=ReadOptions(forms=[form])).doubts
    assert ('"Preskus"' in doubt.question, "slaba" in doubt.question) == (True, True)


def test_a_proposal_that_is_refused_leaves_its_readings_unmeasured():
    sheet = file(TABLE.replace("F1 (N)", "Sila (N)").replace("13053", "15900"))
    asked = inspect(PART, sheet, 50)
    (doubt,) = asked.doubts
    assert (asked.verdict, asked.characteristics["F1"].max) == ("incomplete", 15900)
    assert inspect(PART, sheet, 50, answers={doubt.id: "as-shown"}).verdict == "reject"
    refused = inspect(PART, sheet, 50, answers={doubt.id: "otherwise"})
    assert (refused.verdict, refused.characteristics["F1"].count) == ("incomplete", 0)


def curve(number, note="Stroj: ZW-100", unit="kN"):
    rate = 0.215 + number / 1000
    points = "".join(f"{travel},{rate * travel:.3f}\n" for travel in range(0, 105, 5))
    return file(f"{note}\nNajvecja sila,{rate * 100:.1f},kN\nPot (mm),Sila ({unit})\n{points}", f"vzmet_{number}.csv")


def test_a_lot_of_curves_asks_once_and_then_has_its_form():
    drawing = part("R = {}", "plan = { n = 4, ac = 0 }")
    lot = [curve(number) for number in range(1, 5)]
    (doubt,) = inspect(drawing, lot, 50).doubts
    assert inspect(drawing, [*lot, curve(5)], 50).doubts[0].id == doubt.id
    options = ReadOptions(forms=[make_form(drawing, lot[0], by="QC")])
    result = inspect(drawing, lot, 50, options=options)
    assert (result.verdict, result.doubts) == ("accept", [])
    assert result.characteristics["R"].mean == pytest.approx(217.5, rel=1e-3)
    for odd, quoted in ((curve(4, "Stroj: ZW-100,vzmet pocena"), "vzmet pocena"), (curve(4, unit="daN"), "daN")):
        asked = inspect(drawing, [*lot[:3], odd], 50, options=options).open_doubts
        assert any(quoted in doubt.question for doubt in asked)


def test_a_header_too_far_down_is_told_the_limit():
    with pytest.raises(InputError, match="first 300 rows"):
        inspect(PART, file("Example Works\n" * 300 + TABLE), 50)


def test_an_attributes_word_for_ok_is_proposed_and_learned():
    drawing = part("F1 = { length = 310 }\nsurface = { attribute = true }", "plan = { n = 4, ac = 0 }")
    sheet = with_column("Aspetto", *["Buono"] * 4)
    told = ReadOptions(columns={"surface": "Aspetto"})
    (doubt,) = inspect(drawing, file(sheet), 50, options=told).doubts
    assert '"Buono" under "Aspetto" means OK' in doubt.question
    options = ReadOptions(forms=[make_form(drawing, file(sheet), by="QC", options=told)])
    assert inspect(drawing, file(sheet), 50, options=options).verdict == "accept"
    with pytest.raises(InputError, match='"Graffiato" does not say'):
        inspect(drawing, file(sheet.replace("Buono", "Graffiato")), 50, options=options)


def test_a_title_is_not_proposed_as_the_header_of_the_only_column_that_fits():
    rows = "".join(f"{i};{13000 + 7 * (i % 3)};{40 + i % 2}\n" for i in range(1, 6))
    sheet = f"Mollificio Esempio\nLotto: 2611;Data: 17/11/2026\nReparto;Nord\nCampione;Carico [N];Prova [N]\n{rows}"
    found = inspect(PART, file(sheet), 50)
    assert (found.springs, found.characteristics["F1"].max) == (5, 13014)


def test_a_text_may_count_the_springs_of_its_own_table():
    more = "5,13102,155.0\n"
    assert under_its_form(f"{TABLE}\nVse 4 vzmeti dobre\n", f"{TABLE}{more}\nVse 5 vzmeti dobre\n").doubts == []


def test_the_lots_number_shows_its_field_in_any_language():
    sheet = f"Nalog,7702,Serija,2611\n\n{TABLE}"
    options = ReadOptions(forms=[make_form(PART, file(sheet), by="QC", lot="2611")])
    assert inspect(PART, file(sheet), 50, lot="2611", options=options).doubts == []
    assert [doubt.kind for doubt in inspect(PART, file(sheet), 50, lot="2612", options=options).doubts] == ["identity"]


def test_an_emptied_status_is_heard_in_a_table_of_readings():
    rows = [line.split(",") for line in TABLE.splitlines()[1:]]
    sheet = "id,characteristic,value,Status\n" + "".join(f"{i},F1,{F1},PASS\n{i},De,{De},PASS\n" for i, F1, De in rows)
    assert under_its_form(sheet, sheet).verdict == "accept"
    assert under_its_form(sheet, sheet.replace("154.7,PASS", "154.7,")).verdict == "incomplete"


def test_a_tick_cannot_move_between_columns_with_no_header():
    sheet = "Pc,Sizes,,Accept,Reject\n,F1 (N),De (mm),,\n" + "".join(f"{x},X,\n" for x in TABLE.splitlines()[1:])
    assert under_its_form(sheet, sheet).verdict == "accept"
    assert under_its_form(sheet, sheet.replace("154.7,X,", "154.7,,X")).verdict == "incomplete"


@pytest.mark.parametrize(("was", "now"), [("s,mm,kN", "s,mm,kN,n.i.O."), ("\n10,50,", "\nFAIL,50,")])
def test_words_among_a_curves_units_or_times_are_heard(was, now):
    points = "".join(f"{step},{5 * step},{1.09 * step:.2f}\n" for step in range(21))
    text = f"Time,Travel,Force\ns,mm,kN\n{points}"
    drawing = part("R = {}", "plan = { n = 1, ac = 0 }")
    assert inspect(drawing, file(text), 50).verdict == "accept"
    assert inspect(drawing, file(text.replace(was, now)), 50).open_doubts[0].against


def test_a_report_on_one_piece_is_proposed_in_any_language():
    readings = [(1, 13389, 155.2), (2, 13053, 154.7), (3, 12874, 155.6), (4, 13210, 154.9)]
    lot = [file(f"Egenskab,Nominel,Målt\nF1,13085,{F1}\nDe,155,{De}\n", f"fjeder_{i}.csv") for i, F1, De in readings]
    result = inspect(PART, lot, 50, options=ReadOptions(forms=[make_form(PART, lot[0], by="QC")]))
    assert (result.verdict, result.characteristics["F1"].min) == ("accept", 12874)
