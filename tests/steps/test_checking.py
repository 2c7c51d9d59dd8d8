import re
from pathlib import Path

from pytest_bdd import parsers, scenarios, then, when

import springqc
from tests.making import forces, sheet

scenarios("tolerances.feature", "acceptance.feature")


@then(parsers.parse("the limits are {limits}, by clause {clause}"))
def _(limits, clause):
    (limit,) = springqc.limits(springqc.load_part("part.toml")).characteristics.values()
    assert (limit.describe(), limit.source.split(", ")[1]) == (limits, clause)


@when(parsers.parse("I check {count:d} springs of a lot of {lot_size:d}, of which these are out: {bad}"))
def _(bench, cli, count, lot_size, bad):
    Path("lot.csv").write_text(sheet(F1=forces(count, [int(number) for number in re.findall(r"\d+", bad)])))
    run = cli("check", "part.toml", "lot.csv", "--lot-size", lot_size)
    bench.told = run.out + run.err
