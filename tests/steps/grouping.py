"""Steps for a lot whose springs are painted by their height."""

from pytest_bdd import given, parsers, then, when

from tests.steps.bench import SIGNED, cells
from tests.steps.certifying import _certify


@given(parsers.parse("springs of 365 to 375 mm are all measured, and grouped as {groups}"))
def _(bench, groups):
    bench.draw(characteristics=f"L0 = {{ min = 365, max = 375, groups = {groups} }}", sampling='plan = "all"')


@when(parsers.parse("I record a lot with the heights {heights}"))
def _(bench, heights):
    bench.rows = [["id", "L0"], *([f"S{i}", height] for i, height in enumerate(cells(heights), 1))]
    bench.options["--lot-size"] = len(bench.rows) - 1
    bench.check("record")


@when(parsers.re(r"(?:(?P<count>\d+) of )?the (?P<group>\S+) springs go on delivery note (?P<note>\S+)"))
def _(bench, count, group, note):
    quantity = ["--quantity", count] if count else []
    _certify(bench, "--group", group, "--delivery-note", note, *quantity)


@when(parsers.parse("{springs} are scanned for delivery note {note}"))
def _(bench, springs, note):
    _certify(bench, "--springs", springs, "--delivery-note", note)


@when(parsers.parse("spring {spring} is scrapped by its id"))
def _(bench, spring):
    bench.run("dispose", *bench.lot, "scrap", "--springs", spring, "--by", "QM")


@when(parsers.parse("the height of {spring} turns out to be {height}"))
def _(bench, spring, height):
    bench.run("correct", *bench.lot, spring, "L0", height, *SIGNED)
    assert bench.code == 0, bench.told


@then(parsers.parse("the groups have:"))
def _(bench, cli, datatable):
    groups = cli("lot", *bench.lot, "--json").json["groups"]
    assert [[x["name"], str(x["in_works"]), str(x["shipped"])] for x in groups] == datatable[1:]
