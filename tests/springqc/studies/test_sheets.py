import io
import re
from itertools import product

import openpyxl
import pytest
from openpyxl.styles import Font

import springqc
from springqc import InputError, ReadOptions
from tests.making import file
from tests.springqc.studies import shapes
from tests.springqc.studies.shapes import MINITAB, NAMES, PAPER, SHAPES, VALUES, listed, text

REPEATS = [59.98, 60.0, 60.02, 59.99, 60.01] * 3


def studied(rows, sheet=None, **columns):
    source = file(text(rows)) if isinstance(rows, list) else rows
    return springqc.study(source, 2, options=ReadOptions(columns=columns, sheet=sheet))


def type_one(source, **columns):
    source = file(text(source)) if isinstance(source, list) else source
    return springqc.study(source, 2, reference=60, options=ReadOptions(columns=columns))


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    change(book)
    saved = io.BytesIO()
    book.save(saved)
    return file(saved.getvalue(), "study.xlsx")


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_readings(shape):
    rows = SHAPES[shape]
    assert studied(rows).values == VALUES
    assert studied(file(re.sub(r"(?<=\d)\.(?=\d)", ",", text(rows, ";")))).values == VALUES
    assert studied(workbook(Study=[[], *(["", *row] for row in rows)])).values == VALUES


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spoilt", ["", "x", "59..9", 599.0])
def test_a_spoilt_reading_is_never_passed_over(shape, spoilt):
    rows = SHAPES[shape]
    places = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if isinstance(cell, float)]
    for i, j in [*places[:2], *places[2::7], *places[-2:]]:
        changed = [list(row) for row in rows]
        changed[i][j] = spoilt
        try:
            found = studied(changed)
        except InputError:
            continue
        assert found.values == VALUES, (i, j)


def test_a_header_that_r_wrote_one_cell_short_is_moved():
    rows = listed('"part" "operator" "y"', lambda o, p, t, x: [f'"{shapes.number(o, p, t)}"', p + 1, o + 1, x])
    assert studied(file(text(rows, " "))).values == VALUES


def test_what_was_found_by_structure_is_said():
    notes = " ".join(studied(SHAPES["Finnish"]).notes)
    assert all(words in notes for words in ("part was read from: Osa", "operator was read from: Mittaaja"))
    assert "read" not in " ".join(studied(MINITAB).notes)


TWO_RESPONSES = listed("prototype,operator,run,time1,time2", lambda o, p, t, x: [p, o, t, x, round(x / 2, 3)])
NO_WORDS = listed("a,b,c", lambda o, p, t, x: [o + 1, p + 1, x])
BY_NAME = shapes.operator_columns("Part,Trial,Ann,Max,Eva")


@pytest.mark.parametrize(
    ("rows", "remedy", "columns"),
    [
        (TWO_RESPONSES, '--column "value=time1"', {"value": "time1"}),
        (NO_WORDS, "--column part=HEADER", {"part": "b"}),
        (NO_WORDS[1:], "no columns named", {"operator": "1", "part": "2", "value": "3"}),
        (shapes.parts_across("Operator,Part #,1,2,3,4,5", lambda o, t: [o, t]), "part=1,2,3", {"part": "1,2,3,4,5"}),
        (shapes.parts_across("Operator,Trial,A,B,C,D,E", lambda o, t: [o, t]), "part=A,B,C", {"part": "A,B,C,D,E"}),
        (BY_NAME, '--column "operator=Ann,Max,Eva"', {"operator": "Ann,Max,Eva"}),
        (listed("Part,a,b,Value", lambda o, p, t, x: [p, o, t, x]), "--column operator=HEADER", {"operator": "a"}),
        (
            shapes.trials_across("Operator,Part,first,second,third", lambda o, p: [o, p]),
            '--column "value=first,second,third"',
            {"value": "first, second, third"},
        ),
    ],
)
def test_an_unclear_sheet_names_the_column_to_give(rows, remedy, columns):
    with pytest.raises(InputError, match=remedy) as refusal:
        studied(rows)
    assert "--" not in refusal.value.faults[0].worded("page")
    assert studied(rows, **columns).values == VALUES


def with_row(rows, row):
    return [*rows, row]


NESTED = listed("Operator,Batch,Result", lambda o, p, t, x: [NAMES[o], 5 * o + p, x])
ONE_OPERATOR = [["Part", "Trial 1", "Trial 2", "Trial 3"], *([p + 1, *VALUES[0][p]] for p in range(5))]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (shapes.trials_across("Operator,Part,Trial 1,Trial 2,Trail 3", lambda o, p: [o, p]), "looks like readings"),
        (with_row(SHAPES["an unknown word for the operator"][:-1], [5, "x", 60.1]), "operator x, part 1 has 0 of"),
        (NESTED, "this is a nested study"),
        ([["Who", "Batch", "Result"], *NESTED[1:]], "this is a nested study"),
        (shapes.operator_columns("Part,Trial,L0,F1,F2"), "could each hold the readings"),
        (shapes.operators_across("Part,L1,L2,L3,F1,F2,F3,S1,S2,S3"), "could each hold the readings"),
        (shapes.operators_across(",L0,,,F1,,,F2,,\nPart,1,2,3,1,2,3,1,2,3"), "could each hold the readings"),
        ([["Part", "A", "B", "C"], *ONE_OPERATOR[1:]], "no operator has measured a part twice"),
        (shapes.blocks(lambda o: [NAMES[o]]), "comes twice"),
        ([*MINITAB, [], *MINITAB], "comes twice"),
        ([*MINITAB, [], ["Part", "Operator", "De"], *MINITAB[1:]], "comes twice"),
        ([["Part", "Operator", "De"], *MINITAB[1:20], [], *MINITAB], "comes twice"),
        ([row[:4] for row in BY_NAME], "Ann, Max could each hold the readings"),
        (shapes.operators_across(",Length,,,Load,,,Rate,,\nPart,1,2,3,1,2,3,1,2,3"), "could each hold the readings"),
        (with_row(ONE_OPERATOR, ["Keskiarvo", 60.06, 60.07, 60.08]), '"Keskiarvo" is not numbered like'),
        (with_row(PAPER, ["", "", *shapes.SIZES]), "names no trial"),
        (
            [["Feature", *MINITAB[0]], *([name, *row] for name, row in product(("L0", "De"), MINITAB[1:]))],
            "divides the readings into several studies: L0, De",
        ),
        (listed("Part,Operator,Value", lambda o, p, t, x: [p, o, *f"{x:.2f}".split(".")]), "more cells than the"),
        (shapes.trials_across("Operator,Part,Trial 1 (mm),Trial 2 (in),Trial 3", lambda o, p: [o, p]), "mix units"),
        (MINITAB[:1], "there are no readings"),
        (listed("Operator,Part,Value", lambda o, p, t, x: ["ABC"[o], p, shapes.once(x, o)]), "B, part 0 has 0 of 3"),
    ],
)
def test_a_sheet_that_would_be_misread_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        studied(rows)


def test_more_operators_than_parts_are_not_taken_for_the_parts():
    rows = [["a", "b", "c"], *([o, p, 60 + p + o / 100 + t / 50] for o, p, t in product(range(6), range(2), range(2)))]
    with pytest.raises(InputError, match="do not tell the parts from the operators"):
        studied(rows)


def test_a_sheet_that_names_no_operator_has_one():
    across = [["Trial", 1, 2, 3, 4, 5], *([t + 1, *(VALUES[0][p][t] for p in range(5))] for t in range(3))]
    down = [["Part", "Value"], *([p + 1, x] for p in range(5) for x in VALUES[0][p])]
    for rows in (ONE_OPERATOR, across, down):
        assert studied(rows).values == VALUES[:1]
    assert len(studied(SHAPES["an unknown word for the operator"], operator="none").values[0][0]) == 9


def test_whole_readings_are_not_taken_for_a_header():
    rows = [["Tester", part, trial, 10 * part + trial] for part, trial in product((1, 2, 3), (1, 2))]
    assert studied([["operator", "part", "trial", "value"], *rows]).values == [[[11, 12], [21, 22], [31, 32]]]


def test_rows_that_were_left_out_are_named():
    assert studied(PAPER).notes[-1] == "The numbers in rows 5, 6, 10, 11, 15, 16 were not taken for readings."


def test_the_spare_lines_of_a_form_are_noted():
    found = studied([*ONE_OPERATOR, [6, "", "", ""], [7]])
    assert found.values == VALUES[:1]
    assert "no readings in rows 7, 8" in found.notes[-1]


def test_the_sheet_with_the_study_is_found():
    steps = [["Step", "What to do"], [1, "Clean the gauge"], [2, "Measure"]]
    results = [["Source", "Variance"], ["Repeatability", 0.0002], ["Parts", 0.07]]
    found = studied(workbook(Steps=steps, Data=PAPER, Results=results))
    assert found.values == VALUES
    assert 'Only the sheet "Data" was read.' in found.notes
    assert type_one(workbook(Steps=steps, Data=[["Free length"], *([x] for x in REPEATS)])).values == REPEATS
    with pytest.raises(InputError, match=r"(?s)time1.*if another sheet holds the study, give --sheet"):
        studied(workbook(Data=TWO_RESPONSES, Example=ONE_OPERATOR))
    two = workbook(Before=ONE_OPERATOR, After=MINITAB)
    with pytest.raises(InputError, match="Before, After each hold a study; give --sheet NAME"):
        studied(two)
    assert studied(two, sheet="after").values == VALUES
    with pytest.raises(InputError, match='no sheet "Afer"; did you mean "After"'):
        studied(two, sheet="Afer")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: setattr(book["Data"].row_dimensions[3], "hidden", True), "row 3: is hidden"),
        (lambda book: setattr(book["Data"].column_dimensions["D"], "hidden", True), "is hidden; show"),
        (lambda book: setattr(book["Data"]["D3"], "font", Font(strike=True)), "row 3: is hidden, struck"),
        (lambda book: setattr(book["Data"]["D3"], "value", "=C3"), "row 3: is hidden, struck through or not calc"),
    ],
)
def test_a_reading_that_is_not_seen_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        studied(workbook(change, Data=PAPER))


def test_an_average_that_was_never_calculated_does_no_harm():
    assert studied(workbook(lambda book: setattr(book["Data"]["H2"], "value", "=C2"), Data=PAPER)).values == VALUES


NUMBERED = [[i + 1, x] for i, x in enumerate(REPEATS)]
BARE = [[x] for x in REPEATS]


@pytest.mark.parametrize(
    "rows",
    [
        BARE,
        NUMBERED,
        [["Free length"], ["mm"], *BARE],
        [["Type-1 study"], [], ["L0"], *BARE, [], ["Measured by Ann"]],
        [["Sample", "dm", "", ""], [*NUMBERED[0], "", "Reference = 60"], *NUMBERED[1:]],
        [["Reference", 60], ["Tolerance", 2], [], ["No.", "Length"], *NUMBERED, ["Mean", 60.0], ["s", 0.015]],
        [["Run", "Reference", "Measurement"], *([i, 60, x] for i, x in NUMBERED)],
    ],
)
def test_the_column_of_a_type_one_study_is_found(rows):
    assert type_one(rows).values == REPEATS


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*BARE[:2], ["x"], *BARE], 'row 3: "x" is not a number'),
        ([*BARE, ["x"], *BARE[:2]], 'row 16: "x" is not a number'),
        ([*BARE, ["x"]], 'row 16: "x" is not a number'),
        ([["59..9"], *BARE], 'row 1: "59..9" is not a number'),
        ([*BARE, [], [60.0]], "row 17: is not numbered like"),
        ([["No", "Value"], *NUMBERED, ["Keskiarvo", 60.0]], "row 17: is not numbered like"),
        ([["a", "b"], *([x, x] for x in REPEATS)], "--column value=HEADER"),
        ([*BARE, [600.1]], "row 16.*600.1 is out of all proportion"),
        (MINITAB, "a type-1 study is of one part"),
    ],
)
def test_a_type_one_study_that_would_be_misread_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        type_one(rows)
