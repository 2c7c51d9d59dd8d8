"""Confirming a sheet's form in the page, and what later lots are then asked."""

from random import Random

import pytest

import springqc
from springqc.library import forms
from springqc.records.database import Database
from tests.springqc.web.browsing import begin, click, expect, fill, saved, says, shoot
from tests.springqc.web.conftest import running
from tests.springqc.web.test_routes import client
from tests.whole.fronts.html import Html

PART = springqc.parse_part("""part = "MC-3280"
[spring]
coiling = "cold"
material = "EN 10270-1"
ends = "closed-ground"
wire_diameter = 3.2
mean_diameter = 28
active_coils = 7
free_length = 80
[characteristics]
L0 = { limits = "80 ±1.5" }
F1 = { length = 55, limits = "174 ±14" }
[sampling]
aql = 1.5
""")


def springs(lot):
    """Give the free length and the force of each spring of a good sample."""
    dice = Random(lot)
    return [(f"{dice.gauss(80, 0.3):.2f}", f"{dice.gauss(174, 3):.1f}") for _ in range(8)]


def italian(lot, below="", machine="Avvolgitrice nuova", force=None):
    readings = springs(lot)
    if force:
        readings[2] = ("80.00", force)
    rows = [f"{i};{length};{load};Conforme" for i, (length, load) in enumerate(readings, 1)]
    above = ["Mollificio Esempio - Controllo finale", f"Lotto: {lot};Data: 17/11/2026", f"Reparto;{machine}"]
    return "\n".join([*above, "Campione;Altezza [mm];Carico [N];Esito", *rows, "", below]).replace(".", ",")


def chinese(lot, result="合格"):
    rows = [f"{i}#,{length},{force},合格" for i, (length, force) in enumerate(springs(lot), 1)]
    lines = [
        "弹簧检测记录表",
        f"产品：MC-3280,,批次：{lot}",
        "样品,自由长度（mm）,弹力（N）,外观",
        *rows,
        "",
        f"结论：{result}",
    ]
    return "\n".join(lines).encode("gbk")


def test_an_italian_sheet_is_corrected_and_confirmed_and_the_next_lot_is_asked_nothing(tab, cli):
    saved(PART)
    with running() as url:
        begin(tab, url, "2611", 50, italian("2611"))
        expect(tab.locator(".question")).to_have_count(1)
        says(tab, "holds F1 in N", ".question li:has-text('Carico')")
        shoot(tab, "form-question")
        click(tab, "See the sheet and confirm its form", "link")
        for words in ("Mollificio Esempio - Controllo finale", "Conforme", "readings of F1"):
            says(tab, words, "#learned")

        # By the keyboard alone: from the title down to the label of the machine.
        tab.locator(".picture [tabindex='0']").focus()
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            tab.keyboard.press(key)
        says(tab, "Reparto", "#correcting")
        shoot(tab, "form-correcting")
        tab.locator("#correct-fields select").select_option(label="a short description")
        with tab.expect_navigation():
            tab.locator("#correct-fields button").press("Enter")
        expect(tab.locator(".picture button", has_text="Reparto")).to_be_focused()
        says(tab, "a short description", "#learned li:has-text('Reparto')")
        shoot(tab, "form-confirming")
        fill(tab, **{"The form's name": "Controllo finale"})
        click(tab, "Confirm the form")
        says(tab, "LOT ACCEPTED")
    with running() as url:
        begin(tab, url, "2612", 50, italian("2612", machine="Avvolgitrice"), name="QC 2")
        says(tab, "LOT ACCEPTED")
        expect(tab.locator(".question")).to_have_count(0)
        says(tab, "Controllo finale, confirmed by QC 1", ".form-used")
        click(tab, "Record the lot")
        says(tab, "Controllo finale, confirmed by QC 1", ".facts .form-used")


def test_a_chinese_sheets_answer_is_kept_as_its_form_and_another_result_is_heard(serve, tab):
    saved(PART)
    begin(tab, url := serve(), "2611", 50, chinese("2611"))
    tab.get_by_label("Keep the answer as the form").check()
    click(tab, "Right as shown")
    says(tab, "LOT ACCEPTED")
    begin(tab, url, "2612", 50, chinese("2612"))
    says(tab, "LOT ACCEPTED")
    begin(tab, url, "2613", 50, chinese("2613", "不合格"))
    says(tab, "不合格", ".question")
    tab.goto(tab.url.replace("/files", "/form?file=lot.csv"))
    says(tab, "不合格", "#obstacles")
    expect(tab.get_by_role("button", name="Confirm the form")).to_have_count(0)
    shoot(tab, "form-obstacle")


def test_a_sheet_in_which_nothing_fits_is_assigned_by_clicking(serve, tab):
    saved(PART)
    rows = (f"{i},{float(length) / 10:.3f}" for i, (length, _) in enumerate(springs("1"), 1))
    begin(tab, serve(), "2611", 50, "\n".join(["nr,dopo", *rows]))
    click(tab, "Assign them on the picture", "link")
    shoot(tab, "form-nothing-fits")
    tab.locator(".picture thead th", has_text="2").click()
    tab.locator("#correct-columns select").select_option(label="readings of L0 · Free length")
    click(tab, "Change")
    says(tab, "about 80 mm", ".question")
    shoot(tab, "form-open-question")
    tab.get_by_role("button", name="cm", exact=True).click()
    says(tab, "readings of L0 · Free length, in cm", "#learned")
    click(tab, "Confirm the form")
    says(tab, "confirmed by QC 1", ".form-used")
    expect(tab.locator(".question.attention")).to_have_count(0)


class Inspector:
    """Sends what the page's forms would."""

    def __init__(self, url):
        self.session = client(url)

    def begin(self, lot, text):
        data = {"part": PART.part, "lot": lot, "lot_size": 50}
        return self.session.post("/inspect", data=data, files={"file": ("lot.csv", text)}).headers["location"][:-6]

    def page(self, address):
        return Html(self.session.get(address).raise_for_status().text)

    def confirmation(self, work, query="file=lot.csv"):
        """Give the address and the fields of the form that confirms."""
        page = self.page(f"{work}/form?{query}")
        action = next(form.get("action") for form in page.root.iter("form") if "/confirm" in form.get("action", ""))
        return action, {"name": "Controllo"} | page.forms(action)[0]

    def send(self, address, fields):
        return self.session.post(address, data=fields)

    def keeping(self, work, word):
        """Give the address and the fields by which the one question is answered, and its answer kept."""
        page = self.page(f"{work}/files")
        [doubt] = page.questions
        teach = page.root.find(".//input[@name='teach']").get("value")
        return f"{work}/answer", {"doubt": doubt, "answer": word, "teach": teach}


@pytest.fixture
def inspector(serve, cli):
    saved(PART)
    return Inspector(serve())


def stored():
    with Database() as database:
        return [(form.name, form.revision) for form in forms.listed(database)]


def test_a_confirmation_is_refused_once_the_file_or_the_form_has_moved_on(inspector):
    work = inspector.begin("2611", italian("2611"))
    seen = inspector.confirmation(work)
    inspector.session.post(f"{work}/files", files={"file": ("lot.csv", italian("2611", "Copia per il cliente"))})
    assert ("was replaced" in inspector.send(*seen).text, stored()) == (True, [])

    kept = inspector.keeping(work, "as-shown")
    inspector.session.post(f"{work}/files", files={"file": ("lot.csv", italian("2611", "Copia per il cliente") + "\n")})
    assert (inspector.send(*kept).status_code, stored()) == (409, [])

    seen = inspector.confirmation(work)
    kept = inspector.keeping(work, "as-shown")
    assert inspector.send(*inspector.confirmation(inspector.begin("2612", italian("2612")))).status_code == 303
    assert [inspector.send(*sent).status_code for sent in (seen, kept)] == [409, 409]
    assert stored() == [("Controllo", 1)]


def test_the_answer_to_a_difference_teaches_the_form_unless_it_is_against_the_lot(inspector):
    inspector.send(*inspector.confirmation(inspector.begin("2611", italian("2611"))))
    work = inspector.begin("2612", italian("2612", "Copia per il cliente"))
    assert "Copia per il cliente new" in inspector.page(f"{work}/form?file=lot.csv").text
    assert inspector.send(*inspector.keeping(work, "all-nonconforming")).status_code == 422
    assert inspector.send(*inspector.keeping(work, "harmless")).status_code == 303
    assert stored() == [("Controllo", 2)]
    later = inspector.begin("2613", italian("2613", "Copia per il cliente"))
    assert inspector.page(f"{later}/files").banner == "LOT ACCEPTED"

    work = inspector.begin("2614", italian("2614", "Da rifare"))
    address, fields = inspector.keeping(work, "all-nonconforming")
    inspector.send(address, {"doubt": fields["doubt"], "answer": fields["answer"]})
    assert inspector.page(f"{work}/files").banner == "LOT REJECTED: springs are broken or marked as bad"
    for query in ("", '&corrections=[["fields","Da rifare","fixed"]]'):
        assert "No form can be confirmed" in inspector.page(f"{work}/form?file=lot.csv{query}").text


def test_whoever_says_otherwise_is_led_to_the_picture(inspector):
    work = inspector.begin("2611", italian("2611"))
    address, fields = inspector.keeping(work, "otherwise")
    reply = inspector.send(address, {"doubt": fields["doubt"], "answer": "otherwise"})
    assert reply.headers["location"] == f"{work}/form?file=lot.csv"
    inspector.send(*inspector.confirmation(work))
    files = inspector.page(f"{work}/files")
    assert (files.banner, "not understood" in files.text) == ("LOT ACCEPTED", False)


def test_a_failing_reading_that_a_correction_takes_away_stays_known(inspector):
    work = inspector.begin("2611", italian("2611", force="150.0"))
    query = 'file=lot.csv&corrections=[["columns","Carico [N]","unrelated"],["columns","Altezza [mm]","reading:L0"]]'
    assert inspector.send(*inspector.confirmation(work, query)).status_code == 303
    assert "F1 of spring 3 (150 N) had failed" in inspector.page(f"{work}/files").text


def test_a_correction_that_fits_nothing_confirms_nothing(inspector):
    work = inspector.begin("2611", italian("2611"))
    for corrections, words in [
        ("[", "this address is damaged"),
        ('[["rows","x","reading:F1"]]', "holds"),
        ('[["columns","Esito","reading:Zz"]]', "undo that correction"),
        ('[["columns","Reparto","status"]]', "undo that correction"),
    ]:
        reply = inspector.session.get(f"{work}/form", params={"file": "lot.csv", "corrections": corrections})
        assert (words in reply.text, "Confirm the form</button>" in reply.text) == (True, False), corrections


def test_text_that_was_held_against_a_lot_is_not_passed_because_another_lot_teaches_it(inspector):
    held = inspector.begin("2611", italian("2611", "Da vedere"))
    address, fields = inspector.keeping(held, "all-nonconforming")
    inspector.send(address, {"doubt": fields["doubt"], "answer": fields["answer"]})
    inspector.send(*inspector.confirmation(inspector.begin("2612", italian("2612", "Da vedere"))))
    page = inspector.page(f"{held}/files")
    assert (page.banner, "its form has changed since" in page.text) == (None, True)
    inspector.send(address, page.forms(address)[0] | {"by": "QC 2"})
    page = inspector.page(f"{held}/files")
    assert (page.banner, "had failed, and then QC 2 changed" in page.text) == ("LOT ACCEPTED", True)


def test_a_recorded_lot_is_read_again_by_the_form_of_its_day(inspector, cli):
    inspector.send(*inspector.confirmation(inspector.begin("2611", italian("2611"))))
    data = {"part_number": PART.part, "lot": "2612", "lot_size": 50}
    sent = {"file": ("lot.csv", italian("2612", "Copia per il cliente"))}
    number = inspector.session.post("/api/lots", data=data, files=sent).json()["record"]["id"]
    assert inspector.send("/forms/1/retire", {"revision": 1}).status_code == 303
    work = inspector.send(f"/lots/{number}/answer", {}).headers["location"].removesuffix("/files")
    assert "differs from the form" in inspector.page(f"{work}/files").text
    assert inspector.send(*inspector.keeping(work, "harmless")).status_code == 303
    assert inspector.page(f"{work}/files").banner == "LOT ACCEPTED"
