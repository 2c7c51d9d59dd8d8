from pathlib import Path

from pytest_bdd import given, parsers, scenarios, then, when

from tests.registers import PART, PART_FILE, register, rows_of

scenarios("past-lots.feature")


@given("this register:")
def _(cli, datatable):
    assert cli("part", "add", PART_FILE).code == 0
    lots = [rows_of(lot, day, int(springs), int(out)) for lot, day, springs, out in datatable[1:]]
    Path("register.csv").write_text(register(*lots))


@when("the register is imported", target_fixture="imported")
def _(cli):
    return cli("import", "register.csv", "--json").json


@then("the past lots are:")
def _(cli, datatable):
    lots = [cli("lot", PART, row[0], "--json").json for row in datatable[1:]]
    assert [[lot[name] for name in datatable[0]] for lot in lots] == datatable[1:]


@then(parsers.parse("the next lot gets {severity} inspection"))
def _(cli, severity):
    assert cli("history", PART, "--json").json["severity"] == {"major": severity}


@then(parsers.parse("the import has added {lots:d} lots"))
def _(imported, lots):
    assert imported["added"] == lots
