"""Putting right one reading that was typed or written down wrongly. The old value stays on record."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, choices, some
from springqc.base.messages import Action, Message, as_message
from springqc.base.rounding import figure
from springqc.doubts import Answers
from springqc.inspection import ceilings, differences
from springqc.inspection.case import Case
from springqc.inspection.request import Request
from springqc.inspection.result import Correction, Inspection
from springqc.measurements.entered import Entered, EnteredValue
from springqc.measurements.readings import OK, Readings
from springqc.measurements.targets import Target, targets_of
from springqc.records import doubts, due, stored
from springqc.records.database import Database
from springqc.records.lots import stored_readings
from springqc.records.lots.life import Life
from springqc.records.lots.steps import Which, life_of, signed
from springqc.records.recent import recent_lots
from springqc.records.submitting.steps import Correct, NeedsAnswers
from springqc.records.submitting.storing import PendingInspection, digest_of
from springqc.tolerances import limits
from springqc.worksheet.cells import value_of

_READINGS = Action("action.list-readings", "`springqc export` lists", "the page of the lot lists", "lot")
CHANGED_MEANWHILE = Message("lot.changed-meanwhile", "it has just been changed at another station, so look at it again")


class Slip(NamedTuple):
    spring: str
    name: str
    #: As it should have been typed: in the drawing's unit, or with a unit of its own. A number is in N or mm.
    value: str | float
    reason: str


def correction(database: Database, which: Which, slip: Slip, by: str, answers: Answers) -> Correct:
    """Make the step. The new value is judged like any typed one, so one that no spring can have is asked about."""
    _, reason = signed(by, slip.reason)
    with database.reading() as connection:
        life = life_of(connection, which)
        life.require("correct")
        part, lot = stored_readings.part_and_lot(life)
        standing = life.shown
    targets = targets_of(part, limits(part))
    alike = [name for name in targets if name.casefold() == slip.name.strip().casefold()]
    if not alike:
        raise InputError(
            Message(
                "characteristic.not-measured",
                '"{name}" is not measured on this part; {choices}',
                name=slip.name,
                choices=choices(slip.name, targets),
            )
        )
    name = slip.name if slip.name in targets else alike[0]
    text = slip.value if isinstance(slip.value, str) else f"{figure(slip.value, 12)} {targets[name].unit}"
    value = value_of(" ".join(text.split()), targets[name])
    spring = slip.spring.strip()
    entered = Entered("the correction", [spring], [EnteredValue(spring, name, value.number, value.sign)])
    request = Request(part.model_copy(update={"columns": {}}), lot, answers=answers, entered=entered)
    return Correct(request, standing, spring, name, reason)


def decide(connection: Connection, case: Case, by: str, step: Correct) -> PendingInspection | NeedsAnswers:
    life = life_of(connection, step.standing)
    life.require("correct")
    if life.shown != step.standing:
        raise life.refusal("correct", CHANGED_MEANWHILE)
    old = stored.load(connection, life.shown)
    target = targets_of(case.part, case.limits)[step.name]
    before = _old_value(life, old, target, step.spring)
    if any(doubt.open for doubt in case.inquiry.listed()):
        return NeedsAnswers(old.waiting_for(case.inquiry.listed(), "corrected"))

    given = case.readings
    after = float(given.column(step.name)[0])
    sign = given.bounded.get(step.name, {}).get(step.spring)
    _check_is_a_change(old, target, step.spring, before, after, sign)
    made = Correction(
        spring=step.spring,
        characteristic=step.name,
        old=_value(target, before),
        new=_value(target, after),
        reason=step.reason,
        by=by,
        at=datetime.now(UTC).replace(microsecond=0),
    )
    readings = _with(stored_readings.standing_readings(life, case), made, sign)
    if given.faults:
        readings = replace(readings, faults=readings.faults | {step.spring: as_message(step.reason)})
    case = replace(case, readings=readings, sorted=old.scheme.sorted)
    severities, notes = due.as_begun(old)
    recent = recent_lots(connection, case.part)
    case, result = doubts.against_the_earlier_drawing(connection, case, case.judged(severities), recent)
    if asked := [doubt for doubt in result.open_doubts if doubt.kind in (ceilings.CEILING, differences.KIND)]:
        return NeedsAnswers(old.waiting_for(asked, "corrected"))
    if life.state == "open" and result.verdict == "accept":
        due.check_not_discontinued(connection, case.part, life.row.supplier)

    made = made.model_copy(update={"decisive": (result.verdict, result.remove) != (old.verdict, old.remove)})
    still_true = [warning for warning in old.warnings if warning.code not in ceilings.WARNINGS]
    update = {
        "corrections": [*old.corrections, made],
        "notes": list(dict.fromkeys([*old.notes, *result.notes, *notes])),
        "warnings": list(dict.fromkeys([*still_true, *result.warnings, *_may_have_left(life, old, result)])),
    }
    reason = Message(
        "correction.made",
        "{name} of spring {spring} was {old}, and is {new}: {reason}",
        name=step.name,
        spring=step.spring,
        old=_shown(target, made.old),
        new=_shown(target, made.new),
        reason=step.reason,
    )
    return PendingInspection(
        step="correct",
        result=result.model_copy(update=update),
        case=case,
        life=life,
        digest=digest_of(case),
        completes=life.shown,
        reexamined_by=life.judged[-1].reexamined_by,
        reason=reason,
        details={"read": stored_readings.how_it_was_read(life), "values": None},
    )


def _may_have_left(life: Life, old: Inspection, result: Inspection) -> list[Message]:
    """Warn of a spring that fails only now, when it may be with a customer already."""
    springs = [spring for spring in result.remove if spring not in old.remove]
    if not springs or not life.ledger.shipped_since:
        return []
    if not life.stock.in_works:
        return [
            Message("correction.has-left", "Spring {ids} was shipped already. Tell the customer.", ids=some(springs))
        ]
    return [
        Message(
            "correction.may-have-left",
            "If you do not find spring {ids} in the works, it was shipped already. Then tell the customer.",
            ids=some(springs),
        )
    ]


def _old_value(life: Life, old: Inspection, target: Target, spring: str) -> float:
    """Give the reading that is on record, if it is one that may be corrected."""
    name = target.name
    if name in old.derived:
        raise RefusedError(
            Message(
                "correction.derived",
                "{name} is computed from {forces}; correct the one that is wrong",
                name=name,
                forces=" and ".join(old.derived_from[name]),
            )
        )
    found = old.readings.column(name)[old.readings.ids == spring]
    if not len(found) or np.isnan(found[0]):
        raise InputError(
            Message(
                "correction.no-such-reading",
                'lot {lot} has no {name} of a spring "{spring}"; {remedy} its readings',
                lot=life.row.lot,
                name=name,
                spring=spring,
                remedy=_READINGS,
            )
        )
    if why := _nobody_typed(life, old, target, spring) or _failed_twice(life, old, target, spring, found[0]):
        raise life.refusal("correct", why)
    return float(found[0])


def _nobody_typed(life: Life, old: Inspection, target: Target, spring: str) -> Message | None:
    name = target.name
    in_a_sheet = any(column.name == name for source in old.sources for column in source.columns)
    for trace in old.readings.traces:
        # Format 1 does not say which readings a curve gave.
        gave_it = not in_a_sheet if trace.names is None else name in trace.names
        if trace.id == spring and gave_it:
            return Message(
                "correction.from-a-curve",
                "{name} of spring {spring} came from a curve, and nobody typed it",
                name=name,
                spring=spring,
            )
    if stored_readings.came_from_an_instrument(life, target, spring):
        return Message(
            "correction.from-an-instrument",
            "{name} of spring {spring} came from an instrument, and nobody typed it",
            name=name,
            spring=spring,
        )
    return None


def _failed_twice(life: Life, old: Inspection, target: Target, spring: str, value: float) -> Message | None:
    """A spring that failed in the sample and again in the sorting has no slip."""
    if not old.scheme.sorted:
        return None
    for row in life.submissions:
        if row.voided or row.id == life.shown:
            continue
        for finding in stored.without_readings(life.connection, row.id).nonconforming:
            same_reading = (finding["id"], finding["characteristic"]) == (spring, target.name)
            if same_reading and finding["value"] != _value(target, value):
                return Message(
                    "correction.failed-twice",
                    "{name} of spring {spring} failed twice, also in submission {submission}",
                    name=target.name,
                    spring=spring,
                    submission=row.submission,
                )
    return None


def _check_is_a_change(
    old: Inspection, target: Target, spring: str, before: float, after: float, sign: str | None
) -> None:
    name = target.name
    if np.isnan(after):
        raise InputError(
            Message("correction.no-value", "that is not a possible reading of {name}; give the right value", name=name)
        )
    if (after, sign) != (before, old.bounded.get(name, {}).get(spring)):
        return
    value = _shown(target, _value(target, after))
    if not old.open_doubts:
        fault = Message(
            "correction.same",
            "{name} of spring {spring} is {value} already. Nothing was changed",
            name=name,
            spring=spring,
            value=value,
        )
    else:
        fault = Message(
            "correction.same-by-an-answer",
            "{name} of spring {spring} is {value} already, by the likelier answer to its question; give that answer "
            "to {remedy}. Nothing was changed",
            name=name,
            spring=spring,
            value=value,
            remedy=stored_readings.THE_INSPECTION,
        )
    raise InputError(fault)


def _value(target: Target, number: float) -> float | str:
    if target.words is None:
        return number
    return "OK" if number == OK else "NOK"


def _shown(target: Target, value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{figure(target.drawn.from_ours(value), 12)} {target.drawn.symbol}".strip()


def _with(readings: Readings, made: Correction, sign: str | None) -> Readings:
    signs = {
        spring: own for spring, own in readings.bounded.get(made.characteristic, {}).items() if spring != made.spring
    }
    if sign:
        signs[made.spring] = sign
    return replace(stored_readings.corrected(readings, [made]), bounded=readings.bounded | {made.characteristic: signs})
