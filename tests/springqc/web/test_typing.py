"""The grid, by keyboard alone."""

from springqc.records.database import Database
from tests.making import part, recorded, sheet
from tests.springqc.web.browsing import begin, click, expect, fill, saved, says, shoot, upload
from tests.springqc.web.conftest import running

THREE = part(
    "F1 = { length = 310 }\nDe = {}\nlook = { attribute = true }\nhardness = { sample = 1 }",
    "plan = { n = 3, ac = 1 }",
    steel="chrome-alloy",
)


def cell(tab, name, spring):
    return tab.get_by_label(f"{name} of spring {spring}", exact=True)


def marked(tab, name, spring, mark):
    expect(cell(tab, name, spring).locator("..")).to_have_attribute("data-mark", mark)


def paste(corner, text):
    corner.evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )


def test_a_lot_is_typed_questioned_and_recorded(serve, tab, cli):
    saved(THREE)
    begin(tab, serve(), size=20, Heat_number="H-88")
    says(tab, "11327 to 14843", "#grid thead")
    expect(cell(tab, "F1", 1)).to_be_focused()
    tab.keyboard.type("13100\n155,1\nok\n430\n1340 kgf\n1552\nOK\n")
    says(tab, "Spring 2: De is 1552 mm, but this spring should give about 155 mm", "#asking")
    expect(cell(tab, "F1", 3)).to_be_focused()
    tab.keyboard.type("20000\n<b>x\n")
    marked(tab, "F1", 3, "fail")
    marked(tab, "De", 3, "unread")
    shoot(tab, "grid")
    tab.keyboard.press("Shift+Enter")
    tab.keyboard.type("154.9\n")
    says(tab, "De is 1552", "#asking")
    tab.keyboard.press("Escape")
    tab.keyboard.press("Enter")
    expect(cell(tab, "De", 2)).to_have_value("155.2")
    tab.keyboard.type("OK\n")
    says(tab, "Remove 1 spring: 3")
    expect(tab.locator("#record")).to_have_text("Record the lot")
    for key in ("Tab", "Tab", "Enter"):
        tab.keyboard.press(key)
    says(tab, "H-88", ".facts")
    found = cli("report", "HS-1", "L1", "--json").json
    assert (found["verdict"], found["record"]["by"], found["characteristics"]["De"]["max"]) == ("accept", "QC 1", 155.2)
    assert found["characteristics"]["F1"]["count"] == 3


def test_nothing_typed_is_lost_and_another_person_finishes(browser, tab, cli):
    saved(THREE)
    with running() as url:
        begin(tab, url, size=20)
        tab.get_by_label("Enter moves").select_option("down")
        cell(tab, "F1", 1).focus()
        tab.keyboard.type("20000\n131")
        marked(tab, "F1", 1, "fail")
        tab.reload()
        expect(cell(tab, "F1", 2)).to_have_value("131")
        marked(tab, "F1", 2, "empty")
    tab.keyboard.type("50\n13200\n")
    says(tab, "2 not saved yet", "#saving")
    with running(int(url.rpartition(":")[2])), browser.new_context() as context:
        says(tab, "Everything is saved", "#saving")
        (other := context.new_page()).goto(url)
        click(other, "L1", "link")
        expect(cell(other, "F1", 2)).to_have_value("13150")
        fill(other, Typed_by="QC 2")
        paste(cell(other, "De", 1), "155\tOK\t430\r\n155.1\tOK\t\r\n155.2\tOK\t\r\n")
        cell(other, "F1", 1).fill("13050")
        other.keyboard.press("Enter")
        says(other, "LOT ACCEPTED")
        expect(other.locator(".banner")).not_to_contain_text("Remove")
        click(other, "Record the lot")
        says(other, "QC 2", ".facts")
    notes = cli("report", "HS-1", "L1", "--json").json["notes"]
    assert "Changed: F1 of spring 1 was typed as 20000 by QC 1, and then as 13050 by QC 2." in notes


def test_recorded_uploaded_and_typed_readings_combine(serve, tab, cli):
    with Database() as database:
        recorded(database, "L1", sheet(F1=[13010, 13020, 13030]), THREE, lot_size=20)
    begin(tab, serve(), size=20)
    expect(cell(tab, "F1", 2)).not_to_be_editable()
    click(tab, "Files", "link")
    upload(tab, "De,look\n155.1,OK\n155.2,OK\n155.3,OK\n")
    says(tab, "155.2", ".sheet")
    click(tab, "Type readings", "link")
    expect(cell(tab, "hardness", 1)).to_be_focused()
    tab.keyboard.type("431\n")
    says(tab, "LOT ACCEPTED")
    click(tab, "Record the lot")
    says(tab, "Certify a delivery", ".steps")
    assert [x["count"] for x in cli("report", "HS-1", "L1", "--json").json["characteristics"].values()] == [3, 3, 3, 1]


def test_a_set_follows_from_two_typed_heights_and_its_failure_stays_on_record(serve, tab, cli):
    saved(part('set = { difference = ["L0", "L0_after"], max = 2, sample = 2 }'))
    begin(tab, serve(), size=20)
    tab.keyboard.type("370.4\n369.9\n371.2\n368.1\n")
    marked(tab, "set", 2, "fail")
    expect(cell(tab, "set", 2)).to_have_value("3.1")
    shoot(tab, "grid-set")
    cell(tab, "L0_after", 2).fill("370.1")
    tab.keyboard.press("Enter")
    marked(tab, "set", 2, "pass")
    click(tab, "Record the lot")
    expect(tab.locator(".facts").first).to_contain_text("Inspected by")
    found = cli("report", "HS-1", "L1", "--json").json
    assert (found["verdict"], found["withdrawn"][0]["failures"][0]["value"]) == ("accept", 3.1)


def test_a_value_that_is_kept_counts_against_the_spring(serve, tab):
    saved(part("F1 = { length = 310 }", "plan = { n = 2, ac = 0 }", more="[units]\nforce = 'kgf'"))
    begin(tab, serve(), size=20)
    says(tab, "(kgf)", "#grid thead")
    tab.keyboard.type("1340\n13100\n")
    expect(tab.get_by_role("button", name="It is 13100 N")).to_be_visible()
    click(tab, "It really is 13100")
    says(tab, "LOT REJECTED")


def test_a_second_sample_adds_rows_under_the_typists_hands(serve, tab):
    saved(part("R = { lengths = [336, 291] }", "aql = 6.5\nplan = 'double'"))
    begin(tab, serve(), size=20)
    expect(tab.locator("#grid tbody tr")).to_have_count(5)
    tab.get_by_label("Type or scan").check()
    tab.keyboard.type("S-1\n7422\n19900\n")
    marked(tab, "R", 1, "fail")
    expect(tab.locator("#grid tbody tr")).to_have_count(5)
    tab.keyboard.type("S-2\n7410\n17210\nS-3\n7431\n17252\nS-4\n7405\n17198\nS-5\n7440\n17266\n")
    expect(tab.locator("#grid tbody tr")).to_have_count(10)
    cell(tab, "F@336", 6).click()
    tab.keyboard.type("7420\n-900\n")
    expect(cell(tab, "F@336", 6)).to_have_value("7420")
    expect(tab.locator("#asking button")).to_have_text(["Type it again", "It really is -900"])
    tab.keyboard.type("s-1\n")
    says(tab, "Two springs have the id", "#asking")
