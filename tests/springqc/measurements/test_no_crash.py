"""No plausible sheet or curve crashes the readers or the judge: there is a verdict, or an error meant for the user."""

import csv
import io
import os

import numpy as np
from hypothesis import Phase, given, seed, settings
from hypothesis import strategies as st

from springqc import ReadOptions, SpringQCError, inspect, limits
from springqc.inspection.overlap import Table, overlap
from springqc.inspection.result import Inspection
from tests.making import curve_text, file, part

#: A long run sets a larger number, and another seed.
EXAMPLES = int(os.environ.get("SPRINGQC_EXAMPLES", "60"))
SEED = int(os.environ.get("SPRINGQC_SEED", "1"))
searching = settings(max_examples=EXAMPLES, phases=[Phase.generate])

SIZES = "F1 = { length = 310 }\nDe = {}\ne1 = { max = 8 }\nR = {}\nworkmanship = { attribute = true }"
SHEET_PARTS = [
    part(SIZES, "plan = { n = 3, ac = 0 }"),
    part(SIZES, "plan = { n = 1, ac = 0 }", more='[units]\nforce = "kgf"'),
    part("F1 = { length = 310, variables = { n = 4, k = 1.2, f = 0.3 } }\nDe = {}\ne1 = { max = 8.4, decimals = 0 }"),
]
CURVE_PARTS = [
    part("F1 = { length = 310 }\nR = {}\nL0 = {}", "plan = { n = 1, ac = 0 }"),
    part("F1 = { deflection = 60 }\nL1 = { force = 15000 }\nR = {}", "plan = { n = 2, ac = 1 }"),
]
USUAL = {"F1": 13085.3, "De": 155.1, "e1": 3.3, "R": 218.1, "Test length": 310, "F1 retest": 13100, "Uwagi": 0.1}
UNITS = ["", "", "", " (N)", " (mm)", " (kN)", " (kgf)", " (in)", " (°)", " [lbf]", " (N/mm)", " (%)", " (furlong)"]
ODD_CELLS = ["", "", "n/a", "-", "0", "-1", "1e14", "1e-300", "<0.1", ">9", "1,5", "1.234", "NG", "OK", "nil", "3 kN"]
ODD_IDS = ["", "Mean", "Max", "07", "1", "2R", "Upper limit", "Unit", "Test length"]
MARGINS = [
    [],
    [],
    ["Lot: 1802"],
    ["Spring 2 cracked"],
    ["Test length", "300"],
    ["Spec", "155 ± 2"],
    ["6", "9000", "155"],
]


def judged_with_any_answers(drawing, files, options, data):
    """Judge a lot, and again with each answer that is drawn, as a person at the page would."""
    answers = {}
    for _ in range(4):
        try:
            result = inspect(drawing, files, 50, lot="2611", options=options, answers=answers, by="QC 2")
        except SpringQCError:
            return
        assert Inspection.model_validate_json(result.model_dump_json()).doubts == result.doubts
        overlap(Table(result.readings, limits(drawing)), Table(result.readings))
        if not result.open_doubts:
            return
        assert result.verdict != "accept"
        doubt = result.open_doubts[0]
        answers[doubt.id] = data.draw(st.sampled_from(doubt.answers))


@st.composite
def columns(draw, name, springs):
    if name == "workmanship":
        return [name, *draw(st.lists(st.sampled_from(["OK", "OK", "NOK", ""]), min_size=springs, max_size=springs))]
    size = USUAL[name] * draw(st.sampled_from([1, 1, 1, 1, 0, -1, 0.001, 1 / 9.80665, 10]))
    spread = draw(st.sampled_from([0, 0, 0.001, 0.2]))
    noise = np.random.default_rng(draw(st.integers(0, 99))).normal(1, spread, springs)
    cells = [f"{size * factor:.6g}" for factor in noise]
    for place in draw(st.lists(st.integers(0, springs - 1), max_size=2)):
        cells[place] = draw(st.sampled_from(ODD_CELLS))
    is_empty = draw(st.integers(0, 12)) == 12
    unit = draw(st.sampled_from(UNITS)) if draw(st.integers(0, 3)) == 3 else ""
    return [name + unit, *([""] * springs if is_empty else cells)]


@st.composite
def sheets(draw):
    springs = draw(st.sampled_from([1, 2, 3, 4, 8, 13]))
    ids = [str(number) for number in range(1, springs + 1)]
    for place in draw(st.lists(st.integers(0, springs - 1), max_size=1)):
        ids[place] = draw(st.sampled_from(ODD_IDS))
    names = draw(st.lists(st.sampled_from([*USUAL, "workmanship"]), min_size=1, max_size=5, unique=True))
    table = [draw(columns(name, springs)) for name in names]
    layout = draw(st.sampled_from(["rows", "rows", "no ids", "across", "long"]))
    if layout == "long":
        rows = [["id", "characteristic", "value"]]
        rows += [[spring, column[0], column[i]] for i, spring in enumerate(ids, 1) for column in table]
    elif layout == "across":
        rows = [["id", *ids], *table]
    else:
        rows = list(zip(*table if layout == "no ids" else [["id", *ids], *table], strict=True))
    text = io.StringIO()
    above = draw(st.sampled_from(MARGINS))
    below = draw(st.sampled_from(MARGINS))
    csv.writer(text, delimiter=draw(st.sampled_from(",;\t"))).writerows([above, *rows, below])
    return text.getvalue()


@seed(SEED)
@searching
@given(st.sampled_from(SHEET_PARTS), st.lists(sheets(), min_size=1, max_size=2), st.data())
def test_no_sheet_crashes(drawing, texts, data):
    files = [file(text, f"lot{number}.csv") for number, text in enumerate(texts)]
    judged_with_any_answers(drawing, files, ReadOptions(), data)


def test_notes_beside_and_below_a_check_sheet_are_each_named_by_their_own_place():
    labels = ["Uwaga", "Opis", "Stan", "Wada", "Rodzaj", "Cecha"]
    text = (
        f"id,{','.join(labels)},1,2,3\nF1,{'zob. niżej,' * 6}13100,13150,13080\nDe,{'zob. niżej,' * 6}155,155.1,154.9\n"
    )
    result = inspect(SHEET_PARTS[0], file(text + "\n" * 20 + "Sprężyna pęknięta\n"), 50)
    failure, unknown = result.doubts
    assert failure.where == "lot.csv, row 24"
    cells = [f"lot.csv, rows 1, {row}, column {column}" for column in range(2, 8) for row in (2, 3)]
    assert list(map(str, unknown.where.place.also)) == cells


@st.composite
def strokes(draw):
    """The travel and the force of one loading, with or without its way back."""
    travel = np.linspace(
        0, draw(st.sampled_from([110, 110, 125, 70, 30, 2])), draw(st.sampled_from([60, 53, 200, 7, 3, 2]))
    )
    force = draw(st.sampled_from([218, 218, 160, 20, 0])) * np.clip(travel - draw(st.sampled_from([0, 3, 40])), 0, None)
    start = int(len(travel) * draw(st.floats(0, 1)))
    event = draw(st.sampled_from(["none", "none", "breaks", "dips", "clips", "stiffens", "stalls"]))
    if event == "breaks":
        force[start:] *= draw(st.sampled_from([0, 0.02, 0.6]))
    elif event == "dips":
        force[start : start + 4] = 0
    elif event == "clips":
        force = np.minimum(force, force[start - 1])
    elif event == "stiffens":
        force[start:] += 300 * (travel[start:] - travel[start - 1])
    elif event == "stalls":
        travel = np.minimum(travel, travel[start - 1])
    if draw(st.booleans()):
        return np.concatenate((travel, travel[::-1])), np.concatenate((force, 0.95 * force[::-1]))
    return travel, force


@st.composite
def curves(draw):
    travel, force = map(np.concatenate, zip(*draw(st.lists(strokes(), min_size=1, max_size=4)), strict=True))
    force = force + draw(st.sampled_from([0, 0, 1000, -1000, 9000]))
    force += np.random.default_rng(draw(st.integers(0, 99))).normal(0, draw(st.sampled_from([0, 10, 400])), len(force))
    force *= draw(st.sampled_from([1, 1, 1, -1, 0.001]))
    header = draw(st.sampled_from(["Travel (mm),Force (N)"] * 3 + ["Travel,Load", "Travel (in),Force (kN)"]))
    way = draw(st.sampled_from(["onward", "onward", "negative", "lengths", "backwards"]))
    if way == "lengths":
        travel = 373 - travel
        header = "Length (mm),Force (N)"
    elif way == "negative":
        travel = -travel
    elif way == "backwards":
        force = force[::-1]
    lines = curve_text(travel, force, header).splitlines()
    for row in draw(st.lists(st.integers(1, len(lines) - 1), max_size=2)):
        lines[row] = draw(st.sampled_from([",", "", "5,", ",n/a"]))
    return "\n".join(lines)


@seed(SEED + 1)
@searching
@given(st.sampled_from(CURVE_PARTS), st.lists(curves(), min_size=1, max_size=2), st.data())
def test_no_curve_crashes(drawing, texts, data):
    files = [file(text, f"s{number}.csv") for number, text in enumerate(texts, 1)]
    if free_length := data.draw(st.sampled_from([None, None, 370, 383])):
        files.append(file(f"id,L0,R\n1,{free_length},\n2,{free_length},\n"))
    options = ReadOptions(
        start_length=data.draw(st.sampled_from([None, 370, 373])),
        frame_stiffness=data.draw(st.sampled_from([None, None, 50000, 218])),
    )
    judged_with_any_answers(drawing, files, options, data)
