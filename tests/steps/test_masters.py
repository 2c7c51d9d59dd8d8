from pathlib import Path

from pytest_bdd import given, parsers, scenarios, then, when

scenarios("masters.feature")


@given("the master")
@when("I add the master", target_fixture="added")
def add(cli, datatable):
    Path("master.csv").write_text("\n".join(";".join(row) for row in datatable), encoding="utf-8")
    return cli("part", "add", "master.csv", "--by", "QM", "--reason", "New drawing")


@then(parsers.parse('{part} has the limits "{limits}"'))
def has_limits(cli, part, limits):
    found = cli("limits", part, "--json").json["characteristics"]
    assert ", ".join(f"{name} {x['lower']:g} to {x['upper']:g}" for name, x in found.items()) == limits


@then(parsers.parse('the master is refused at "{place}"'))
def is_refused(added, place):
    assert added.code == 2
    assert f"master.csv, {place}: " in added.err
