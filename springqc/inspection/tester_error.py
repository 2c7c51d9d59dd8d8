"""A load tester whose calibration found more error than the part's standard allows."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.doubts import Inquiry, Question, quoted
from springqc.inspection.instruments import WHERE, resting_on_force
from springqc.measurements.provenance import Instrument
from springqc.measurements.readings import Cover, Readings
from springqc.part import Part
from springqc.tolerances import Limits
from springqc.tolerances import limits as limits_of
from springqc.tolerances.standard import standard_of

_ANSWERS = {
    "remeasure": Message(
        "effect.remeasure-truer",
        "These readings count as not measured, and are taken again with a tester that errs less.",
    ),
    "corrected": Message(
        "effect.corrected-for-error",
        "They were corrected for the error, as its calibration certificate gives it. They stand, and the certificate "
        "says so.",
    ),
    "agreed": Message(
        "effect.tester-agreed", "The purchaser has agreed to this tester. They stand, and the certificate says so."
    ),
}
_NOT_USED = Message("effect.no-force-measured", "It measured no force of this lot, and another instrument did.")


def too_much(item: Instrument, part: Part) -> Message | None:
    """Say by how much an instrument errs, if it may have measured a force and the part's standard allows less."""
    if not item.error_percent or not item.may_measure_force:
        return None
    standard = standard_of(part)
    allowed = standard.force_error
    if allowed is None or abs(item.error_percent) <= allowed.percent:
        return None
    return Message(
        "tester.errs",
        "errs by {error} %, and {standard} ({clause}) allows a load tester {allowed} %",
        error=figure(item.error_percent),
        standard=standard.name,
        clause=allowed.clause,
        allowed=figure(allowed.percent),
    )


def before_measuring(item: Instrument, part: Part) -> list[Message]:
    """Warn the operator of a tester whose readings will be asked about."""
    errs = too_much(item, part)
    if not errs or not resting_on_force(limits_of(part)):
        return []
    warning = Message(
        "tester.errs-today",
        "The instrument {id} {errs}. Use another, or you will be asked whether its readings stand.",
        id=item.id,
        errs=errs,
    )
    return [warning]


def ask(readings: Readings, in_passing: Collection[str], part: Part, limits: Limits, inquiry: Inquiry) -> Readings:
    """G-8 was found to err by 1.6 %, and it measured F1 of a lot to IS 7906-5. A rejection stands all the same."""
    for item in readings.instruments:
        if not (errs := too_much(item, part)):
            continue
        names = [name for name in resting_on_force(limits) if not np.isnan(readings.column(name)).all()]
        if not names:
            break
        text = Message(
            "question.tester-errs",
            "The instrument {id} {errs}: do the readings of {names} stand?",
            id=quoted(item.id),
            errs=errs,
            names=some(names),
        )
        has_a_rival = any(x.may_measure_force and not too_much(x, part) for x in readings.instruments)
        answers = dict(_ANSWERS)
        if item.id in in_passing or has_a_rival:
            answers["not-used"] = _NOT_USED
        place = (item.id, str(item.calibration_certificate), figure(item.error_percent or 0))
        reply = inquiry.ask(WHERE, "", Question("instrument", "", text, answers, "corrected", place=place))
        if reply.open or reply.answer in ("corrected", "agreed"):
            continue
        if reply.answer == "remeasure":
            readings = readings.blanked([Cover(None, names)])
        readings = replace(readings, instruments=[x for x in readings.instruments if x != item])
    return readings
