"""A question keeps its id and its answer, whatever its wording is and whatever files come after it.

`released_ids.json` has the ids that the release at commit 2931cb7 gave, each with that question's likelier answer.
"""

import json
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from springqc import InputError, inspect, limits
from springqc.base.messages import Message
from springqc.documents.preview import as_read
from springqc.doubts import Answers, Doubt, Inquiry
from springqc.inspection.case import Case
from springqc.inspection.request import Lot, Request
from springqc.measurements.lot import LotReader
from springqc.measurements.options import ReadOptions
from tests.making import ROOT, file, sheet
from tests.springqc.doubts.many_files import LOT_SIZE, LOTS, SIZES, curve, files_of
from tests.test_trials import FOLDER, TRIALS

RELEASED = json.loads(Path(__file__).with_name("released_ids.json").read_text(encoding="utf-8"))


@pytest.fixture
def reworded(monkeypatch):
    """Gives every message that is made from now on other words."""
    new = Message.__new__

    def in_other_words(cls, code, template, place=None, /, **arguments):
        return new(cls, code, template if code == "text" else f"¿{template}", place, **arguments)

    monkeypatch.setattr(Message, "__new__", in_other_words)


def asked(name, files, given=None, earlier=()):
    """Every doubt of a lot, also those that a rejection would leave unasked."""
    answers = Answers(given or {}, "QC 2", earlier=earlier)
    case = Case.of(Request(LOTS[name][0], Lot(LOT_SIZE, "2611"), files), answers)
    case.check_answers(lambda other: None)
    return case.inquiry.listed()


def on_record(doubts):
    return [Doubt.model_validate_json(doubt.model_dump_json()) for doubt in doubts]


def answered(name, files):
    return on_record(asked(name, files, {doubt.id: doubt.likely for doubt in asked(name, files)}))


def open_files(doubts):
    return {name for doubt in doubts if doubt.open for name in doubt.where.place.files}


@pytest.mark.parametrize("entry", RELEASED["trials"])
def test_a_released_id_is_accepted_and_shown_in_any_wording(entry, cli, request):
    name, step = entry.split(":")
    shutil.copytree(FOLDER / name, ".", dirs_exist_ok=True)
    Path("company.toml").write_text('name = "Example Spring Works"\n')
    *before, last = (shlex.split(step["run"]) for step in TRIALS[name]["steps"][: int(step) + 1])
    for command in before:
        cli(*command)
    request.getfixturevalue("reworded")
    ids = RELEASED["trials"][entry]
    run = cli(*last, "--json", "--by", "QC 2", *(f"--answer={id_}={answer}" for id_, answer in ids.items()))
    if run.code == 2:
        # An answer may itself have the lot refused, as one does that calls the readings a copy.
        assert "Nothing was changed" in run.err
    else:
        assert ids.items() <= {doubt["id"]: doubt["answer"] for doubt in run.json["doubts"]}.items()


@pytest.mark.parametrize("entry", RELEASED["lots"])
def test_released_answers_hold_for_a_lot_of_many_files(entry, reworded):
    name, springs = entry.split(":")
    files = files_of(name, int(springs))
    ids = RELEASED["lots"][entry]
    given = asked(name, files, ids)
    assert {doubt.id: doubt.answer for doubt in given} == ids != {}
    stored = [doubt.model_copy(update={"cases": []}) for doubt in given]
    assert asked(name, files, earlier=stored) == stored


def test_each_released_sentence_still_belongs_to_a_message():
    codes = tomllib.loads((ROOT / "springqc/doubts/released.toml").read_text(encoding="utf-8"))
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "springqc").rglob("*.py"))
    assert [code for code in codes if f'"{code}"' not in source] == []


@pytest.mark.parametrize("name", ["one-footer", "one-broken", "one-slip"])
def test_an_id_does_not_depend_on_the_other_files(name):
    ids = {tuple(doubt.id for doubt in asked(name, files_of(name, springs))) for springs in (1, 5, 6, 9)}
    assert [len(found) for found in ids] == [1]


@pytest.mark.parametrize("name", LOTS)
@pytest.mark.parametrize("springs", [2, 5, 7])
@pytest.mark.parametrize("comes_first", [False, True])
def test_a_further_file_drops_no_answer(name, springs, comes_first):
    *old, new = files_of(name, springs + 1)
    earlier = answered(name, old)
    doubts = asked(name, [old[0], new, *old[1:]] if comes_first else [*old, new], earlier=earlier)
    assert {(x.id, x.answer) for x in earlier} == {(x.id, x.answer) for x in doubts if not x.open}
    if name in ("copies", "copied-reports"):
        assert [len(doubt.where.place.files) for doubt in doubts if doubt.open] == [2]
    else:
        assert open_files(doubts) <= {new.name}


@pytest.mark.parametrize("name", ["all-broken", "same-slip", "copies", "copied-reports"])
@pytest.mark.parametrize("more", [1, 6, 7])
def test_an_answer_about_springs_does_not_spread_to_new_ones(name, more):
    files = files_of(name, 7 + more)
    doubts = asked(name, files, earlier=answered(name, files[:7]))
    assert open_files(doubts) >= {new.name for new in files[7:]}


@pytest.mark.parametrize("name", ["every-footer", "no-unit", "other-lot", "other-length"])
def test_a_question_that_many_files_share_is_asked_once(name):
    (doubt,) = asked(name, files_of(name, 6))
    (again,) = asked(name, files_of(name, 9), {doubt.id: doubt.likely})
    assert (again.id, again.open, len(again.where.place.files)) == (doubt.id, False, 9)


def test_a_shared_answer_does_not_cover_words_that_were_cut_off():
    start = "Zakład numer dwa, hala montażowa, stanowisko kontroli jakości sprężyn"
    files = [curve(number, below=f"{start.replace(',', '')}\n") for number in range(1, 7)]
    other = curve(7, below=f"{start.replace(',', '')} pęknięta\n")
    doubts = asked("every-footer", [*files, other], earlier=answered("every-footer", files))
    assert open_files(doubts) == {"s7.csv"}


def test_an_answer_on_the_command_line_stays_with_the_curves_that_were_shown():
    files = files_of("all-broken", 8)
    (doubt,) = asked("all-broken", files[:7])
    doubts = asked("all-broken", files, {doubt.id: "retest"})
    assert ([x.id for x in doubts if not x.open], open_files(doubts)) == ([doubt.id], {"s8.csv"})


def test_an_answer_for_other_files_is_refused():
    (doubt,) = asked("one-broken", files_of("one-broken", 2))
    with pytest.raises(InputError, match="fits no question"):
        asked("one-broken", [curve(3, breaks=True)], {doubt.id: "retest"})


ROWS = sheet(F1=[13389, 135530, 12974], De=[155.0, 154.9, 155.3], e1=[4.2, 7.3, 3.1])
ACROSS = "Spring,1,2,3\nF1,13389,13553,129740\nDe,155.0,154.9,155.3\ne1,4.2,7.3,3.1\n"


@pytest.mark.parametrize(("text", "cell"), [(ROWS, (3, 2)), (ACROSS, (2, 4))])
def test_a_doubt_knows_its_cells_whatever_its_file_is_called(text, cell):
    lot = file(text, "lot, row 4, column 1.csv")
    result = inspect(SIZES, lot, LOT_SIZE)
    place = on_record(result.doubts)[0].where.place
    assert (place.file, place.rows, place.columns) == (lot.name, cell[:1], cell[1:])
    (shown,) = as_read(Request(SIZES, Lot(LOT_SIZE), [lot]), lot, result).sheets
    assert [at for at, own in shown.cells.items() if own.questions] == [cell]


def test_a_fault_knows_its_cell_and_the_page_gets_no_option():
    with pytest.raises(InputError) as raised:
        LotReader(SIZES, limits(SIZES), ReadOptions(decimal=","), Inquiry()).read([file("id;F1\n1;13389.5\n")])
    (fault,) = raised.value.faults
    assert (fault.place.file, fault.place.rows, fault.place.columns) == ("lot.csv", (2,), (2,))
    assert ("--decimal" in fault, "--" in fault.worded("page")) == (True, False)
