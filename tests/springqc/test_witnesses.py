import io
from pathlib import Path

import pytest

import springqc
from springqc.base.errors import InputError, RefusedError
from springqc.records import accounts
from springqc.records.database import Database
from tests.making import forces, of_its_own, part, recorded, sheet
from tests.springqc.witnesses import AS_WITNESSED, ORGANISATION, PASSWORD, WITNESS, add_accounts

LOT = ("HS-1", "L1")


class Works:
    def __init__(self, database, records):
        self.database = database
        self.records = records
        self.token = add_accounts(database)
        recorded(database, "L1")
        records.offer(*LOT, witness=WITNESS, by="QM")

    def confirm(self):
        return self.records.confirm(*LOT, witness=WITNESS, password=self.token)

    def certify(self, **details):
        return self.records.certify(*LOT, "c.pdf", **AS_WITNESSED | details)

    def inspect_again(self, size=200, **keys):
        Path("again.csv").write_text(sheet(F1=of_its_own("again", forces(80))))
        assert self.records.check(part(), "again.csv", springqc.Lot(size, "L1"), **keys).verdict == "accept"


@pytest.fixture
def works(cli):
    Path("company.toml").write_text('name = "Example Springs"')
    with Database() as database, springqc.Records() as records:
        yield Works(database, records)


def test_the_statement_has_who_confirmed_and_when_and_a_revision_keeps_its_witness(works):
    with pytest.raises(RefusedError, match="has not confirmed"):
        works.certify()
    confirmed = works.confirm().offer
    first = works.certify()
    assert first.number == "C-000001"
    assert dict(first.confirmation) == {"by": WITNESS, "organisation": ORGANISATION, "at": confirmed.answered_at}
    revised = works.records.certify(*LOT, "c.pdf", approver="QM", order="PO-2", correct="the order")
    assert (revised.revision, revised.type, revised.confirmation) == (2, "3.2", first.confirmation)
    works.records.confirm(*LOT, witness=WITNESS, password=works.token, decline=True, remark="rust on the ends")
    with pytest.raises(RefusedError, match="rust on the ends"):
        works.records.certify(*LOT, "c.pdf", approver="QM", order="PO-3", correct="the order again")
    kinds = [event.kind for event in works.records.lot(*LOT).events]
    assert kinds == ["inspect", "offer", "confirm", "certify", "certify", "decline"]


def test_a_lot_that_is_corrected_and_sorted_is_confirmed_anew(works):
    works.confirm()
    works.records.correct(*LOT, 1, "F1", 15000, reason="a slip", by="QM")
    works.records.correct(*LOT, 2, "F1", 15001, reason="a slip", by="QM")
    Path("all.csv").write_text(sheet(F1=of_its_own("all", forces(200, [1, 2]))))
    assert works.records.dispose(*LOT, "sort", "all.csv", by="QC").state == "accepted"
    with pytest.raises(RefusedError, match="has changed since"):
        works.certify()
    works.confirm()
    assert works.certify().quantity == 198


def test_a_certificate_adds_no_heat_that_its_witness_has_not_seen(works):
    works.confirm()
    with pytest.raises(RefusedError, match="did not see the heat H-88"):
        works.certify(heat="H-88")
    works.records.amend(*LOT, heat="H-88", reason="left out", by="QM")
    works.confirm()
    assert works.certify().details.heat == "H-88"


def test_a_void_ends_the_confirmation(works, cli):
    works.confirm()
    assert cli("void", *LOT, "--reason", "another lot's sheet", "--by", "QM").code == 0
    with pytest.raises(RefusedError, match="is open"):
        works.confirm()
    works.inspect_again(by="QC")
    with pytest.raises(RefusedError, match="has changed since"):
        works.certify()


def test_springs_that_left_earlier_are_not_covered_by_a_later_confirmation(works):
    works.records.certify(*LOT, "c.pdf", approver="QM", quantity=20, delivery_note="DN-1")
    works.inspect_again(180, by="QC", reexamined_by="QC")
    works.confirm()
    with pytest.raises(RefusedError, match="left under an earlier inspection"):
        works.certify(delivery_note="DN-1", correct="with a witness")
    assert works.certify(quantity=20, delivery_note="DN-2").confirmation.by == WITNESS


def test_whoever_inspected_is_no_witness(works):
    works.confirm()
    works.inspect_again(by=WITNESS.lower(), reexamined_by="QC")
    for step in (works.confirm, works.certify):
        with pytest.raises(RefusedError, match="cannot be its witness"):
            step()


def test_a_confirmation_goes_with_the_account_and_its_organisation(works):
    works.confirm()
    with pytest.raises(RefusedError, match="no active account as a witness"):
        works.certify(witness="Somebody else")
    accounts.set_account(works.database, WITNESS, organisation="Other Rail")
    with pytest.raises(RefusedError, match="is not offered"):
        works.certify(witness_for="Other Rail")
    accounts.set_account(works.database, WITNESS, organisation=ORGANISATION, active=False)
    with pytest.raises(RefusedError, match="no active account as a witness"):
        works.certify()


def test_the_commands_give_nobody_else_the_witnesss_name(works, cli, monkeypatch):
    for secret in ("", accounts.new_token(works.database, "QM", "api")):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{secret}\n{secret}\n"))
        assert [cli("confirm", *LOT, "--witness", WITNESS).code, cli("token", WITNESS).code] == [2, 2]
    monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
    monkeypatch.setattr("sys.stdin", io.StringIO(cli("token", WITNESS).out))
    assert cli("confirm", *LOT, "--witness", WITNESS, "--json").json["offer"]["standing"] == "confirmed"
    assert cli("offer", *LOT, "--witness", WITNESS, "--take-back", "--json").json["offers"] == []


def test_a_works_cannot_be_left_with_witnesses_alone(database):
    with pytest.raises(RefusedError, match="active admin"):
        accounts.set_account(database, WITNESS, "witness", PASSWORD, organisation=ORGANISATION)
    with database.reading() as connection:
        assert accounts.listed(connection) == []
    add_accounts(database)
    with pytest.raises(RefusedError, match="active admin"):
        accounts.set_account(database, "QM", active=False)
    for name, role in (("QM", "witness"), (WITNESS, "admin")):
        with pytest.raises(RefusedError, match="cannot change between"):
            accounts.set_account(database, name, role)
    with pytest.raises(InputError, match="needs an organisation"):
        accounts.set_account(database, "Second engineer", "witness", PASSWORD)
