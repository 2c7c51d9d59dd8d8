"""A failing reading that was shown is on the lot's record, however it was got rid of."""

from pathlib import Path

import pytest

from springqc.library.worksheets import previewing
from springqc.records import parts
from tests.making import part, pdf_pages, sheet

GOOD = sheet(F1=[13011, 13122, 13233])
WEAK = sheet(F1=[13044, 9000, 13266])


def withdrawn(result):
    return [
        (x["how"], x["by"], [(f["id"], f["characteristic"], f["value"]) for f in x["failures"]])
        for x in result["withdrawn"]
    ]


def certificate(cli):
    assert cli("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert cli("verify", "c.pdf").code == 0
    return " ".join(pdf_pages("c.pdf"))


def check(cli, text, *more):
    Path("lot.csv").write_text(text)
    return cli("check", "p.toml", "lot.csv", "--lot-size", 20, "--lot", "L1", "--record", "--json", *more)


def test_a_replaced_file_is_on_record_with_what_failed_in_it(page, colleague, cli):
    work = page.begin()
    page.upload(work, "a.csv", WEAK)
    colleague.upload(work, "a.csv", GOOD)
    result = page.record(work)
    assert (result["verdict"], withdrawn(result)) == ("accept", [("file replaced", "QC 2", [("2", "F1", 9000)])])
    assert page.client.get(f"/lots/{result['record']['id']}/files/1").text == WEAK
    assert "F1 of spring 2 (9000 N) had failed, and then QC 2 replaced the file a.csv" in certificate(cli)


def test_a_file_that_is_taken_out_and_a_cell_that_is_mended(page):
    work = page.begin()
    page.upload(work, "a.csv", WEAK)
    page.post(f"{work}/drop", name="a.csv")
    page.upload(work, "b.csv", sheet(F1=[13011, 13122, 9100]))
    page.post(f"{work}/mend", name="b.csv", row=4, column=2, text="13233")
    assert withdrawn(page.record(work)) == [
        ("file removed", "QC 1", [("2", "F1", 9000)]),
        ("mended", "QC 1", [("3", "F1", 9100)]),
    ]


def test_a_failure_that_comes_back_or_is_only_renamed_is_not_withdrawn(page):
    work = page.begin()
    for text in (WEAK, GOOD, WEAK):
        page.upload(work, "a.csv", text)
    assert withdrawn(page.record(work)) == []
    work = page.begin("L2")
    page.type(work, "13001", "9000", "13003")
    page.text(work)
    page.type(work, "S-1", "S-2", "S-3", name="id")
    result = page.record(work)
    assert (result["remove"], withdrawn(result)) == (["S-2"], [])


def test_a_rate_that_failed_is_kept_though_its_forces_have_no_limits(page, database):
    parts.save(database, part("R = { lengths = [336, 291] }", "plan = { n = 1, ac = 0 }"), "QM")
    work = page.begin()
    page.type(work, "7400", name="F@336")
    assert page.type(work, "19100", name="F@291") == ["taken"]
    assert "LOT REJECTED" in page.text(work)
    page.type(work, "17200", name="F@291", was="19100")
    # (19100 − 7400) / 45
    assert withdrawn(page.record(work)) == [("other", "QC 1", [("1", "R", 260)])]


def test_discarding_what_fails_needs_a_reason_and_is_told_with_the_lot(page, colleague, cli):
    work = page.begin()
    page.type(work, "9000")
    assert "needs a reason" in colleague.post(f"{work}/discard").json()["detail"]
    reason = "13100 (correct) not 13900; check the part file"
    assert colleague.post(f"{work}/discard", reason=reason).status_code == 303
    assert "QC 2 discarded them on" in page.text(work)
    result = check(cli, GOOD).json
    assert (result["verdict"], withdrawn(result)) == ("accept", [("discarded", "QC 2", [("1", "F1", 9000)])])
    assert reason in page.text("/lots/1")
    assert reason in certificate(cli)
    assert withdrawn(cli("lot", "HS-1", "L1", "--json").json) == withdrawn(result)


def test_discarding_good_readings_needs_no_reason_and_stays_off_the_certificate(page, cli):
    work = page.begin()
    page.type(work, "13000")
    assert page.post(f"{work}/discard").status_code == 303
    assert any("discarded by QC 1" in note for note in check(cli, GOOD).json["notes"])
    assert "discarded" not in certificate(cli)


@pytest.mark.parametrize("again", [{"lot": "l-1"}, {"supplier": "Acme"}])
def test_another_spelling_does_not_shed_a_discarded_failure(page, again):
    work = page.begin()
    page.type(work, "9000")
    page.post(f"{work}/discard", reason="wrong bin")
    work = page.begin(**again)
    page.type(work, "13001", "13002", "13003")
    assert withdrawn(page.record(work)) == [("discarded", "QC 1", [("1", "F1", 9000)])]


def test_another_front_is_asked_about_failures_in_an_open_worksheet(page, cli):
    work = page.begin()
    page.type(work, "9000")
    asked = check(cli, GOOD)
    [doubt] = asked.json["doubts"]
    assert (asked.code, asked.json["record"], "F1 of spring 1 (9000" in doubt["question"]) == (3, None, True)
    result = check(cli, GOOD, "--answer", f"{doubt['id']}=discard", "--by", "QM").json
    assert (result["verdict"], withdrawn(result)) == ("accept", [("discarded", "QM", [("1", "F1", 9000)])])
    assert "QM discarded them" in page.text(work)


def test_unrecorded_failures_of_an_accepted_lot_bar_its_certificate_until_they_are_told(page, cli):
    check(cli, GOOD)
    work = page.begin()
    page.type(work, None, "9000")
    assert "gets no certificate yet" in cli("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM").err
    page.post(f"{work}/discard", reason="another lot's spring")
    lot = cli("lot", "HS-1", "L1", "--json").json
    assert (lot["state"], [event["kind"] for event in lot["events"]]) == ("accepted", ["inspect", "discard"])
    assert "another lot's spring" in certificate(cli)


def test_a_later_file_with_an_open_question_bars_the_certificate(page, cli):
    check(cli, GOOD)
    work = page.begin()
    page.upload(work, "later.csv", sheet(F1=[13044, 13155, 13266]) + "\nVzmeti so slabe\n")
    assert "a question on it is open" in cli("certify", "HS-1", "L1", "--pdf", "c.pdf", "--approver", "QM").err
    page.post(f"{work}/discard", reason="another lot's sheet")
    assert "L1" in certificate(cli)


def test_what_was_withdrawn_outlasts_a_completion(page, cli):
    work = page.begin()
    page.type(work, "9000")
    page.type(work, "13011", was="9000")
    assert page.record(work)["verdict"] == "incomplete"
    assert withdrawn(check(cli, GOOD).json) == [("typed over", "QC 1", [("1", "F1", 9000)])]
    assert "was typed as 9000" in certificate(cli)


@pytest.mark.parametrize("name", ["typed readings.csv", "measured at the rig.csv", "lot.csv"])
def test_a_files_name_answers_no_question(page, name):
    work = page.begin()
    page.upload(work, name, "id,F1\n1,13010\n2,13120\n3,13530\nXq,13220\n")
    assert "INSPECTION INCOMPLETE" in page.text(work)
    assert not page.post(f"{work}/record", seen=page.seen(work)).headers["location"].startswith("/lots")


def test_a_fault_in_judging_never_locks_a_worksheet(page, monkeypatch, cli):
    work = page.begin()
    page.type(work, "9000")
    with monkeypatch.context() as broken:
        broken.setattr(previewing, "read", lambda *_: 1 / 0)
        assert "a fault of springqc" in page.text(work)
        assert page.upload(work, "a.csv", GOOD).status_code == 303
        assert "a.csv" in page.text(f"{work}/files")
        assert page.post(f"{work}/record", seen=page.seen(work)).status_code == 422
        assert page.post(f"{work}/discard", reason="it cannot be judged").status_code == 303
    assert withdrawn(check(cli, GOOD).json) == [("discarded", "QC 1", [("1", "F1", 9000)])]


def test_the_file_that_had_the_failure_is_named_with_whoever_took_it_out(page, colleague):
    work = page.begin()
    page.upload(work, "a.csv", WEAK)
    page.upload(work, "n.csv", "nothing that fits")
    page.upload(work, "a.csv", GOOD)
    colleague.post(f"{work}/drop", name="n.csv")
    result = page.record(work)
    assert (withdrawn(result), result["withdrawn"][0]["file"]) == (
        [("file replaced", "QC 1", [("2", "F1", 9000)])],
        "a.csv",
    )


def test_a_failing_file_that_clashed_and_so_was_never_judged_is_told_too(page):
    work = page.begin()
    page.upload(work, "a.csv", GOOD)
    page.upload(work, "b.csv", WEAK)
    page.post(f"{work}/drop", name="b.csv")
    assert withdrawn(page.record(work)) == [("file removed", "QC 1", [("2", "F1", 9000)])]


def test_giving_springs_their_ids_withdraws_nothing(page, database):
    parts.save(database, part("F1 = { length = 310 }\nlook = { attribute = true }", "plan = { n = 2, ac = 1 }"), "QM")
    work = page.begin()
    page.type(work, "NOK", "OK", name="look")
    page.type(work, "13001", "9000")
    page.text(work)
    page.type(work, None, "13002", was="9000")
    page.text(work)
    page.type(work, "S-1", "S-2", name="id")
    assert withdrawn(page.record(work)) == [("typed over", "QC 1", [("S-2", "F1", 9000)])]


def test_a_cell_that_is_asked_about_holds_the_verdict_back_in_every_front(page, cli):
    work = page.begin()
    assert page.type(work, None, None, None, "500") == ["asked"]
    page.upload(work, "a.csv", GOOD)
    assert "INSPECTION INCOMPLETE" in page.text(work)
    assert [doubt["kind"] for doubt in check(cli, GOOD).json["doubts"]] == ["unrecorded"]


def test_a_worksheet_whose_failing_file_is_on_record_stands_in_nobodys_way(page, cli):
    work = page.begin()
    page.upload(work, "a.csv", WEAK)
    assert check(cli, WEAK).code == 1
    result = check(cli, GOOD, "--reexamined-by", "QM").json
    assert (result["verdict"], result["doubts"], result["withdrawn"]) == ("accept", [], [])
    assert "was rejected, for F1" in certificate(cli)


def test_a_re_examination_that_fails_as_the_first_sample_did_is_told_when_it_is_discarded(page, cli):
    check(cli, WEAK)
    work = page.begin(reexamined_by="QM")
    page.type(work, None, "9000")
    page.post(f"{work}/discard", reason="try again")
    assert withdrawn(cli("lot", "HS-1", "L1", "--json").json) == [("discarded", "QC 1", [("2", "F1", 9000)])]
    assert "9000" in page.client.get(f"{work}/kept/0").text


def test_a_re_examination_does_not_join_the_sample_that_was_brought_back_for_its_questions(page, cli):
    check(cli, WEAK, "--instrument", "G-7", "--calibration-due", "2020-01-01")
    brought_back = page.post("/lots/1/answer").headers["location"]
    work = page.begin(reexamined_by="QM")
    page.type(work, "13001", "13002", "13003")
    result = page.record(work)
    assert (brought_back.startswith(work), result["verdict"], result["withdrawn"]) == (False, "accept", [])


def test_remeasuring_a_late_failure_is_no_dead_end(page, cli):
    check(cli, GOOD)
    work = page.begin(instrument="G-7", calibration_due="2020-01-01")
    page.type(work, "9000")
    page.post(f"{work}/answer", doubt=page.question(work), answer="remeasure")
    assert page.client.get(f"{work}/status").json()["cells"] == {}
    page.type(work, "9100")
    assert withdrawn(page.record(work)) == [("cleared", "QC 1", [("1", "F1", 9000)])]
