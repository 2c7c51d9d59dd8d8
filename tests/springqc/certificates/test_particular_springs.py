"""Deliveries by group and by id, where they meet revisions, samples, re-examination and `verify`."""

from pathlib import Path

import pytest

from springqc import InputError, Records, RefusedError
from springqc.certificates.verifying import _judged_again
from tests.making import part_text, pdf_pages, sheet

GROUPS = "groups = { yellow = 368, blue = 371, green = 375 }"
HEIGHTS = [366.1, 369.2, 370.3, 373.4, 376.5]


@pytest.fixture
def record(cli):
    def recorded(sampling='plan = "all"', size=5, more="", **columns):
        Path("company.toml").write_text('name = "Example Springs"')
        Path("part.toml").write_text(part_text(f"L0 = {{ min = 365, max = 375, {GROUPS} }}\n{more}", sampling))
        Path("lot.csv").write_text(sheet(**{"L0": HEIGHTS} | columns))
        run = cli("check", "part.toml", "lot.csv", "--lot-size", size, "--lot", "1", "--record")
        assert run.code == 0, run

    return recorded


def certify(note="D1", **asked):
    with Records() as records:
        return records.certify("HS-1", "1", "c.pdf", approver="QM", delivery_note=note, **asked)


def balances(cli):
    return {x["name"]: (x["in_works"], x["shipped"]) for x in cli("lot", "HS-1", "1", "--json").json["groups"]}


def test_verify_checks_the_listed_springs(record):
    from pypdf import PdfReader

    record()
    statement = certify(group="Blue", annex=True)
    assert "366.1" in PdfReader("c.pdf").attachments["readings.csv"][0].decode()
    assert "366.1" not in pdf_pages("c.pdf")[-1]
    attached = [PdfReader("c.pdf").attachments[name][0] for name in ("result.json", "readings.csv")]
    for changes, code in [
        ({}, "verify.accepted"),
        ({"springs": ["2", "2"]}, "verify.other-count"),
        ({"springs": []}, "verify.other-count"),
        ({"springs": ["2", "5"]}, "verify.bad-spring"),
        ({"springs": ["2", "9"]}, "verify.bad-spring"),
        ({"springs": ["2", "4"]}, "verify.other-group"),
    ]:
        assert _judged_again(statement.model_copy(update=changes), *attached).detail.code == code


def test_a_revision_puts_the_ids_right(record, cli):
    record()
    certify(quantity=2)
    assert certify(springs=["1", "2"], correct="the ids were noted").revision == 2
    assert balances(cli) == {"yellow": (0, 1), "blue": (1, 1), "green": (1, 0)}
    with pytest.raises(RefusedError, match="does not say which"):
        certify(quantity=1, correct="only one left")
    assert certify(springs=["1", "3"], correct="the ids were noted").revision == 3
    assert certify(order="4711", correct="another order").springs == ["1", "3"]
    assert certify("D2", group="blue").springs == ["2"]
    assert not certify("D3", quantity=1).springs
    assert balances(cli) == {"yellow": (0, 1), "blue": (0, 2), "green": (0, 1)}


@pytest.mark.parametrize("asked", [{"springs": []}, {"springs": " ,"}, {"group": ""}, {"group": "blue", "note": None}])
def test_naming_nothing_never_certifies_the_whole_lot(record, asked):
    record()
    with pytest.raises((InputError, RefusedError)):
        certify(**asked)
    assert not Path("c.pdf").exists()


def test_a_sampled_lot_has_groups_only_for_its_sample(record, cli):
    record("plan = { n = 5, ac = 1 }", 50)
    assert "leave out 45 springs" in " ".join(cli("lot", "HS-1", "1").out.split())
    with pytest.raises(RefusedError, match="Only the 5 of its 50"):
        certify(springs=["6"])
    assert certify(group="blue").springs == ["2", "3"]
    assert certify("D2", quantity=47).quantity == 47


def test_a_spring_that_was_away_during_a_reexamination_stays_delivered(record, cli):
    record(L0=[*HEIGHTS[:4], 374.5])
    certify(group="blue")
    Path("lot.csv").write_text("id,L0\n1,369.9\n4,373.1\n5,374.2\n")
    again = cli("check", "part.toml", "lot.csv", "--lot-size", 3, "--lot", "1", "--record", "--reexamined-by", "QC")
    assert again.code == 0, again
    assert balances(cli) == {"yellow": (0, 0), "blue": (1, 2), "green": (2, 0)}
    with pytest.raises(RefusedError, match="2 was delivered already"):
        certify("D2", springs=["2"])
    revised = certify(order="4711", correct="another order")
    assert (revised.springs, revised.group, cli("verify", "c.pdf").code) == (["2", "3"], "blue", 0)
    assert certify("D2", group="blue").springs == ["1"]


def test_a_name_that_two_characteristics_use_needs_its_characteristic(record):
    record(more="De = { min = 153, max = 157, groups = { blue = 155, red = 157 } }", De=[154, 156, 154.5, 156.2, 155])
    with pytest.raises(RefusedError, match="L0:blue, De:blue"):
        certify(group="blue")
    assert certify(group="de:blue").springs == ["1", "3"]


def test_the_report_and_the_label_have_the_groups(record, cli):
    record()
    certify(springs=["2"])
    cli("label", "HS-1", "1", "--pdf", "label.pdf")
    cli("report", "HS-1", "1", "--pdf", "report.pdf")
    assert "1 yellow, 1 blue, 1 green" in pdf_pages("label.pdf")[0]
    assert "3 blue 370.3" in " ".join(" ".join(pdf_pages("report.pdf")).split())
