"""The part's form and page choose by a message's code and place, and speak of their own fields."""

import html

import pytest

from springqc.web import part_form
from tests.making import part, part_text, sheet
from tests.springqc.web.browsing import begin, click, fill, saved, says, shoot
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
    far_off = preview({"row1.limits": "13500 ±100"})
    assert "check the part's form" in html.unescape(far_off["brief"])
    agreed = preview({"spring.free_length": "900", "row1.at": "800", "tolerances.agreed": "check the part file"})
    assert "Check this" not in agreed["brief"]
    assert "Used as agreed: check the part file." in agreed["html"]


def test_a_slip_shows_while_it_is_typed_and_is_confirmed_once_for_the_revision(serve, tab):
    saved(part("F1 = { length = 310 }\nDe = { limits = '155 ±2' }", "plan = { n = 2, ac = 0 }"))
    url = serve()
    tab.goto(f"{url}/parts/1/edit")
    tab.locator("[name='row2.limits']").fill("155 ±20")
    says(tab, "coarsest tolerance", "#brief")
    fill(tab, Revision="B", Reason_for_the_change="wider bore", Your_name="QM")
    click(tab, "Show what changes")
    says(tab, "De may be 135.0 to 175.0 mm", ".inset")
    shoot(tab, "part-slip")
    click(tab, "Save as a new revision")
    says(tab, "by QM: wider bore", "ol li:last-child")
    assert "coarsest" not in tab.locator("main").inner_text()
    shoot(tab, "part-slip-kept")
    begin(tab, url, text=sheet(F1=[13000, 13100], De=[155.1, 170]))
    says(tab, "ACCEPTED")


def test_a_new_revision_is_not_imported_without_a_reason(serve):
    session = client(serve())
    first, second = ({"file": ("p.toml", f'revision = "{x}"\n{part_text()}')} for x in "AB")
    assert session.post("/parts/import", files=first, follow_redirects=True).status_code == 200
    assert "a new revision needs a reason" in session.post("/parts/import", files=second).text
    assert "rev. B" not in session.get("/parts").text
    assert "ECN 7" in session.post("/parts/import", files=second, data={"reason": "ECN 7"}, follow_redirects=True).text
