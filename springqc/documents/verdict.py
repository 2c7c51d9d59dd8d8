"""The banner of an inspection: its verdict in one line, and then what failed or is missing."""

from collections.abc import Iterator

from reports import Banner
from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.documents.wording import named
from springqc.inspection import ceilings
from springqc.inspection.brief_reasons import brief_reasons
from springqc.inspection.result import Inspection, Measured
from springqc.inspection.verdict_line import verdict_line

_REPLACED = Message("result.replaced", "This inspection was corrected or completed since, and no longer counts.")


def banner(result: Inspection) -> Banner:
    record = result.record
    lines: list[str] = list(_explanation(result, record.state if record else None))
    if record and record.voided:
        lines.insert(0, record.voided)
    elif record and record.replaced_by:
        lines.insert(0, _REPLACED)
    return Banner(*verdict_line(result), lines)


def _failure(x: Measured) -> str:
    if not x.nonconforming:
        return named(x)
    return Message(
        "result.failed-on",
        "{name} on {failed} of {springs}",
        name=named(x),
        failed=x.nonconforming,
        springs=count(x.count, "spring"),
    )


def _ways_on(result: Inspection) -> Message:
    if ceilings.exceeded(result):
        return Message(
            "result.ways-on-above-ceiling",
            "No spring of the lot may be delivered yet. It can be reworked and re-examined, or scrapped; or, if the "
            "purchaser agrees to take the conforming springs, it can be sorted.",
        )
    return Message(
        "result.ways-on",
        "No spring of the lot may be delivered yet. It can be sorted, reworked and re-examined, or scrapped; "
        "or the customer can grant a concession.",
    )


def _explanation(result: Inspection, state: str | None) -> Iterator[Message]:
    """Say what failed and why, what is to be done, and what to beware of."""
    if of_springs := [name for name in result.failed if name not in result.failed_tests]:
        failures = some([_failure(result.characteristics[name]) for name in of_springs])
        yield Message("result.failed", "Failed: {characteristics}.", characteristics=failures)
    yield from brief_reasons(result)
    if result.remove and not (result.open_doubts and result.verdict != "reject"):
        yield Message(
            "result.remove",
            "Remove {springs}: {ids}.",
            springs=count(len(result.remove), "spring"),
            ids=some(result.remove, 12),
        )
    if result.failed_tests and state in (None, "rejected"):
        yield Message(
            "result.ways-on-after-a-test",
            "No spring of the lot may be delivered, and no sorting mends that. It can be scrapped, or the customer can "
            "grant a concession. If the result was a mistake, void it.",
        )
    elif result.failed and state in (None, "rejected"):
        yield _ways_on(result)
    if result.conforming_quantity is not None and result.conforming_of_all is None:
        yield Message(
            "result.all-inspected",
            "Every spring was inspected; {good} of {size} conform.",
            good=result.conforming_quantity,
            size=result.lot_size,
        )
    if result.record and result.record.instrument_in_doubt:
        yield Message(
            "result.instrument-in-doubt",
            "An instrument that measured the lot has failed its calibration since. The lot's record says which.",
        )
    for item in result.instruments:
        if item.overdue:
            yield Message("result.overdue", "Calibration overdue: {instrument}.", instrument=item.id)
    for warning in result.warnings:
        yield Message("result.warning", "Warning: {warning}", warning=warning)
