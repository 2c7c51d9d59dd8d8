"""Steps that set up the part, the lot and its readings, and have them checked."""

import re
import zlib
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Font
from pytest_bdd import given, parsers, step, when

from tests.making import curve_text
from tests.steps.bench import GOOD, cells, numbers, write

CHECK = r"I (?P<how>check|record|re-examine) "
OUT = r", of which these are out: (?P<bad>.*)"
SECTIONS = {"drawing lists": "characteristics", "sampling rule is": "sampling", "tolerance rule is": "tolerances"}
OPTIONS = (
    "lot size|lot number|supplier|heat|order|customer|severity|instrument|calibration due date|start length"
    "|frame stiffness"
)


@given(parsers.parse("the spring is coiled from {surface} bar"))
def _(bench, surface):
    bench.draw(surface=surface)


@given("the part has no dimensions")
def _(bench):
    bench.draw(base=None)


@step(parsers.re(f"the (?P<section>{'|'.join(SECTIONS)}) (?P<entries>.*)"))
def _(bench, section, entries):
    bench.draw(**{SECTIONS[section]: entries.replace("; ", "\n")})


@step(parsers.parse("the agreed plan is n {n:d}, Ac {ac:d}"))
def _(bench, n, ac):
    bench.draw(sampling=f"plan = {{ n = {n}, ac = {ac} }}")


@step(parsers.parse("the part file keeps the answer {entry}"))
def _(bench, entry):
    bench.draw(more=f"[answers]\n{entry}")


@step(parsers.parse("the drawing has the revision {revision}"))
def _(bench, revision):
    bench.revision = revision
    bench.draw()


@step(parsers.re(f"the (?P<name>{OPTIONS}) is (?P<value>.*)"))
def _(bench, name, value):
    bench.options["--" + re.sub(" (number|date)", "", name).replace(" ", "-")] = value


@given("I read the results on the screen")
def _(bench):
    bench.on_screen = True


@step("this sheet:")
def _(bench, datatable):
    bench.rows = [list(row) for row in datatable]


@step(parsers.parse('the sheet has the column "{header}": {values}'))
def _(bench, header, values):
    """In place of one with that header."""
    bench.rows = bench.rows or [["id"], *([i] for i, _ in enumerate(cells(values), 1))]
    at = [*bench.rows[0], header].index(header)
    for row, cell in zip(bench.rows, [header, *cells(values)], strict=True):
        row[at : at + 1] = [cell]


@step(parsers.parse("the sheet's last row is: {row}"))
def _(bench, row):
    bench.rows[-1] = cells(row)


@step(parsers.re(r"the sheet has this (?P<place>above the header|as a further row|below the table): (?P<row>.*)"))
def _(bench, place, row):
    gap = [[]] * (place == "below the table")
    bench.rows = [cells(row), *bench.rows] if place == "above the header" else [*bench.rows, *gap, cells(row)]


@step("the rows are put in reverse order")
def _(bench):
    bench.rows[1:] = bench.rows[:0:-1]


@given(parsers.parse('the file "{name}":'))
def _(bench, name, datatable):
    write(name, datatable)
    bench.files.append(name)


@given(parsers.re(r"the sheet is a workbook in which (?:row|cell) (?P<place>\w+) (?P<what>.*)"))
def _(bench, place, what):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in bench.rows:
        sheet.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row])
    match what.partition(": "):
        case ("is hidden", _, _):
            sheet.row_dimensions[int(place)].hidden = True
        case ("is struck through", _, _):
            for cell in sheet[place]:
                cell.font = Font(strike=True)
        case ("is on a hidden sheet", _, _):
            hidden = book.create_sheet("More")
            hidden.sheet_state = "hidden"
            for row in ("1", place):
                hidden.append([cell.value for cell in sheet[row]])
            sheet.delete_rows(int(place))
        case ("has the comment", _, text):
            sheet[place].comment = Comment(text, "Inspector 1")
        case ("has a formula with no value", _, text):
            sheet[place] = text
        case _:
            raise ValueError(what)
    book.save("lot.xlsx")
    bench.rows, bench.files = [], [*bench.files, "lot.xlsx"]


@given(parsers.parse("the curve of spring {spring} runs through {points}"))
def _(bench, spring, points):
    """Straight between the points, with 5 N of noise. The same points give the same file."""
    corners = [(float(length), float(force)) for force, length in re.findall(r"(\d+) N at (\d+)", points)]
    lines = [np.linspace(a, b, int(2 * abs(a[0] - b[0])) or 30, endpoint=False) for a, b in pairwise(corners)]
    length, force = np.concatenate([*lines, corners[-1:]]).T
    force += np.random.default_rng(zlib.crc32(points.encode())).normal(0, 5, len(force))
    Path(f"{spring}.csv").write_text(curve_text(length, force, "Length (mm),Force (N)"), encoding="utf-8")
    bench.files.append(f"{spring}.csv")


@given(parsers.parse("the machine counts the travel from contact, for springs of {rates} N/mm"))
def _(bench, rates):
    travel = np.arange(0, 100, 0.5)
    for spring, rate in enumerate(cells(rates), 1):
        force = float(rate) * travel + np.random.default_rng(spring).normal(0, 5, len(travel))
        Path(f"{spring}.csv").write_text(curve_text(travel, force), encoding="utf-8")
        bench.files.append(f"{spring}.csv")


@when(
    parsers.parse("I check a curve that rises to {high:d} N and then falls to {low:d} N while the plates go on closing")
)
def _(bench, high, low):
    travel = np.arange(0, 110, 0.5)
    Path("1.csv").write_text(curve_text(travel, np.where(218 * travel <= high, 218 * travel, low)), encoding="utf-8")
    bench.files.append("1.csv")
    bench.check("check")


@when(parsers.re(CHECK + "the (?:sheet|same sheet again|files?|curves?)"))
def _(bench, how):
    bench.check(how)


@when(parsers.re(CHECK + "this sheet:"))
def _(bench, how, datatable):
    bench.rows = [list(row) for row in datatable]
    bench.check(how)


@when(parsers.re(CHECK + r"these readings of (?P<name>\w+): (?P<values>.*)"))
def _(bench, how, name, values):
    bench.rows = [["id", name], *([i, cell] for i, cell in enumerate(cells(values), 1))]
    bench.check(how)


@when(parsers.re(CHECK + r"(?P<count>\d+) springs?(?: of a lot of (?P<size>\d+))?" + OUT))
def _(bench, how, count, size, bad):
    bench.options["--lot-size"] = size or bench.options["--lot-size"]
    bench.measure(int(count), numbers(bad))
    bench.check(how)


@when(parsers.re(CHECK + r"the springs (?P<start>\d+) to (?P<end>\d+)" + OUT))
def _(bench, how, start, end, bad):
    bench.measure(int(end) - int(start) + 1, numbers(bad), int(start))
    bench.check(how)


@when(parsers.re(CHECK + r"(?P<count>\d+) springs that are good, except:"))
def _(bench, how, count, datatable):
    (_, *names), *exceptions = datatable
    bench.measure(int(count))
    springs = {i: {"id": i, "F1": force} | {x: GOOD[x] for x in names if x != "F1"} for i, force in bench.rows[1:]}
    for ids, *values in exceptions:
        for i in numbers(ids):
            springs[i] |= {name: cells(value)[0] for name, value in zip(names, values, strict=True) if value}
    bench.rows = [list(springs[1]), *(list(spring.values()) for spring in springs.values())]
    bench.check(how)


@when("I declare that the first rows are the sample")
def _(bench):
    bench.run(*bench.command, "--first")


@step("no supplier is given")
def _(bench):
    del bench.options["--supplier"]
