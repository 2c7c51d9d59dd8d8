"""The grid of a part with many characteristics, of which one is measured on every spring."""

from tests.making import part
from tests.springqc.web.browsing import begin, click, expect, saved, says, shoot
from tests.springqc.web.test_typing import THREE, cell, marked, paste

GAPS = "\n".join(f"gap{i} = {{ limits = '12 ±0.5', unit = 'mm', class = 'minor' }}" for i in range(23))
WIDE = part(
    f"F1 = {{ length = 310 }}\ne1 = {{ limits = 'max 1°', class = 'minor' }}\n{GAPS}",
    "plan = { major = 'all', minor = { n = 20, ac = 1 } }",
)
OFFERED = "inputs => inputs.filter(input => input.checkVisibility({ visibilityProperty: true })).length"


def test_a_wide_grid_fills_the_screen_and_offers_what_the_plans_need(serve, tab):
    saved(WIDE)
    begin(tab, serve(), size=200)
    assert tab.locator("#grid input").evaluate_all(OFFERED) == 200 + 24 * 20
    expect(cell(tab, "gap10", 1)).to_be_in_viewport(ratio=0.9)
    tab.keyboard.type("13100\n0°30'\n")
    marked(tab, "e1", 1, "pass")
    says(tab, "INCOMPLETE", "#verdict")

    tab.get_by_label("Enter more than").check()
    cell(tab, "e1", 150).fill("1° 01′")
    tab.keyboard.press("Enter")
    expect(cell(tab, "F1", 151)).to_be_focused()
    marked(tab, "e1", 150, "fail")
    tab.reload()
    expect(cell(tab, "e1", 149)).to_be_hidden()
    cell(tab, "e1", 20).press("ArrowDown")
    expect(cell(tab, "e1", 150)).to_be_focused()
    shoot(tab, "wide-grid")


def test_what_is_typed_before_the_script_has_come_is_saved_and_a_spring_can_be_added(serve, tab):
    saved(THREE)
    begin(tab, serve(), size=4)
    tab.keyboard.type("131")
    held = []
    tab.route("**/grid.js", lambda route: held.append(route))
    tab.reload(wait_until="commit")
    expect(tab.locator("#saving")).to_contain_text("still loading")
    tab.keyboard.type("00\n155.1\n")
    cell(tab, "F1", 2).click()
    tab.keyboard.type("20000\n155.2\n")
    cell(tab, "look", 2).click()
    tab.keyboard.type("O")
    held[0].continue_()
    marked(tab, "F1", 2, "fail")
    marked(tab, "look", 2, "empty")
    tab.keyboard.type("K\n")
    paste(cell(tab, "F1", 3), "13300\t155.3\n")
    tab.unroute("**/grid.js")

    tab.get_by_label("Enter more than").check()
    click(tab, "Add a spring")
    expect(tab.get_by_role("button", name="Add a spring")).to_be_hidden()
    tab.keyboard.type("13400\n155.4\n")
    marked(tab, "De", 4, "pass")
    says(tab, "Everything is saved", "#saving")
    expect(tab.locator("#refused")).to_be_hidden()
    tab.reload()
    stored = tab.locator("#grid td:not(.id) input").evaluate_all("inputs => inputs.map(input => input.defaultValue)")
    assert [stored[row : row + 4] for row in range(0, len(stored), 4)] == [
        ["13100", "155.1", "", ""],
        ["20000", "155.2", "OK", ""],
        ["13300", "155.3", "", ""],
        ["13400", "155.4", "", ""],
    ]
