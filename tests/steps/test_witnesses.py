import io

from pytest_bdd import given, parsers, scenarios, when

from tests.steps.certifying import _certify

scenarios("witnesses.feature")

WITNESS = "Inspecting engineer"


@given(parsers.parse("the witness has an account for {organisation}"))
def _(cli, monkeypatch, organisation):
    monkeypatch.setattr("sys.stdin", io.StringIO("correct horse\n" * 2))
    assert cli("account", "QM", "--role", "admin").code == 0
    assert cli("account", WITNESS, "--role", "witness", "--organisation", organisation).code == 0


@when("the lot is offered to the witness")
def _(bench):
    bench.run("offer", *bench.lot, "--witness", WITNESS, "--by", "QM")


@when(parsers.parse('it is confirmed with the password "{password}"'))
def _(bench, monkeypatch, password):
    monkeypatch.setattr("sys.stdin", io.StringIO(password))
    bench.run("confirm", *bench.lot, "--witness", WITNESS)


@when(parsers.parse("the lot is certified with the witness for {organisation}"))
def _(bench, organisation):
    _certify(bench, "--type", "3.2", "--witness", WITNESS, "--witness-for", organisation)
