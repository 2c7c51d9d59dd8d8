"""A certificate's one table: each requirement, what was found, and whether it conforms."""

from collections.abc import Sequence
from decimal import Decimal

from reports import Cell, Table
from springqc.base.messages import Figure, Message
from springqc.base.rounding import exact, figure, rounded
from springqc.documents.certificate.figures import Figures
from springqc.documents.certificate.naming import dotted, with_symbol
from springqc.inspection.lab_results import LabResult, LabTest
from springqc.inspection.result import Inspection, Measured
from springqc.tolerances.limit import Limit, between

_HEADER = (
    Message("column.number", "No."),
    Message("column.requirement", "Requirement"),
    Message("column.unit", "Unit"),
    Message("column.nominal", "Nominal"),
    Message("column.limits", "Limits"),
    Message("column.tested", "Tested"),
    Message("column.lowest", "Lowest"),
    Message("column.highest", "Highest"),
    Message("column.result", "Result"),
)
_OUTCOMES = {
    "conforms": Cell(Message("found.conforms", "conforms"), "good"),
    "conceded": Cell(Message("found.conceded", "conceded"), "open"),
    "incomplete": Cell(Message("found.not-in-full", "not tested in full"), "open"),
}
_OK = Message("paper.ok", "OK")
#: A percentage that a drawing gives has no more digits than this.
_PERCENT_DIGITS = 4


def table(result: Inspection, figures: Sequence[Figures]) -> Table:
    """Lay the figures out. `result` is as drawn, and they are in the order of its characteristics and tests."""
    described = [
        *((x, _remarks(x, row)) for x, row in zip(result.characteristics.values(), figures, strict=False)),
        *((test.limit.as_drawn(), _about(test)) for test in result.tests),
    ]
    rows = [
        _row(number, limit, row, dotted(*remarks, _guard_band(limit, row)))
        for number, ((limit, remarks), row) in enumerate(zip(described, figures, strict=True), 1)
    ]
    return Table(_HEADER, rows, "rllrrrrrr", stretched=1)


def _row(number: int, limit: Limit, row: Figures, note: str) -> list[str | Cell]:
    found: list[str] = [_signed(row.lowest), _signed(row.highest)]
    specified = [_nominal(limit), _limits(limit, row)]
    if limit.attribute:
        found = ["", ""]
        specified = ["", _OK]
    requirement = Cell(with_symbol(limit), note=note)
    return [str(number), requirement, limit.unit, *specified, str(row.tested), *found, _outcome(row)]


def _signed(text: str | None) -> Figure:
    return Figure(text or "–")


def _outcome(row: Figures) -> Cell:
    if row.outcome != "deviates":
        return _OUTCOMES[row.outcome]
    if row.deviating == 1:
        return Cell(Message("found.one-deviates", "1 deviates"), "open")
    return Cell(Message("found.deviate", "{deviating} deviate", deviating=row.deviating), "open")


def _nominal(limit: Limit) -> str:
    """Give the nominal value, unless the drawing writes its limits without one."""
    if limit.nominal is None or (limit.written and not _deviations(limit)):
        return ""
    return limit.show_briefly(limit.nominal)[0] or ""


def _deviations(limit: Limit) -> tuple[Decimal, Decimal] | None:
    """Give the deviations from the nominal value, where the drawing has them and they add up to its limits."""
    lower, upper = limit.tolerance_limits
    if limit.source != "drawing" or limit.nominal is None or lower is None or upper is None:
        return None
    nominal = exact(limit.nominal)
    if rounded(nominal, limit.decimals) != nominal:
        return None
    below = exact(lower) - nominal
    above = exact(upper) - nominal
    if limit.deviation is not None:
        return (below, above) if below == -above else None
    return (below, above) if "+" in limit.written or "/" in limit.written else None


def _limits(limit: Limit, row: Figures) -> str:
    """Give the limits as the drawing does, before any guard band."""
    if deviations := _deviations(limit):
        return _as_deviations(limit, *deviations)
    if not limit.guard:
        return _between(row.lower, row.upper)
    own = limit.model_copy(update={"upper": None if row.upper is None else float(row.upper)})
    return _between(*limit.show_briefly(*own.tolerance_limits))


def _as_deviations(limit: Limit, below: Decimal, above: Decimal) -> str:
    if below != -above:
        return Message("limits.deviations", "{above} / {below}", above=_with_sign(above), below=_with_sign(below))
    if "%" in limit.written and limit.nominal:
        percent = 100 * above / abs(exact(limit.nominal))
        if Decimal(figure(percent, _PERCENT_DIGITS)) == percent:
            return Figure(f"±{figure(percent)} %")
    return Figure(f"±{figure(above, 12)}")


def _with_sign(deviation: Decimal) -> Figure:
    if not deviation:
        return Figure("0")
    return Figure(f"{'+' if deviation > 0 else '−'}{figure(abs(deviation), 12)}")


def _between(lower: str | None, upper: str | None) -> Message:
    return between(Figure(lower) if lower else None, Figure(upper) if upper else None)


def _guard_band(limit: Limit, row: Figures) -> str:
    if not limit.guard:
        return ""
    return Message("paper.guard-band", "Narrowed by the guard band: {limits}", limits=_between(row.lower, row.upper))


def _remarks(limit: Measured, row: Figures) -> list[str]:
    remarks: list[str] = []
    if limit.solid_length:
        nominal = _signed(limit.show_briefly(limit.tolerance_limits[1])[0])
        remarks.append(
            Message(
                "paper.own-coils",
                "Limit of the deciding spring, by its own coils (IS 7906-5, 7.7); for the nominal coils {limit}",
                limit=nominal,
            )
        )
    if limit.count and not row.tested:
        remarks.append(Message("paper.tested-and-removed", "The springs that were tested for this were removed."))
    return remarks


def _about(test: LabTest) -> list[str]:
    """Say what a test was made on, and cite its reports."""
    subjects = {
        "lot": Message("paper.test-of-lot", "Test of the lot"),
        "heat": Message("paper.test-of-heat", "Test of heat {heat}", heat=test.heat or "–"),
        "type": Message("paper.test-of-type", "Type test"),
    }
    about: list[str] = [subjects[test.limit.per or "lot"]]
    if test.status != "unfitting":
        about += map(_report, test.results)
    if test.valid_until:
        about.append(Message("paper.valid-until", "valid until {day}", day=test.valid_until))
    return about


def _report(result: LabResult) -> Message:
    if result.report:
        return Message("paper.report-of", "report {report} of {day}", report=result.report, day=result.on)
    return Message("text.day", "{day}", day=result.on)
