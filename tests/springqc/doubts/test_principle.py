"""Whatever is done to an accepted sheet, in whatever words and layout: the right verdict or a question."""

import csv
import io
import random

import numpy as np
import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from springqc import inspect
from tests.making import file, part

PART = part("F1 = { length = 310 }\nDe = {}\ne1 = { max = 8 }", "aql = 1.5")
HEADER = ["id", "F1 (N)", "De (mm)", "e1 (mm)"]
#: A lot of 50 needs 8 springs, and none may fail.
LOT_SIZE, SAMPLE = 50, 8

SYLLABLES = st.sampled_from(["kra", "zul", "pęk", "ść", "vor", "nim", "टू", "割", "дэ", "qua", "ish"])
MADE_UP = st.lists(SYLLABLES, min_size=3, max_size=4).map("".join)
SEEDS = st.integers(0, 10**6)
LAYOUTS = st.sampled_from(["rows", "across"])
many = settings(max_examples=150)


def springs(seed, count=SAMPLE):
    gauss = random.Random(seed).gauss
    return [
        [i, round(gauss(13100, 150)), round(gauss(155, 0.3), 1), round(min(7.9, abs(gauss(4, 1))), 1)]
        for i in range(1, count + 1)
    ]


def judged(rows, layout="rows", above=(), below=(), drawing=PART):
    text = io.StringIO()
    table = zip(*rows, strict=True) if layout == "across" else rows
    csv.writer(text).writerows([*above, *table, *below])
    return inspect(drawing, file(text.getvalue()), LOT_SIZE, lot="2611")


def assert_asks(result):
    assert (result.verdict, bool(result.open_doubts)) == ("incomplete", True)


@many
@given(SEEDS, MADE_UP, st.sampled_from([np.mean, np.median, np.min, np.max, np.std]), st.booleans(), LAYOUTS)
def test_a_summary_row_never_fills_the_sample(seed, label, statistic, on_top, layout):
    rows = springs(seed, SAMPLE - 1)
    summary = [label, *np.round(statistic([row[1:] for row in rows], axis=0), 2).tolist()]
    assert_asks(judged([HEADER, *[summary] * on_top, *rows, *[summary] * (not on_top)], layout))


@many
@given(SEEDS, st.integers(1, 3))
def test_nor_does_a_mean_with_no_label_in_a_sheet_with_no_ids(seed, decimals):
    rows = [row[1:] for row in springs(seed, SAMPLE - 1)]
    assert_asks(judged([HEADER[1:], *rows, np.round(np.mean(rows, axis=0), decimals).tolist()]))


@many
@given(
    SEEDS,
    MADE_UP,
    MADE_UP,
    st.one_of(MADE_UP, st.sampled_from(["", "OK"])),
    st.sets(st.integers(1, 8), min_size=1),
    LAYOUTS,
)
def test_a_status_column_is_never_passed_over(seed, header, bad, good, marked, layout):
    rows = [[*row, bad if row[0] in marked else good] for row in springs(seed)]
    assert_asks(judged([[*HEADER, header], *rows], layout))


@many
@given(SEEDS, MADE_UP, MADE_UP, st.integers(1, 8))
def test_nor_is_one_in_a_table_with_a_row_for_each_reading(seed, header, word, marked):
    rows = [
        [row[0], name, value, word * (row[0] == marked)]
        for row in springs(seed)
        for name, value in zip(HEADER[1:], row[1:], strict=True)
    ]
    assert_asks(judged([["id", "characteristic", "value", header], *rows]))


@many
@given(
    SEEDS, st.lists(MADE_UP, min_size=1, max_size=4), st.sampled_from([" ", ": ", " 3 "]), st.integers(0, 3), LAYOUTS
)
def test_a_remark_below_is_never_passed_over(seed, words, between, column, layout):
    assert_asks(judged([HEADER, *springs(seed)], layout, below=[[], [*[""] * column, between.join(words)]]))


@many
@given(SEEDS, st.lists(MADE_UP, min_size=1, max_size=4), st.sampled_from([" ", ": "]), LAYOUTS)
def test_nor_is_one_above(seed, words, between, layout):
    assert_asks(judged([HEADER, *springs(seed)], layout, above=[[between.join(words)], []]))


@many
@given(SEEDS, st.sets(st.integers(2, 9), min_size=1), st.booleans())
def test_hidden_or_struck_rows_are_never_counted_unasked(seed, rows, struck):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (HEADER, *springs(seed)):
        book.active.append(row)
    for row in rows:
        book.active.row_dimensions[row].hidden = not struck
        book.active.cell(row, 1 + seed % 4).font = openpyxl.styles.Font(strike=struck)
    book.save(data)
    assert_asks(inspect(PART, file(data.getvalue()), LOT_SIZE))


LONE_LIMITS = part("F1 = { length = 310, max = 14000 }\nDe = { max = 157 }\ne1 = { max = 8 }", "aql = 1.5")
UNITS = [(1, "kN", 1000), (1, "kgf", 9.80665), (1, "lbf", 4.448222), (2, "in", 25.4), (2, "cm", 10), (2, "m", 1000)]


@many
@given(SEEDS, st.sampled_from(UNITS), st.sampled_from([PART, LONE_LIMITS]), st.booleans(), LAYOUTS)
def test_a_column_in_another_unit_is_asked_about_and_the_answer_mends_it(seed, unit, drawing, too_high, layout):
    (column, symbol, factor), rows = unit, springs(seed)
    rows[2][column] = (None, 16000, 159)[column] if too_high else rows[2][column]
    scaled = [[round(x / factor, 6) if i == column else x for i, x in enumerate(row)] for row in rows]
    result = judged([[name.split()[0] for name in HEADER], *scaled], layout, drawing=drawing)
    assert_asks(result)
    answered = inspect(
        drawing,
        result.readings,
        LOT_SIZE,
        answers={x.id: symbol if x.kind == "scale" else "spring" for x in result.doubts},
    )
    assert answered.verdict == ("reject" if too_high else "accept")


LETTERHEADS = st.sampled_from(
    ["Example Springs Pvt. Ltd.", "FINAL INSPECTION REPORT", "Musterfedern GmbH", "Endprüfung"]
)
NAMES = st.lists(st.sampled_from(["kra", "zul", "pęk", "ść", "vor", "nim", "дэ"]), min_size=2, max_size=4).map("".join)
ORDINARY_COLUMNS = {
    "Operator": NAMES,
    "Prüfer": NAMES.map(str.title),
    "Date": st.dates().map(lambda day: f"{day.day}.{day.month}.2026"),
    "Shift": st.sampled_from("ABC"),
    "Machine no.": st.sampled_from(["LT-2", "7"]),
    "Result": st.just("OK"),
    "Bemerkung": st.sampled_from(["", "i.O."]),
    "Weight (kg)": st.floats(14, 15).map(lambda x: round(x, 2)),
    "L0 (mm)": st.floats(365, 375).map(lambda x: round(x, 1)),
}


@many
@given(SEEDS, st.lists(LETTERHEADS, max_size=3), st.sets(st.sampled_from(sorted(ORDINARY_COLUMNS))), LAYOUTS, st.data())
def test_a_letterhead_an_operator_or_a_date_asks_nothing(seed, letterhead, columns, layout, data):
    rows = [[*row, *(data.draw(ORDINARY_COLUMNS[name]) for name in sorted(columns))] for row in springs(seed)]
    above = [*([line] for line in letterhead), ["Part no.", "HS-1"], ["Lot: 2611", "Date: 03.11.2026"], []]
    below = [[], ["Checked by:", data.draw(NAMES), "Approved by:"]]
    result = judged([[*HEADER, *sorted(columns)], *rows], layout, above, below)
    assert (result.verdict, result.doubts, result.springs) == ("accept", [], SAMPLE)
    assert result.characteristics["F1"].mean == np.mean([row[1] for row in rows])


def test_chance_hardly_ever_raises_a_question():
    """Of 600 honest lots, half of them with no ids."""
    lots = ([HEADER[seed % 2 :], *(row[seed % 2 :] for row in springs(seed))] for seed in range(600))
    assert sum(bool(judged(rows).doubts) for rows in lots) <= 2


def test_a_thousand_odd_rows_are_one_question():
    rows = [[f"{i}" if i % 3 else f"{i}x{i}", *row] for i, *row in springs(1, 3000)]
    result = inspect(PART, file("\n".join(",".join(map(str, row)) for row in [HEADER, *rows])), 5000)
    assert [(doubt.kind, "and 990 more" in doubt.where) for doubt in result.doubts] == [("row", True)]
