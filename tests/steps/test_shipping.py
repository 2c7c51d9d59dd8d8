from pytest_bdd import given, parsers, scenarios, then, when

from springqc import Lot, Records
from tests.steps.bench import PART

scenarios("shipping.feature")


@given(parsers.parse("the ERP has opened the lot with {size:d} springs of the heat {heat}"))
def _(bench, cli, size, heat):
    assert cli("part", "add", "part.toml", "--by", "QM").code == 0
    with Records() as records:
        records.open_lot(PART, Lot(size, "2611", heat=heat), by="ERP")


@given(parsers.parse("the works has stopped the heat {heat}"))
def _(heat):
    with Records() as records:
        records.hold_heat(heat, reason="cracks", by="QM")


@when(parsers.parse("a good sample is recorded for {size:d} springs, with no heat"))
def _(bench, size):
    bench.options["--lot-size"] = size
    bench.measure(50)
    bench.check("record")


@then(parsers.parse("the ERP has been told: {states}"))
def _(states):
    with Records() as records:
        assert [change.state for change in records.changes().changes] == states.split(", ")


@then(parsers.re("the ERP (?P<may>may|may not) ship the lot"))
def _(may):
    with Records() as records:
        assert records.state(PART, "2611").may_ship == (may == "may")


@then(parsers.parse('the inspector reads "{words}"'))
def _(bench, words):
    assert words in " ".join(bench.told.split())
