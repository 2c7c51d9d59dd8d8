"""The part's form and page choose by a message's code and place, and speak of their own fields."""

import html

import pytest

from springqc.web import part_form
from tests.making import part_text
from tests.springqc.web.test_routes import client


@pytest.fixture
def preview(serve):
    session = client(serve())
    values, _ = part_form.values_of(part_text(""))
    form = values | {"row1.name": "F1", "row1.class": "major", "row1.kind": "length", "row1.at": "310"}
    return lambda changes: session.post("/parts/preview", data=form | {"sampling.aql.major": "1.0"} | changes).json()


@pytest.mark.parametrize(
    ("changes", "errors"),
    [
        ({}, {}),
        ({"spring.free_length": ""}, {"spring.free_length": "this is needed"}),
        ({"spring.wire_diameter": "???"}, {"spring.wire_diameter": "this is no number; correct it"}),
        ({"spring.wire_diameter": "0"}, {"spring.wire_diameter": '"0" cannot be used: it must be greater than 0'}),
        ({"service.working_lengths": "300; ?"}, {"service.working_lengths": "this is no number; correct it"}),
        (
            {"spring.mean_diameter": "", "spring.active_coils": "", "spring.total_coils": ""},
            {
                "spring.mean_diameter": "the coil diameter is missing; give Mean diameter D, outside De or inside Di.",
                "spring.active_coils": "the number of coils is missing; give Active coils n or total coils nt.",
            },
        ),
        (
            {"spring.outside_diameter": "999"},
            {"spring.mean_diameter": "Mean diameter D and outside De disagree for Wire diameter d 25; give one."},
        ),
        (
            {"row1.name": "F1.5: a", "row1.at": "400"},
            {"characteristics.F1.5: a": "length 400 is not below the free length 370 mm; is it a deflection?"},
        ),
    ],
)
def test_a_fault_stands_at_its_field(preview, changes, errors):
    assert preview(changes)["errors"] == errors


def test_what_the_user_typed_is_not_taken_for_a_key(preview):
    said = preview({"spring.material": "free_length Also: rate"})["errors"]
    assert list(said) == ["spring.material"]
    assert '"free_length Also: rate" is not known' in said["spring.material"]


def test_a_remedy_names_the_forms_own_section(preview):
    said = preview({"spring.free_length": "900"})["errors"][""]
    assert said.endswith("name the agreement under “More about the tolerances”, or choose the standard “drawing”")


def test_a_caution_is_chosen_by_its_code_and_not_by_words_that_a_user_may_type(preview):
    far_off = preview({"row1.limits": "20000 ±100"})
    assert "check the part's form" in html.unescape(far_off["brief"])
    agreed = preview({"spring.free_length": "900", "row1.at": "800", "tolerances.agreed": "check the part file"})
    assert "Check this" not in agreed["brief"]
    assert "Used as agreed: check the part file." in agreed["html"]
