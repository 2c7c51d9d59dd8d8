"""A sheet that gives each spring's colour beside its height."""

import pytest

from springqc import inspect
from tests.making import file, part, sheet

DRAWING = 'L1 = { force = 13000, limits = "302-318", groups = { yellow = 307, blue = 312, green = 318 } }'
HEIGHTS = [307, 307.01, 315.2, 309.4]


def judged(header, colours, answers=None):
    text = sheet(L1=HEIGHTS, **{header: colours})
    return inspect(part(DRAWING, 'plan = "all"'), file(text), 4, answers=answers)


@pytest.mark.parametrize("header", ["Group", "Colour", "Color code", "Paint"])
def test_colours_that_the_heights_bear_out_ask_nothing(header):
    result = judged(header, ["Yellow", "blue", "GREEN", "blue"])
    assert (result.verdict, result.doubts) == ("accept", [])


@pytest.mark.parametrize(("answer", "verdict"), [("readings", "accept"), ("unmeasured", "incomplete")])
def test_a_spring_that_was_painted_as_another_group_is_asked_about(answer, verdict):
    colours = ["blue", "blue", "green", "blue"]
    (doubt,) = judged("Group", colours).open_doubts
    assert 'For spring 1 the sheet gives the group as "blue"' in doubt.question
    result = judged("Group", colours, {doubt.id: answer})
    assert (result.verdict, result.open_doubts) == (verdict, [])


def test_a_colour_that_is_no_group_is_asked_about():
    assert judged("Colour", ["yellow", "blue", "red", "blue"]).open_doubts
