"""What a certificate prints: its figures, what each type may say, and all that it discloses, in each language."""

import io
import json
import re
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from fastapi.testclient import TestClient
from pypdf import PdfReader, PdfWriter

from springqc import InputError, Lot, Records
from springqc.base.files import File, read_file
from springqc.certificates.verifying import verify
from springqc.measurements.provenance import today
from springqc.records import parts
from springqc.records.database import Database
from springqc.web.app import create_app
from tests import sample_certificate
from tests.making import FIXTURES, file, forces, of_its_own, part, part_text, pdf_pages, sheet
from tests.springqc.worksheet.conftest import Page

WITNESS = {"witness": "Engineer 4", "witness_for": "Example Rail"}


@pytest.fixture
def works(cli):
    with Records(create=True) as records:
        yield records


def inspect(works, drawing=None, size=200, lot="L1", details=None, **columns):
    columns = columns or {"F1": forces(50, [7])}
    return works.check(drawing or part(), file(sheet(**columns)), Lot(size, lot, **details or {}), by="QC")


def certified(works, lot="L1", **details):
    """Give the text of a new certificate, which must verify."""
    works.certify("HS-1", lot, "c.pdf", approver="QM", **details)
    found = verify(File("c.pdf", Path("c.pdf").read_bytes()))
    assert found.valid, found.checks
    return " ".join(pdf_pages("c.pdf"))


def lacking(text, *wanted):
    return [words for words in wanted if words not in text]


def attached():
    return {name: data[0] for name, data in PdfReader("c.pdf").attachments.items()}


def title_of(pdf):
    return "".join(PdfReader(pdf).xmp_metadata.dc_title.values())


def with_statement(change):
    """Give the certificate with its statement changed."""
    files = attached()
    statement = json.loads(files["certificate.json"])
    change(statement)
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    for name, data in (files | {"certificate.json": json.dumps(statement).encode()}).items():
        writer.add_attachment(name, data)
    writer.write(written := io.BytesIO())
    return File("c.pdf", written.getvalue())


def test_the_railway_example_fits_one_page_and_answers_in_the_clerks_order(works):
    sample_certificate.record(works)
    assert sample_certificate.certify(works, "c.pdf").format == 3
    (page,) = pdf_pages("c.pdf")
    in_order = [
        "Inspection certificate C-000001 EN 10204, type 3.1", "Example Rail, 7 Station Road, Nagpur", "Order PO-4711",
        "Delivery note DN-7", "Quantity 12", "Group blue", "Lot 2611-A", "Lot size 60", "Inspected by Inspector 2",
        f"Inspected on {today()}", f"Issued on {today()}", "BG-335 rev. A", "Bogie outer spring", "Drawing DRG-7741",
        "Customer's part KD-000815", "Material IS 3195", "52CrMoV4", "hot coiled, machined bar, closed-ground ends",
        "IS 7906 (Part 5)", "H-88 Mill Example Steel", "as stated by the mill (%) C 0.52", "S <0.005",
        "mm ≤ 2 3 0.4 0.8 conforms", "mm 279 to 295 59", "Total coils 6.75 6.669 to 6.831",
        "Test of heat H-88 · report LAB-42", "≥ 2000000 1 >2000000 >2000000 conforms", "valid until",
        "No. 2 (class load): every spring was tested, and at most 5 % may fail. Of 60 tested, 1 did not conform and "
        "was removed.",
        "single plan to IS 2500 (Part 1):2000, level II, code letter E, AQL 4.0, normal inspection; sample of 13, "
        "Ac 1, Re 2.",
        "No. 1, 9 (class major): sample of 3", "of the lot, and not of this delivery alone. The figures leave out what",
        "Group blue (L1 over 284 to 289 mm), 12 springs:", "L1 in this delivery:", "We certify",
        "a part of the lot's 59 good springs", "simple acceptance", "half to even", "7.1.2", "Digest:",
        "independent of production", "Signature Stamp", "End of certificate",
    ]  # fmt: skip
    assert lacking(page, *in_order) == []
    assert in_order == sorted(in_order, key=page.index)
    assert re.findall(r"296\.4|_|Ac 3|1 spring", page) == []


FIGURES = {
    "as measured, and as drawn": ('L0 = { limits = "370 ±2" }', "", [369.5, 370, 371], "370 ±2 3 369.5 371.0"),
    "two deviations": ('L0 = { limits = "370 +3/-1.5" }', "", [369, 370, 373], "370 +3 / −1.5 3 369 373"),
    "a percentage": ('L0 = { limits = "370 ±1%" }', "", [369, 370, 373], "370 ±1 % 3 369 373"),
    "rounded onto a limit": ("L0 = { min = 368, max = 372, decimals = 1 }", "", [369.1, 370, 372.04], "369.10 372.0 "),
    "a bound": ("e1 = { max = 5 }", "", ["<0.5", 0.5, 2], "≤ 5 3 <0.5 2.0"),
    "a guard band": (
        'L0 = { limits = "368-372", uncertainty = 0.5 }', 'acceptance = "guarded"', [369, 370, 371.5],
        "368 to 372 3 369.0 371.5 conforms Narrowed by the guard band: 368.5 to 371.5",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("listed", "tolerances", "values", "row"), FIGURES.values(), ids=FIGURES)
def test_the_printed_numbers_give_the_printed_verdict(works, listed, tolerances, values, row):
    inspect(works, part(listed, 'plan = "all"', tolerances), 3, **{listed[:2]: values})
    assert row in certified(works)


def test_a_solid_length_is_printed_beside_the_limit_of_its_own_coils(works):
    # IS 7906-5, 7.7: (nt − 0.3) dmax, where the bar of 25 mm may have 25.3 mm.
    drawing = part("Lc = {}\nnt = { min = 9.3, max = 9.7 }", 'plan = "all"', wire_tolerance=0.3)
    inspect(works, drawing, 2, Lc=[231, 236], nt=[9.5, 9.7])
    assert lacking(certified(works), "≤ 237.8 2 231 236 conforms", "for the nominal coils 232.8") == []


def test_a_conceded_solid_length_is_printed_beside_the_limit_that_it_exceeds(works):
    drawing = part("Lc = {}\nnt = { min = 9.3, max = 9.7 }", "plan = { n = 2, ac = 0 }", wire_tolerance=0.3)
    inspect(works, drawing, 5, Lc=[231, 236], nt=[9.3, 9.7])
    works.dispose("HS-1", "L1", "concession", reference="CN-7", by="QM")
    assert "≤ 227.7 2 231 236 1 deviates" in certified(works)


def test_verify_recomputes_the_figures_without_the_removed_springs(works):
    inspect(works)
    text = certified(works)
    assert lacking(text, "11327 to 14843 49 13001 13050 conforms", "1 spring (no. 7)", "A_F = 0.015 (L0 + s)") == []
    assert re.findall("20000|misprint", text) == []
    assert verify(with_statement(lambda statement: None)).valid
    for change in ({"highest": "13049"}, {"tested": 50}, {"upper": "15000"}):
        found = verify(with_statement(lambda statement, change=change: statement["figures"][0].update(change)))
        assert (found.valid, found.checks[1].detail.code) == (False, "verify.other-figures")
    assert not verify(with_statement(lambda statement: statement.update(format=3, figures=None))).valid


def test_a_delivery_of_a_group_has_its_own_range_beside_the_lots(works):
    drawing = part('L0 = { limits = "364-376", groups = 3 }\nDe = { limits = "150-160" }', 'plan = "all"')
    inspect(works, drawing, 7, L0=[365, 368.5, 371.2, 370, 375, 377, 369], De=[155, 156, 154, 155, 153, 155, 161])
    text = certified(works, group="B", quantity=2, delivery_note="DN-1")
    said = ["5 365.0 375.0 conforms", "not of this delivery alone", "L0 in this delivery: 368.5 to 371.2 mm."]
    assert lacking(text, *said, "Each result covers the springs that were tested for it.") == []
    changed = verify(with_statement(lambda statement: statement["group_figures"][0].update(highest="370.0")))
    assert changed.checks[1].detail.code == "verify.other-figures"
    assert "in this delivery:" not in certified(works, group="B", delivery_note="DN-2", type="2.1")
    assert json.loads(attached()["certificate.json"])["group_figures"] is None
    one = certified(works, group="C", delivery_note="DN-3")
    assert lacking(one, "L0 in this delivery: 375.0 mm.", "It is one of the lot's 5 good springs.") == []


def test_the_issuer_can_leave_out_the_readings_that_a_customer_wants(works, cli):
    works.enter_customer("Bahn", annex=True, by="QM")
    inspect(works, details={"customer": "Bahn"})
    issue = ["certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM", "--json"]
    assert cli(*issue).json["every_reading"]
    assert "NOT applied" in cli(*issue, "--no-annex").err
    assert cli(*issue, "--correct", "shorter").json["details"]["annex"] is False
    assert cli(*issue, "--correct", "shorter", "--no-annex").json["revision"] == 3
    assert "Every reading" not in " ".join(pdf_pages("c.pdf"))
    with Database() as database, TestClient(create_app(database), base_url="http://localhost") as client:
        for annex, is_printed in {"": True, "false": False, "true": True}.items():
            asked = {"approver": "QM", "correction": f"annex {annex}", "annex": annex}
            assert client.post("/api/lots/1/certificates", data=asked).json()["every_reading"] is is_printed


def test_a_concession_of_an_earlier_release_is_revised_in_german(cli):
    shutil.copy(FIXTURES / "format-3/records.db", "old.db")
    with Records("old.db") as records:
        records.certify("HS-2530", "3", "c.pdf", approver="QL", correct="Sprache", language="de")
    assert "nonconforming" not in " ".join(pdf_pages("c.pdf"))


def loaded_by(*command):
    code = "import atexit, sys, springqc.cli; atexit.register(lambda: print(*sys.modules)); springqc.cli.main()"
    return subprocess.run([sys.executable, "-c", code, *command], capture_output=True, text=True, check=True).stdout


def test_certify_loads_no_reader_of_sheets_and_a_plain_check_no_records(works):
    inspect(works)
    loaded = loaded_by("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM")
    assert re.findall(r"scrutiny|layouts|inspection\.judge|documents\.report|argon2|reports\.pdf", loaded) == [
        "reports.pdf"
    ]
    Path("part.toml").write_text(part_text())
    Path("lot.csv").write_text(sheet(F1=forces(50)))
    assert "sqlalchemy" not in loaded_by("check", "part.toml", "lot.csv", "--lot-size", "200")


def test_an_open_reading_is_cited_only_if_a_limit_came_from_it(works):
    inspect(works, part("L0 = { tolerance = 5 }", 'plan = "all"', ends="figure-4"), 2, L0=[369, 371])
    assert "Figure 4" not in certified(works)


def test_long_lists_go_into_an_annex_after_the_signatures(works):
    inspect(works, part(sampling='plan = "all"'), 200, F1=forces(200, range(101, 121)))
    body, annex = certified(works, annex=True).split("Signature Stamp")
    assert lacking(body, "20 springs, no. 101, 102, 103 … (all in annex 1).", "every spring was tested") == []
    assert re.findall(r"\bAc\b|\bRe\b|104|20000", body) == []
    assert lacking(annex, ", ".join(map(str, range(101, 121))), "104 (removed) * 20000", "200 13006") == []


def test_a_concession_shows_its_deviations_under_every_type(works):
    drawing = part("F1 = { length = 310 }\nL0 = { tolerance = 5 }")
    inspect(works, drawing, F1=forces(50, [3, 7]), L0=[369 + i / 20 for i in range(50)])
    works.dispose("HS-1", "L1", "concession", reference="CN-7", by="QM")
    for type_, more in {"2.1": {}, "2.2": {}, "3.1": {}, "3.2": WITNESS}.items():
        text = certified(works, type=type_, quantity=5, delivery_note=type_, **more)
        assert lacking(text, "Delivery under concession", "CN-7", "No conformity is claimed", "F1 · Force at") == []
        assert re.findall("EN 10204|compl[iy]", text) == []
        assert ("50 13001 20000 2 deviate" in text) == ("3 F1 20000 N" in text) == (type_ != "2.1")
        assert text.count("conforms ") == (type_ != "2.1")


def test_a_conceded_variables_plan_never_says_that_all_conform(works):
    drawing = part("F1 = { length = 310, variables = { n = 4, k = 1.5, f = 0.3 } }")
    inspect(works, drawing, F1=[11500, 14700, 11600, 14600])
    works.dispose("HS-1", "L1", "concession", reference="CN-7", by="QM")
    text = certified(works)
    assert lacking(text, "11500 14700 conceded", "f 0.3. The lot did not pass.") == []
    assert "All conform" not in text


def test_each_type_says_only_what_it_may(works):
    works.enter_heat("H-88", mill="Example Steel", analysis={"C": "0.523"}, by="QC")
    inspect(works, details={"heat": "H-88"})
    words = ["13050", "0.523", "non-specific", "Ac 1", "Inspected by", "independent", "Engineer 4"]
    expected = {
        "2.1": ("Declaration of compliance with the order", []),
        "2.2": ("Test report", words[:3]),
        "3.1": ("Inspection certificate", [*words[:2], *words[3:6]]),
        "3.2": ("Inspection certificate", [*words[:2], *words[3:]]),
    }
    for type_, (title, said) in expected.items():
        text = certified(works, type=type_, quantity=5, delivery_note=type_, **WITNESS if type_ == "3.2" else {})
        assert [x for x in words if x in text] == said
        assert re.fullmatch(rf"{title} C-\d+ EN 10204, type {type_}", title_of("c.pdf"))
        statement = json.loads(attached()["certificate.json"])
        assert (statement["type"], statement["format"]) == (type_, 2 if type_ == "3.1" else 3)
        assert (b"13050" in b"".join(attached().values())) == bool(statement["heats"]) == (type_ != "2.1")


def test_what_a_type_cannot_say_is_refused_and_spends_no_number(works):
    inspect(works)
    for details, words in [
        ({"type": "3.2", "witness": "Engineer 4"}, "needs its second validator"),
        (WITNESS, "only a certificate of type 3.2"),
        (WITNESS | {"type": "3.2", "witness": "qm"}, "both the approver and the witness"),
        (WITNESS | {"type": "3.2", "witness_for": "Example Springs"}, "issues the certificate"),
        ({"type": "2.1", "annex": True}, "no test results"),
        ({"type": "3.3"}, "type"),
        ({"language": "xx"}, "xx"),
    ]:
        with pytest.raises(InputError, match=words):
            certified(works, **details)
    with pytest.warns(UserWarning, match="qc both inspected this lot and approved"):
        assert works.certify("HS-1", "L1", "c.pdf", approver="qc").number == "C-000001"


def test_a_bought_lot_names_its_supplier_and_no_maker(works):
    inspect(works, details={"supplier": "Example Coilers"})
    text = certified(works, supplier="Example Coilers")
    assert (lacking(text, "Supplier Example Coilers", "the issuer's authorised"), "maker" in text) == ([], False)


def test_the_customers_entry_gives_the_defaults_and_a_later_change_alters_no_certificate(works):
    works.enter_customer("Bahn", language="de", type="2.2", remark="Nach TL 7", annex=True, by="QM")
    inspect(works, details={"customer": "Bahn"})
    first = {"quantity": 5, "delivery_note": "DN-1"}
    text = certified(works, **first)
    assert lacking(text, "Werkszeugnis", "Nach TL 7", "Alle Messwerte") == []
    works.enter_customer("Bahn", language="hi", type="3.2", by="QM")
    assert certified(works, **first) == text
    with Database() as database, TestClient(create_app(database), base_url="http://localhost") as client:
        asked = {"approver": "QM", "quantity": 5, "delivery_note": "DN-2"}
        assert "is entered with type 3.2" in client.post("/api/lots/1/certificates", data=asked).text
        issued = client.post("/api/lots/1/certificates", data=asked | WITNESS | {"language": "de+en"}).json()
        assert [issued[key] for key in ("number", "type", "language")] == ["C-000002", "3.2", "de+en"]
        other = client.post("/api/lots/1/certificates", data=asked | WITNESS | {"language": "en"})
        assert "was issued for this already" in other.text


NAMED = (
    'test_load = { length = 310, description = { en = "Test load", de = "Prüfkraft", hi = "भार" }, uncertainty = 5 }'
)


def _check(works, values, **more):
    lot = Lot(60, "L1", heat="H-88")
    return works.check(part(NAMED), file(sheet(test_load=values)), lot, **{"by": "QC"} | more)


def _sorted(works, cli):
    _check(works, forces(13, [3]))
    works.dispose("HS-1", "L1", "sort", file(sheet(test_load=forces(60, [3, 40]))), by="QS")
    return ["rejected, for Test load", "sorted by QS", "accepted after sorting", "no. 3, 40", "Submission 2"]


def _conceded(works, cli):
    _check(works, forces(9, range(1, 9)))
    works.dispose("HS-1", "L1", "concession", reference="CN-7", by="QM")
    return ["8 deviate", "reaches Re 1", "Only 9 were tested in full", "Annex 1 lists each spring"]


def _answered(works, cli):
    values = [*forces(12), 131005]
    (doubt,) = _check(works, values).open_doubts
    _check(works, values, answers={doubt.id: "13100.5"})
    return ["131005", "Answered by QC"]


def _corrected(works, cli):
    _check(works, forces(13, [3]))
    works.correct("HS-1", "L1", 3, "test_load", 14840.5, reason="Tippfehler", by="QM")
    return ["Test load of spring 3 was recorded as 20000 N, and was corrected to 14840.5 N by QM", "Marginal"]


def _voided(works, cli):
    _check(works, forces(13, [3]))
    assert cli("void", "HS-1", "L1", "--reason", "Verwechslung", "--by", "QM").code == 0
    _check(works, of_its_own("L2", forces(13)))
    return ["had failed in Test load, and QM voided it: Verwechslung"]


def _reexamined(works, cli):
    _check(works, forces(13, [3]))
    works.dispose("HS-1", "L1", "rework", reason="Nachsetzen", by="QM")
    _check(works, of_its_own("L2", forces(20)), reexamined_by="QR")
    return ["reworked", "QR had re-examined every spring"]


def _amended(works, cli):
    assert cli("instrument", "P-1", "--unit", "kN", "--by", "QM").code == 0
    works.calibrate("P-1", today(), due=today() + timedelta(90), certificate="K-5", error="0.5%", by="QM")
    _check(works, forces(13), instruments=["P-1"])
    certified(works)
    works.amend("HS-1", "L1", heat="H-89", reason="Zahlendreher", by="QM")
    return ["This replaces C-000001 revision 1", "P-1, calibration K-5 due", "error 0.5 %", "uncertainty: Test load ±5"]


def _withdrawn(works, cli):
    with Database() as database, TestClient(create_app(database), base_url="http://localhost") as client:
        parts.save(database, part(NAMED), "QM")
        page = Page(client, "QC")
        work = page.begin()
        page.upload(work, "lot.csv", sheet(test_load=[9000.5, 13002], Remark=["", "broken"]))
        page.post(f"{work}/discard", reason="Nullpunkt")
    _check(works, forces(13))
    return ["Test load of spring 1 (9000.5 N)", "QC discarded those", "would have rejected the lot (Nullpunkt)"]


#: Words of ours that no German sentence has, and the raw names of a part file.
ENGLISH = re.compile(
    r"\b(?i:the|and|of|by|to|for|on|with|not|no|it|lot|springs?|limits?|sample|row|column|load|class|major|test|part)\b"
    r"|\bis\b|_[a-z]"
)


@pytest.mark.parametrize(
    "live", [_sorted, _conceded, _answered, _corrected, _voided, _reexamined, _amended, _withdrawn]
)
def test_a_history_is_told_and_leaves_no_english_in_another_language(works, cli, live):
    told = live(works, cli)
    assert lacking(certified(works), *told) == []
    german = certified(works, language="de", annex=True, correct="Sprache")
    # The company's name, a file's name and a column's header are the user's own.
    assert ENGLISH.findall(re.sub("Example Springs|lot.csv|Spalte test_load", "", german)) == [], german
    assert re.findall(r"\d\.\d+ (?:N|%)|\d{4}-\d\d-", german) == []


@pytest.mark.parametrize("name", ["certificate.pdf", "declaration.pdf"])
def test_certificates_of_format_3_still_verify(name):
    found = verify(read_file(FIXTURES / "certificates-3" / name))
    assert (found.valid, found.certificate.format) == (True, 3)
    assert found.checks[1].status == ("pass" if name == "certificate.pdf" else "not-assessed")
