"""The part's form and page choose by a message's code and place, and speak of their own fields."""

import html
import tomllib

import pytest

from springqc.web import part_form
from tests.making import part, part_text, sheet
from tests.springqc.web.browsing import begin, click, downloaded, expect, fill, saved, says, shoot
from tests.springqc.web.test_routes import client

NO_TEXT_IS_CUT = """() => [...document.querySelectorAll("main input, main textarea")].every(
  (field) => field.scrollWidth <= field.clientWidth && field.scrollHeight <= field.clientHeight + 1)"""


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
        (
            {"row2.name": "mass"},
            {"characteristics.mass": "no standard knows this name; type the drawing's limits, or choose another kind"},
        ),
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


def test_a_part_with_limits_alone_is_typed_left_for_help_saved_and_copied(serve, tab):
    url = serve()
    tab.goto(f"{url}/parts/new")
    tab.get_by_label("The drawing gives").select_option("limits")
    expect(tab.get_by_label("Wire diameter d")).to_be_hidden()
    long_text = "Conical buffer spring for the side bearer, painted by its height under load"
    fill(tab, Part_number="K-1", Description=long_text, Customer="33-50-1012/WD-01012-S-1 alt. 4", Your_name="QM")
    first, second, third = (tab.locator("#rows .row").nth(i) for i in range(3))
    fill(first, Name="L1", Tested_at=20000, Limits_as_drawn="279-295")
    first.get_by_label("Kind").select_option("force")
    first.get_by_label("Class").select_option(label="another…")
    tab.keyboard.type("<load>")
    first.locator("summary").click()
    fill(first, Groups="yellow 284, blue 289, green 295")
    tab.get_by_label("Plan, <load>").select_option("all")
    fill(tab, Most_that_may_fail=5)
    fill(second, Limits_as_drawn="242 ±3")
    tab.get_by_label("Plan, minor").select_option("double")
    tab.get_by_label("AQL, minor").select_option("4.0")
    click(tab, "Add a characteristic")
    fill(third, Limits_as_drawn="360 ±3", Only_on=3)

    click(tab, "Help", "link")
    tab.go_back()
    says(tab, "is not saved yet", "#restored")
    click(tab, "Save the part")
    says(tab, "has no name", ".row:last-child > .fault")
    fill(third, Name="Free length")
    says(tab, "is taken as L0", ".row:last-child > [data-taken]")
    # A field takes its size when its fold is opened.
    tab.evaluate("document.querySelectorAll('main details').forEach((fold) => { fold.open = true; })")
    for width in (390, 1280):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.wait_for_function(NO_TEXT_IS_CUT)
    shoot(tab, "part-limits-alone")
    click(tab, "Save the part")
    says(tab, "Class <load>: every spring is tested; the lot is rejected if more than 5 % fail", "#plans")
    says(tab, "Class minor: double plan, level II, AQL 4", "#plans")
    written = tomllib.loads(downloaded(tab, "Export").decode())
    assert "spring" not in written
    assert written["characteristics"]["L1"]["groups"] == {"yellow": 284, "blue": 289, "green": 295}
    assert written["characteristics"]["L0"] == {"limits": "360 ±3", "sample": 3}

    click(tab, "Edit", "link")
    fill(tab, Part_number="K-2", Reason_for_the_change="a slip")
    click(tab, "Show what changes")
    says(tab, "K-2 is added as a part of its own", ".inset")
    expect(tab.locator(".inset tbody tr")).to_have_text(["Part numberK-1K-2"])
    assert "K-2" not in tab.request.get(f"{url}/parts").text()
    click(tab, "Save as a new part")
    says(tab, "K-2", "h1")
    tab.goto(f"{url}/parts/new")
    expect(tab.locator("#rows .row")).to_have_count(2)
