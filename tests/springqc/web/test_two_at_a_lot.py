"""A worksheet's page that stays open while the lot changes, by a colleague's hand or by the typist's own."""

import pytest

from tests.making import part, sheet
from tests.springqc.web.browsing import DESKTOP, begin, click, expect, fill, saved, says, shoot, upload
from tests.springqc.web.test_typing import cell, marked, paste

TWO = part("F1 = { length = 310 }\nDe = {}", "plan = { n = 3, ac = 0 }")


@pytest.fixture
def colleague(browser, tab):
    """Gives a function that opens the lot of `tab` in another person's browser."""
    with browser.new_context(viewport=DESKTOP) as context:

        def join(**lot):
            other = context.new_page()
            begin(other, tab.url.partition("/work")[0], name="QC 2", **lot)
            return other

        yield join


def change_the_size(tab, size):
    tab.get_by_text("The lot's details").click()
    fill(tab, Springs_in_the_lot=size)
    click(tab, "Change the details")
    says(tab, f"{size} springs", "h1")


def hold(tab, pattern):
    """Keeps requests back. Gives the list in which they wait."""
    held = []
    tab.route(pattern, lambda route: held.append(route))
    return held


def release(tab, held):
    for route in held:
        route.continue_()
    tab.unroute_all()


def test_an_idle_grid_is_told_that_nothing_changed_and_a_paste_goes_in_pieces(serve, tab):
    saved(part("F1 = { length = 310 }\nDe = {}", "plan = { n = 520, ac = 0 }"))
    begin(tab, serve(), size=1000)
    sent = []
    tab.on("request", lambda request: request.url.endswith("/cells") and sent.append(len(request.post_data_json)))
    paste(cell(tab, "F1", 1), "".join(f"{13000 + i}\t155.{i}\n" for i in range(519)))
    expect(cell(tab, "F1", 520)).to_be_focused()
    expect(cell(tab, "F1", 520)).to_be_in_viewport()
    says(tab, "INCOMPLETE")
    expect(tab.locator("#outlook.stale")).to_have_count(0)
    assert sent == [200, 200, 200, 200, 200, 38]
    assert tab.evaluate("Object.keys(localStorage)") == []
    with tab.expect_response("**/status?*") as polled:
        pass
    assert polled.value.json() == {"same": True}


def test_readings_typed_ahead_of_a_second_sample_reach_its_cells(serve, tab):
    saved(part("F1 = { length = 310 }", "aql = 6.5\nplan = 'double'"))
    begin(tab, serve(), size=20)
    held = hold(tab, "**/status?*")
    tab.keyboard.type("20000\n13020\n13030\n13040\n13050\n13060\n13070\n130")
    release(tab, held)
    expect(cell(tab, "F1", 8)).to_be_focused()
    tab.keyboard.type("80\n13090\n13100\n13110\n")
    says(tab, "“13110” was not taken: every cell that the plan needs is filled", "#refused")
    says(tab, "LOT ACCEPTED")
    shoot(tab, "grid-refused")
    typed = [cell(tab, "F1", spring).input_value() for spring in range(6, 11)]
    assert typed == ["13060", "13070", "13080", "13090", "13100"]


def test_the_cursor_never_goes_on_to_a_filled_cell_or_presses_a_button(serve, tab):
    saved(TWO)
    begin(tab, serve(), size=20)
    tab.keyboard.type("13x10\n155.1\n13020\n")
    click(tab, "Type it again")
    tab.keyboard.type("13010\n")
    expect(cell(tab, "De", 2)).to_be_focused()
    tab.locator("#record").focus()
    tab.keyboard.type("155.2\n")
    says(tab, "“155.2” was not taken: the cursor was in no cell", "#refused")
    says(tab, "not on record yet", "h1")


def test_a_colleagues_value_under_the_cursor_is_neither_added_to_nor_written_over(serve, tab, colleague):
    saved(TWO)
    begin(tab, serve(), size=20)
    colleague(size=20).keyboard.type("13010\n")
    expect(cell(tab, "F1", 1)).to_have_value("13010")
    tab.keyboard.type("13500\n")
    says(tab, 'QC 2 has typed "13010" here meanwhile, so "13500" was not saved', "#asking")
    expect(cell(tab, "F1", 1)).to_have_value("13010")
    says(tab, "A reading was not saved", "#saving")
    shoot(tab, "grid-clash")
    click(tab, "Replace it with 13500")
    marked(tab, "F1", 1, "pass")
    expect(cell(tab, "F1", 1)).to_have_value("13500")
    expect(cell(tab, "De", 1)).to_be_focused()


def test_an_upload_comes_and_goes_in_an_open_grid(serve, tab, colleague):
    saved(TWO)
    begin(tab, serve(), size=20)
    other = colleague(size=20, text=sheet(F1=[13010, 20000, 13030]))
    marked(tab, "F1", 2, "fail")
    says(tab, "Files (1)", "#head")
    tab.keyboard.type("13500\n")
    says(tab, "“13500” was not taken: F1 of spring 1 cannot be typed over", "#refused")
    click(other, "Take out lot.csv")
    expect(cell(tab, "F1", 2)).to_be_editable()
    expect(cell(tab, "F1", 2)).to_have_value("")
    upload(other, "id,F1\nA7,13010\nA8,13020\nA9,13030\n")
    expect(tab.locator("#grid tbody th")).to_have_text(["A7", "A8", "A9"])
    upload(other, "id,F1\nA7,13010\nA8,13..20\nA9,13030\n")
    says(tab, "the lot cannot be judged", "#saving")
    shoot(tab, "grid-unjudged")
    click(tab, "See the files", "link")
    says(tab, "13..20", ".unreadable")


def test_a_changed_lot_size_must_be_seen_and_loses_no_key(serve, tab, colleague):
    saved(part("F1 = { length = 310 }", "aql = 6.5"))
    begin(tab, serve(), size=20)
    other = colleague(size=20)
    tab.keyboard.type("13010\n130")
    change_the_size(other, 200)
    says(tab, "The lot size is now 200. It was 20.", "#changed-details")
    tab.keyboard.type("20\n")
    marked(tab, "F1", 2, "pass")
    expect(cell(tab, "F1", 2)).to_have_value("13020")
    change_the_size(other, 2)
    says(tab, "LOT ACCEPTED")
    shoot(tab, "grid-resized")
    tab.locator("#record").click(force=True)
    says(tab, "Nothing was done", "#outlook")
    click(tab, "I have seen the change")
    click(tab, "Record the lot")
    says(tab, "Certify a delivery", ".steps")
    says(other, "recorded meanwhile", "#ended")


def test_the_plan_says_that_the_lot_was_begun_with_another_size(serve, tab):
    saved(TWO)
    begin(tab, url := serve(), size=800)
    tab.goto(f"{url}/inspect?lot=L1&lot_size=8")
    says(tab, "with 800 springs. To go on with it, give that size.", "#plan .notice")


@pytest.mark.parametrize("text", [None, sheet(De=[155.1, 155.2, 155.3])], ids=["grid", "files"])
def test_a_form_keeps_its_text_while_the_lot_changes(serve, tab, colleague, text):
    saved(TWO)
    begin(tab, serve(), size=20, text=text)
    other = colleague(size=20)
    tab.get_by_text("Discard these readings").click()
    tab.get_by_label("Why they are discarded").press_sequentially("wrong ")
    other.keyboard.type("20000\n")
    says(tab, "LOT REJECTED")
    tab.keyboard.type("bin")
    expect(tab.get_by_label("Why they are discarded")).to_have_value("wrong bin")
    expect(tab.get_by_role("button", name="Discard them")).to_be_disabled()
    shoot(tab, "files-changed" if text else "grid-changed")
    click(tab, "I have seen the change")

    held = hold(other, "**/cells")
    other.keyboard.type("13020\n")
    click(tab, "Discard them")
    says(tab, "Welcome", "h1")
    release(other, held)
    says(other, "discarded meanwhile", "#ended")
    says(other, "“13020” was not saved", "#refused")
    assert other.evaluate("Object.keys(localStorage)") == []
    shoot(other, "grid-ended")
    click(other, "See who did that", "link")
    says(other, "wrong bin", "main")
    shoot(other, "discarded")


def test_a_cell_that_is_being_mended_stays_while_files_come(serve, tab, colleague):
    saved(TWO)
    begin(tab, serve(), size=20, text=sheet(F1=[13010, 13020, 13030]))
    click(tab, "Change row 2, column 2")
    tab.keyboard.type("131")
    upload(colleague(size=20, text=sheet(F1=[13010, 13020, 13030])), sheet(De=[155.1, 155.2, 155.3]), "sizes.csv")
    says(tab, "Files (2)", "#head")
    expect(tab.get_by_label("The right value")).to_have_value("131")
    tab.keyboard.press("Escape")
    expect(tab.locator(".sheet")).to_have_count(2)
