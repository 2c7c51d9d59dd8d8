"""The steps of features/laboratory.feature."""

from pathlib import Path

import pytest
from pytest_bdd import given, parsers, scenarios, then, when

from tests.making import pdf_pages
from tests.springqc.laboratory import PART, SIGNED, Works

scenarios("laboratory.feature")


@pytest.fixture
def works(cli):
    return Works(cli)


@given(parsers.parse("a part with the test {test}"))
def _(works, test):
    works.draw(test)


@when(parsers.parse("a new revision has {new} in place of {old}"))
def _(works, new, old):
    works.revise(old, new)


@when(parsers.re(r"lot (?P<lot>\d)(?: of the heat (?P<heat>.*))? is inspected"))
def _(works, lot, heat):
    works.inspect(lot, *(("--heat", heat) if heat else ()))


@when(parsers.parse("lot {lot} is inspected with the result {value}"))
def _(works, lot, value):
    works.inspect(lot, "--result", f"{works.test}={value}")


@when(parsers.parse("lot {lot} is inspected on {day}, as its sheet says"))
def _(works, lot, day):
    works.inspect(lot, above=f"Date: {day}\n")


@when(parsers.re(r"the result (?P<value>\S+) is entered for the (?P<per>lot|heat) (?P<name>\S+)"))
def _(works, value, per, name):
    assert works.enter(value, f"--{per}", name).code == 0


@when(parsers.parse("the result {value} is entered for the type, tested on {day}"))
def _(works, value, day):
    assert works.enter(value, on=day).code == 0


@when(parsers.parse("result {number:d} is voided"))
def _(works, number):
    works.void(number)


@when(parsers.parse("the heat of lot {lot} is amended to {heat}"))
def _(cli, lot, heat):
    assert cli("amend", PART, lot, "--heat", heat, *SIGNED).code == 0


@when(parsers.parse("the customer takes lot {lot} under a concession"))
def _(cli, lot):
    assert cli("dispose", PART, lot, "concession", "--reference", "CN-7", *SIGNED).code == 0


@then(parsers.re(r"lot (?P<lot>\d) is (?P<state>\w+)"))
def _(works, lot, state):
    assert works.state(lot) == state


@then(parsers.parse("the lots are: {states}"))
def _(works, states):
    assert ", ".join(works.state(number) for number in range(1, states.count(",") + 2)) == states


@then(parsers.parse("a test keeps lot {lot} from being {done}"))
def _(works, cli, lot, done):
    if done == "released":
        run = cli("release", PART, lot, *SIGNED)
    elif done == "sorted":
        run = cli("dispose", PART, lot, "sort", works.sheet(10), *SIGNED)
    else:
        run = works.inspect(lot, "--reexamined-by", "QM")
    assert (run.code, "a test that belongs to no spring stands against it" in run.err) == (2, True), run.err


@then(parsers.parse('the certificate of lot {lot} verifies, and says "{words}"'))
def _(cli, lot, words):
    Path("company.toml").write_text('name = "Example Spring Works"\n')
    assert cli("certify", PART, lot, "--pdf", "c.pdf", "--approver", "QM").code == 0
    assert cli("verify", "c.pdf").code == 0
    assert words in " ".join(" ".join(pdf_pages(Path("c.pdf").read_bytes())).split())
