import unicodedata
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import springqc
from springqc import InputError, Lot, QuestionsError, RefusedError
from springqc.records.lots import finding
from tests.making import curve_text, file, forces, made_curve, of_its_own, part, part_text, pdf_pages, recorded, sheet
from tests.wire import Wire
from tests.wire import springqc as process

BAD, L1, SIGNED = forces(50, [1, 2]), ("HS-1", "L1"), {"by": "QM", "reason": "a slip"}
TWO = part("F1 = { length = 310 }\nDe = { class = 'minor' }")


@pytest.fixture
def records(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "company.toml").write_text('name = "Example Springs"')
    with springqc.Records(create=True) as opened:
        yield opened


def check(records, text, lot="L1", drawing=None, size=200, supplier=None, heat=None, **more):
    return records.check(drawing or part(), file(text), Lot(size, lot, supplier, heat=heat), by="QC", **more)


def only(doubts):
    (doubt,) = (doubt for doubt in doubts if doubt.open)
    return doubt


@pytest.mark.parametrize(("names", "same", "other"), [
    ({"lot": "L 1", "supplier": "Acme Ltd."}, "same-lot", "another-lot"),
    ({"lot": "L-1", "supplier": "ACME ltd"}, "same-supplier", "another-supplier"),
])  # fmt: skip
def test_another_spelling_is_a_question_and_nothing_is_recorded(records, names, same, other):
    check(records, sheet(F1=BAD), "L-1", supplier="Acme Ltd.")
    good = sheet(F1=of_its_own("other", forces(50)))
    asked = check(records, good, **names)
    assert (asked.verdict, asked.record, len(records.find("HS-1").lots)) == ("incomplete", None, 1)
    with pytest.raises(RefusedError, match="L-1 is rejected"):
        check(records, good, **names, answers={only(asked.doubts).id: same})
    assert check(records, good, **names, answers={only(asked.doubts).id: other}).verdict == "accept"
    assert [lot.state for lot in records.find("HS-1").lots] == ["accepted", "rejected"]


@pytest.mark.parametrize(("first", "verdict", "kinds"), [(forces(50), "accept", []), (BAD, "incomplete", ["spelling"])])
def test_the_same_digits_grouped_otherwise_are_asked_about_unless_that_lot_is_accepted(records, first, verdict, kinds):
    check(records, sheet(F1=first), "1-11")
    other = check(records, sheet(F1=of_its_own("other", forces(50))), "11-1")
    assert (other.verdict, [doubt.kind for doubt in other.doubts]) == (verdict, kinds)


def test_composed_and_decomposed_letters_are_one_name(database):
    recorded(database, "Größe-ü", BAD, supplier="Müller")
    with pytest.raises(RefusedError, match="is rejected"):
        recorded(database, unicodedata.normalize("NFD", "GRÖSSE-Ü"), supplier=unicodedata.normalize("NFD", "Müller"))


def test_the_rejected_readings_are_no_reexamination(records):
    check(records, sheet(F1=forces(60, [1, 2])))
    values = forces(60, [1, 2])
    for again in (values[::-1], values[2:], values[2:20]):
        try:
            asked = check(records, sheet(F1=again), reexamined_by="QM")
            check(records, sheet(F1=again), reexamined_by="QM", answers={only(asked.doubts).id: "copied"})
        except RefusedError as error:
            assert "readings that failed in submission 1" in str(error)
        assert [event.state for event in records.lot(*L1).events] == ["rejected"]


def test_a_corrected_value_is_questioned_like_any_other(records):
    check(records, sheet(F1=BAD))
    with pytest.raises(QuestionsError) as asked:
        records.correct(*L1, 1, "F1", "131000", **SIGNED)
    assert len(records.lot(*L1).events) == 1
    done = records.correct(*L1, 1, "F1", "131000", answers={only(asked.value.doubts).id: "13100"}, **SIGNED)
    assert (done.verdict, done.readings.column("F1")[0], done.record.submission) == ("accept", 13100, 1)
    for spring, name, value in (
        (99, "F1", "13000"),
        (1, "F9", "1"),
        (1, "F1", "many"),
        (1, "F1", ""),
        (1, "F1", "13100"),
    ):
        with pytest.raises(InputError):
            records.correct(*L1, spring, name, value, **SIGNED)
    assert check(records, sheet(F1=BAD)).verdict == "accept"


@pytest.mark.parametrize("step", ["correct", "sort", "concession"])
def test_a_question_that_the_rejection_made_needless_is_asked_before_the_lot_leaves(records, step):
    assert check(records, sheet(F1=BAD) + "\nSprężyna 9 pęknięta\n").doubts == []

    def take(answers=None):
        if step == "correct":
            return records.correct(*L1, 1, "F1", 13100, answers=answers, **SIGNED)
        more = {"sources": file(sheet(F1=forces(200, [1, 2])))} if step == "sort" else {"reference": "CN-1"}
        return records.dispose(*L1, step, by="QM", answers=answers, **more)

    if step == "correct":
        doubt = only(take().doubts)
        assert records.lot(*L1).state == "open"
        check(records, sheet(F1=BAD) + "\nSprężyna 9 pęknięta\n", answers={doubt.id: "harmless"})
        assert (records.lot(*L1).state, records.lot(*L1).removed) == ("accepted", ["2"])
    else:
        with pytest.raises(QuestionsError) as asked:
            take()
        lot = take({only(asked.value.doubts).id: "nonconforming"})
        assert lot.removed == (["1", "2", "9"] if step == "sort" else ["9"])


def test_what_nobody_typed_cannot_be_corrected(records, cli):
    drawing = part("R = {}\nDe = {}", "plan = 'all'")
    sources = [file(curve_text(*made_curve()), "1.csv"), file(sheet(De=[155]))]
    records.check(drawing, sources, Lot(1, "L1"))
    with pytest.raises(RefusedError, match="came from a curve"):
        records.correct(*L1, 1, "R", 220, **SIGNED)
    assert records.correct(*L1, 1, "De", 155.2, **SIGNED).verdict == "accept"
    Path("p.toml").write_text(part_text("F1 = { length = 310 }\nDe = {}", "plan = 'all'").replace("HS-1", "HS-2"))
    with Wire(b"?C\r", [b"13000 N\r\n"]) as wire:
        command = f"measure p.toml --port {wire.port} --device mark10 --lot-size 1 --out l.csv --lot L1 --record"
        with process(*command.split()) as running:
            running.communicate("\n155\n", 60)
    with pytest.raises(RefusedError, match="came from an instrument"):
        records.correct("HS-2", "L1", 1, "F1", 13100, **SIGNED)
    assert records.correct("HS-2", "L1", 1, "De", 155.2, **SIGNED).verdict == "accept"


def test_sorting_keeps_the_sample_for_what_did_not_fail(records):
    check(records, sheet(F1=BAD, De=[155] * 49 + [159]), drawing=TWO)
    for text, words in (
        (sheet(De=[155] * 200), "F1 of spring 1"),
        (sheet(F1=forces(200), De=[""] * 199 + [159]), "De of spring 1"),
        (sheet(F1=forces(200, [1, 2])).replace("\n", "\nS").rstrip("S"), "spring 50 failed before"),
    ):
        with pytest.raises(RefusedError, match=words):
            records.dispose(*L1, "sort", file(text), by="QM")
    lot = records.dispose(*L1, "sort", file(sheet(F1=forces(200, [1, 2, 77])), "all.csv"), by="QM")
    assert (lot.state, lot.removed) == ("accepted", ["1", "2", "50", "77"])


def test_deliveries_at_once_never_exceed_the_good_springs(database, tmp_path):
    (tmp_path / "company.toml").write_text('name = "Example Springs"')
    recorded(database, "L1")

    def deliver(number):
        with springqc.Records() as station:
            try:
                pdf = tmp_path / f"{number}.pdf"
                return station.certify(*L1, pdf, approver="QM", quantity=70, delivery_note=f"DN-{number}").quantity
            except RefusedError:
                return 0

    with ThreadPoolExecutor(5) as pool:
        assert sum(pool.map(deliver, range(5))) == 140


def test_a_delivery_is_issued_anew_once_its_lot_has_changed(records, cli):
    check(records, sheet(F1=forces(50)), heat="H-88")
    for note, quantity in (("DN-1", 150), ("DN-2", 50)):
        records.certify(*L1, f"{note}.pdf", approver="QM", quantity=quantity, delivery_note=note)
    first = Path("DN-1.pdf").read_bytes()
    with pytest.warns(match="C-000001 was issued for this already"):
        records.certify(*L1, "again.pdf", approver="another", quantity=1, delivery_note="dn 1")
    assert Path("again.pdf").read_bytes() == first
    with pytest.raises(RefusedError, match="heat H-88"):
        records.certify(*L1, "c.pdf", approver="QM", heat="H-89", delivery_note="DN-1", correct="heat")
    records.correct(*L1, 4, "F1", 19000, **SIGNED)
    assert (cli("verify", "DN-1.pdf").code, records.lot(*L1).balance, records.lot(*L1).recalled) == (1, 0, 200)
    assert records.certify(*L1, "DN-1.pdf", approver="QM", delivery_note="DN-1").title == "C-000001 revision 2"
    with pytest.raises(RefusedError, match="49 of its 199"):
        records.certify(*L1, "DN-2.pdf", approver="QM", delivery_note="DN-2")
    records.certify(*L1, "DN-2.pdf", approver="QM", delivery_note="DN-2", quantity=49)
    assert (cli("verify", "DN-1.pdf").code, cli("verify", "DN-2.pdf").code) == (0, 0)


def test_voiding_the_failing_readings_lets_the_lot_be_released(records, cli):
    check(records, sheet(F1=forces(50)))
    assert check(records, sheet(F1=BAD)).verdict == "reject"
    with pytest.raises(RefusedError, match="on hold"):
        check(records, sheet(F1=forces(51)), reexamined_by="QM")
    assert cli("void", *L1, "--reason", "another lot's file").code == 0
    assert (records.lot(*L1).state, records.release(*L1, **SIGNED).good) == ("held", 200)


def test_finding(database, tmp_path, monkeypatch):
    (tmp_path / "company.toml").write_text('name = "Example Springs"')
    monkeypatch.setattr(finding, "_MOST_SPRINGS", 55)
    with springqc.Records() as records:
        for lot, count in (("L1", 50), ("L2", 60)):
            text = sheet(F1=of_its_own(lot, forces(count))).replace("\n", f"\n{lot}-S").removesuffix(f"{lot}-S")
            records.check(
                part(), file(text), Lot(200, lot, heat=f"H-88, H-{count}", order=f"PO/{lot}", customer="Öst Rail")
            )
        records.certify(*L1, tmp_path / "c.pdf", approver="QM", quantity=5, delivery_note="DN_7%")
        found = {
            text: [lot.lot for lot in records.find(text).lots]
            for text in (
                "l1",
                "h-88",
                "H60",
                "po/l2",
                "RAIL",
                "öst r",
                "dn_7%",
                "c-000001",
                "l1-s17",
                "L2-S17",
                "%",
                "x\0",
            )
        }
    both = ["L2", "L1"]
    assert list(found.values()) == [["L1"], both, ["L2"], ["L2"], both, both, ["L1"], ["L1"], ["L1"], ["L2"], [], []]


def test_the_label(records, cli):
    check(records, sheet(F1=BAD), heat="H-88")
    assert cli("label", *L1, "--pdf", "label.pdf").code == 0
    (text,) = pdf_pages("label.pdf")
    assert all(words in text for words in ("REJECTED", "Do not deliver", "HS-1", "L1", "H-88"))


def test_late_readings_leave_no_question_unasked_and_outlast_a_void(records, cli):
    good, late = sheet(F1=forces(50)), "id,F1\n112,20000\n\nSprings 115 and 116 cracked\n"
    # Two late failures stay below this plan's Re, so each may be released.
    offer = partial(check, records, drawing=part(sampling="plan = { n = 50, ac = 2 }"))
    offer(good)
    doubt = only(offer(late).doubts)
    with pytest.raises(RefusedError, match="open questions"):
        records.release(*L1, removed=True, **SIGNED)
    offer(late, answers={doubt.id: "harmless"})
    assert records.release(*L1, removed=True, **SIGNED).good == 199
    offer("id,F1\n112,19000\n")
    assert records.release(*L1, removed=True, **SIGNED).good == 198
    assert records.correct(*L1, 1, "F1", 13100, **SIGNED).verdict == "accept"
    assert cli("void", *L1, "--submission", 1, "--reason", "wrong heat").code == 0
    assert (offer(good).verdict, records.lot(*L1).good) == ("accept", 198)


def test_a_spring_that_failed_is_not_lost_under_another_id_or_by_one_correction(records):
    check(records, sheet(F1=BAD))
    with pytest.raises(RefusedError, match="spring 1, 2 failed before"):
        records.dispose(*L1, "sort", file(sheet(F1=forces(200)).replace("\n", "\nS").rstrip("S")), by="QM")
    records.dispose(*L1, "sort", file(sheet(F1=[19000, *forces(199)])), by="QM")
    with pytest.raises(RefusedError, match="failed twice"):
        records.correct(*L1, 1, "F1", 13100, **SIGNED)
    records.hold(*L1, **SIGNED)
    header, _, _, *rest = sheet(F1=forces(200, [9])).splitlines()
    assert records.dispose(*L1, "sort", file("\n".join([header, *rest])), by="QM").good == 197


def test_a_lot_has_one_heat_also_where_only_its_certificates_name_it(records):
    check(records, sheet(F1=forces(50)))
    records.certify(*L1, "1.pdf", approver="QM", quantity=1, delivery_note="1", heat="H1")
    with pytest.raises(RefusedError, match="heat H1"):
        records.certify(*L1, "2.pdf", approver="QM", quantity=1, delivery_note="2", heat="H2")
