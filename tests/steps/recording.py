"""Steps on what the records hold: a lot's life, the switching state and the instruments."""

from datetime import timedelta

from pytest_bdd import parsers, step, then, when

from springqc.measurements.provenance import today
from springqc.records.lots.states import ALLOWED
from tests.steps.bench import EXIT_CODES, PART, SIGNED, numbers

#: The command, and what follows the lot in it.
STEPS = {
    "reworked": ("dispose", "rework"),
    "scrapped": ("dispose", "scrap"),
    "put on hold": ("hold",),
    "released": ("release",),
    "released, with those springs removed": ("release", "--removed"),
}


@then("the steps that a lot may take are")
def _(datatable):
    listed = [[state, name, ", ".join(ends)] for state, steps in ALLOWED.items() for name, ends in steps.items()]
    assert datatable[1:] == listed


@when(parsers.re(f"the lot is (?P<done>{'|'.join(STEPS)})"))
def _(bench, done):
    command, *more = STEPS[done]
    bench.run(command, *bench.lot, *more, *SIGNED)


@when(parsers.parse('the last inspection is voided, for the reason "{reason}"'))
def _(bench, reason):
    bench.run("void", *bench.lot, "--reason", reason)
    assert bench.code == 0, bench.told


@when(parsers.parse("{count:d} springs are sorted, of which these are out: {bad}"))
def _(bench, count, bad):
    bench.measure(count, numbers(bad))
    bench.run("dispose", *bench.lot, "sort", *bench.sources(), *SIGNED, "--json")


@when(parsers.parse("the customer grants the concession {reference}"))
def _(bench, reference):
    bench.run("dispose", *bench.lot, "concession", "--reference", reference, *SIGNED, "--json")


@when(parsers.parse("{name} of spring {spring} is corrected to {value}"))
def _(bench, name, spring, value):
    bench.run("correct", *bench.lot, spring, name, value, *SIGNED, "--json")


@then(parsers.parse("the lot is {state}, with {good:d} good springs"))
def _(bench, cli, state, good):
    lot = cli("lot", *bench.lot, "--json").json
    assert (lot["state"], lot["good"]) == (state, good), bench.told


@then(parsers.re(r"the lot's (?P<name>heat|balance|recalled)(?: quantity)? is (?P<value>.*)"))
def _(bench, cli, name, value):
    assert str(cli("lot", *bench.lot, "--json").json[name]) == value


@when(parsers.parse('the lot is held because "{reason}"'))
def _(bench, reason):
    bench.run("hold", *bench.lot, "--reason", reason, "--by", "QM")


@when(parsers.parse("hold {number:d} is released"))
def _(bench, number):
    bench.run("release", *bench.lot, "--hold", number, *SIGNED)


@then(parsers.parse("the open holds are: {listed}"))
def _(bench, cli, listed):
    assert [hold["number"] for hold in cli("lot", *bench.lot, "--json").json["holds"]] == numbers(listed)


@step(parsers.re(r"lot (?P<lot>\S+) of the heats? (?P<heat>.*) is recorded"))
def _(bench, lot, heat):
    bench.options |= {"--lot": lot, "--heat": heat}
    bench.measure(50)
    bench.check("record")


@when(parsers.re(r"the heat (?P<heat>\S+) is (?P<done>held|released)"))
def _(bench, heat, done):
    bench.run("heat", heat, "--hold" if done == "held" else "--release", "the steel's analysis", "--by", "QM")


@when(parsers.re(r"the lot's (?P<name>heat|order|customer|reference) is amended to (?P<value>.*)"))
def _(bench, name, value):
    bench.run("amend", *bench.lot, f"--{name}", value, *SIGNED, "--json")


@step(parsers.parse("the lot is made for {customer}"))
def _(bench, customer):
    bench.options["--customer"] = customer


@then(parsers.parse("the command exits with {code:d}"))
def _(bench, code):
    assert bench.code == code, bench.told


@then(parsers.parse("these lots are on hold: {lots}"))
def _(cli, lots):
    held = [lot["lot"] for lot in cli("find", PART, "--json").json["lots"] if lot["state"] == "held"]
    assert (", ".join(sorted(held)) or "none") == lots


@when(parsers.parse("the failure of {name} of {ago:d} days ago is withdrawn"))
def _(cli, name, ago):
    assert cli("calibrate", name, "--on", today() - timedelta(ago), "--withdraw", "ticked by mistake").code == 0


@then("the history is:")
def _(cli, datatable):
    lots = cli("history", PART, "--json").json["lots"]
    assert [[str(lot[header]) for header in datatable[0]] for lot in lots] == datatable[1:]


@then(parsers.parse('a search for "{text}" finds the lots: {lots}'))
def _(cli, text, lots):
    assert ", ".join(lot["lot"] for lot in cli("find", text, "--json").json["lots"]) == lots


@step(parsers.re(r"these lots are recorded: (?P<lots>[AR ]+)"))
def _(bench, lots):
    """A is accepted, and R is rejected. 80 springs fill the sample of a lot of up to 1200 under any severity."""
    for lot in lots.split():
        bench.options["--lot"] = f"S{bench.sheets + 1}"
        bench.measure(80, [1, 2, 3] if lot == "R" else [])
        bench.check("record")
        assert bench.code == EXIT_CODES["reject" if lot == "R" else "accept"], bench.told


@step(parsers.parse('the quality manager decides "{decision}"'))
def _(bench, decision):
    bench.run("decide", PART, decision, *bench.supplier, "--by", "Quality manager")


@then(parsers.re(r"the next lot gets (?P<severity>\w+) inspection(?: in the class (?P<class_>\w+))?"))
def _(bench, cli, severity, class_):
    found = cli("history", PART, *bench.supplier, "--json").json["severity"]
    assert found[class_] == severity if class_ else found == {"major": severity}


@then(parsers.parse("the switching score is {score:d}"))
def _(cli, score):
    assert cli("history", PART, "--json").json["switching"][""]["major"]["score"] == score


@step(parsers.parse("the register has {name}, which reads from {low} to {high} {unit} in steps of {resolution}"))
def _(cli, name, low, high, unit, resolution):
    assert cli("instrument", name, "--range", low, high, "--resolution", resolution, "--unit", unit).code == 0


@step(parsers.parse("{name} was calibrated {ago:d} days ago, for {days:d} days"))
def _(cli, name, ago, days):
    on = today() - timedelta(ago)
    assert cli("calibrate", name, "--on", on, "--due", on + timedelta(days), "--certificate", f"CAL-{ago}").code == 0


@step(parsers.parse("the calibration of {name} found an error of {error}"))
def _(cli, name, error):
    dates = ("--on", today() - timedelta(10), "--due", today() + timedelta(355))
    assert cli("calibrate", name, *dates, "--certificate", "CAL-10", "--error", error).code == 0


@step(parsers.parse("{name} failed its calibration {ago:d} days ago"))
def _(cli, name, ago):
    assert cli("calibrate", name, "--on", today() - timedelta(ago), "--failed").code == 0


@step(parsers.parse("lot {lot} was measured with {name} {ago:d} days ago, and accepted"))
def _(bench, lot, name, ago):
    bench.options["--lot"] = lot
    bench.measure(50)
    header, *rows = bench.rows
    bench.rows = [[*header, "Instrument", "Measured on"], *([*row, name, today() - timedelta(ago)] for row in rows)]
    bench.check("record")
    assert bench.code == 0, bench.told


@step(parsers.re(r"the (?P<name>inspector|day of inspection) is (?P<value>.*)"))
def _(bench, name, value):
    bench.options["--by" if name == "inspector" else "--inspected-on"] = value


@then(parsers.parse("the lot was inspected by {name} on {day}"))
def _(bench, cli, name, day):
    lot = cli("lot", *bench.lot, "--json").json
    assert (lot["inspected_by"], lot["inspected_on"]) == ([name], day)


@when(parsers.parse("it is sorted by these readings of {name}: {values}"))
def _(bench, name, values):
    bench.rows = [["id", name], *enumerate(values.split(", "), 1)]
    bench.run("dispose", *bench.lot, "sort", *bench.sources(), *SIGNED, "--json")
