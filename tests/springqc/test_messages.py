import copy
import pickle
from pathlib import PurePosixPath

import pytest
from pydantic import ValidationError

from springqc.base import actions
from springqc.base.errors import InputError, count, some
from springqc.base.messages import Message, Place
from springqc.base.old_sentences import coded
from springqc.doubts import Doubt

FAULT = Message(
    "example",
    '"{text}" is no number in {springs}; give {remedy}',
    Place(PurePosixPath("/srv/lots/lot.csv"), rows=(14,), columns=(2,)),
    text="{remedy} --decimal\n12..5",
    springs=count(2, "spring"),
    remedy=actions.DECIMAL,
)


def doubt(question):
    return Doubt(id="1", kind="row", where="here", question=question, answers=["a"], effects={"a": "b"}, likely="a")


def test_a_terminal_gets_the_option_and_the_path():
    assert FAULT == (
        '/srv/lots/lot.csv, row 14, column 2: "{remedy} --decimal 12..5" is no number in 2 springs; give --decimal'
    )


def test_the_page_gets_its_own_field_and_no_path_and_the_users_words_unchanged():
    assert FAULT.worded("page") == (
        'lot.csv, row 14, column 2: "{remedy} --decimal 12..5" is no number in 2 springs; give “Decimal mark” under '
        "“How the files are read”"
    )
    assert [remedy.leads_to for remedy in FAULT.remedies] == ["reading"]


@pytest.mark.parametrize(
    "carried",
    [
        copy.deepcopy,
        lambda message: pickle.loads(pickle.dumps(message)),
        lambda message: InputError([message]).faults[0],
        lambda message: Doubt.model_validate_json(doubt(message).model_dump_json()).question,
    ],
)
def test_a_message_keeps_its_facts_wherever_it_is_carried(carried):
    again = carried(FAULT)
    assert (again.code, again.place.rows, again.arguments["springs"].arguments) == ("example", (14,), {"number": 2})
    assert again.worded("page") == FAULT.worded("page")


def test_json_keeps_the_sentence_and_has_the_code_beside_it():
    data = doubt(Message("rows", "Are {rows} springs?", rows=some([3, 4]))).to_dict()
    assert data["question"] == "Are 3, 4 springs?"
    assert [x["code"] for x in data["messages"] if x["in"] == "question"] == ["rows"]


def test_a_stored_message_cannot_say_other_than_its_sentence():
    data = doubt(FAULT).to_dict() | {"question": "Another question?"}
    assert Doubt.model_validate(data).question.worded("page") == "Another question?"
    with pytest.raises(ValidationError, match="damaged"):
        Doubt.model_validate(data | {"messages": [{"code": "x"}]})


def test_an_old_records_sentence_gets_its_code_and_keeps_its_words():
    sentence = "Severity of major: reduced, set by Inspector 1, where the history gives normal."
    assert (coded(sentence), coded(sentence).arguments["due"]) == (sentence, "normal")
    option = "If the first rows are the sample as it was drawn, declare that with --first."
    assert coded(option) == option
    assert "--" not in coded(option).worded("page")
