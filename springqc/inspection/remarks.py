"""What an inspector should know about the readings, beside the verdict."""

from collections.abc import Iterator

import numpy as np

from springqc.base.errors import SCREENFUL, some
from springqc.base.messages import Action, Message
from springqc.base.rounding import figure
from springqc.doubts import quoted
from springqc.inspection.conformity import nonconforming
from springqc.inspection.scheme import Scheme
from springqc.measurements.readings import Flags, Readings
from springqc.measurements.scrutiny.identity import foreign, other_revisions
from springqc.statistics.capability import speaks_against_normal
from springqc.tolerances import Limits

#: Fewer rows than this may be alike by chance.
_ALIKE_BY_CHANCE = 5
#: The largest sample that IS 2500 draws from a lot within IS 7906-5. Beyond it, springs are counted.
_MOST_NAMED = 315
_READ_NARROWLY = Action(
    "action.read-narrowly", 'set reading = "narrow"', "choose the narrow reading in the part's form", "part"
)


def remarks(limits: Limits, scheme: Scheme, readings: Readings) -> list[Message]:
    notes = [
        Message(
            "calibration.overdue-when-used",
            "The calibration of {instrument} was due on {due}, before it was used on {used}.",
            instrument=item.id,
            due=str(item.calibration_due),
            used=str(item.used_on),
        )
        for item in readings.instruments
        if item.overdue
    ]
    for name in limits.characteristics:
        notes += _on_characteristic(name, limits, scheme, readings)
    return notes


def _on_characteristic(name: str, limits: Limits, scheme: Scheme, readings: Readings) -> Iterator[Message]:
    limit = limits.characteristics[name]
    values = readings.column(name)
    missing = np.isnan(values)
    if missing.all():
        yield _why_missing(limits, name, readings)
        return
    needed = scheme.needed(limit)
    if name not in scheme.few and (gaps := readings.ids[:needed][missing[:needed]].tolist()):
        yield Message(
            "unmeasured.on-springs", "{name} is not measured on spring {springs}.", name=name, springs=some(gaps)
        )
    if limit.difference and name in scheme.few and (~missing).sum() < needed:
        has_second = ~np.isnan(readings.column(limit.difference[1]))
        has_first = ~np.isnan(readings.column(limit.difference[0]))
        if halves := readings.ids[missing & (has_first | has_second)].tolist():
            yield Message(
                "unmeasured.half-a-difference",
                "{name} is not measured on spring {springs}: it needs both {first} and {second}.",
                name=name,
                springs=some(halves),
                first=limit.difference[0],
                second=limit.difference[1],
            )
    if signs := readings.bounded.get(name):
        yield Message(
            "remark.only-a-bound",
            "{name} is only a bound on spring {springs}: it is judged, and left out of the statistics.",
            name=name,
            springs=some(list(signs)),
        )
    if limits.nominal and limit.solid_length and (np.isnan(readings.column("nt")) & ~missing).any():
        yield Message(
            "coils.nominal-used",
            "Where a spring's nt is not measured, its Lc is judged with the nominal {nt} coils.",
            nt=figure(limits.nominal.nt),
        )
    if name in scheme.variables and speaks_against_normal(values[~missing][: scheme.variables[name].n]):
        yield Message(
            "variables.not-normal",
            "{name}: the sample speaks against the normal distribution that its variables plan assumes.",
            name=name,
        )


def mismatches(limits: Limits, scheme: Scheme, readings: Readings, lot: str | None) -> list[Message]:
    """Warn of files that name another part, revision, lot or lot size, whatever is answered to the doubt on that."""
    actual = {"part": limits.part, "revision": limits.revision, "lot": lot, "lot size": str(scheme.lot_size)}
    named = [claim for claim in foreign(readings.claims, actual) if claim.standing == "named"]
    found = dict.fromkeys(
        Message(
            "remark.file-says-otherwise",
            "{file} gives the {kind} as {stated}, not {actual}; check that it is the right file.",
            file=claim.grid.where,
            kind=claim.kind,
            stated=quoted(claim.value),
            actual=str(actual[claim.kind]),
        )
        for claim in (*named, *other_revisions(readings.claims, limits.revision))
    )
    return list(found)[:SCREENFUL]


def identical_rows(limits: Limits, readings: Readings) -> list[Message]:
    columns = [
        x
        for name, x in readings.values.items()
        if name in limits.characteristics and not limits.characteristics[name].attribute
    ]
    if len(readings) < _ALIKE_BY_CHANCE or not columns:
        return []
    if all(x[0] == x[1] and (x == x[0]).all() for x in columns):
        return [
            Message(
                "remark.all-alike",
                "All {number} springs have the very same readings; check that each was measured.",
                number=len(readings),
            )
        ]
    return []


def by_the_wide_reading_alone(limits: Limits, readings: Readings, out: dict[str, Flags]) -> list[Message]:
    """Warn of the springs that the other sound reading of IS 7906-5's misprinted formulas would fail."""
    warnings = []
    for name, limit in limits.characteristics.items():
        if limit.narrow:
            narrow = limit.model_copy(update={"lower": limit.narrow[0], "upper": limit.narrow[1]})
            outside = nonconforming(narrow, readings.column(name), readings.column("nt"), limits.rounding)
            if springs := readings.ids[outside & ~out[name]].tolist():
                warnings.append(
                    Message(
                        "remark.wide-reading",
                        "{name} of spring {springs} conforms only by the wide reading of IS 7906-5; "
                        "the narrow one gives {narrow}. If the purchaser reads it so, {remedy}.",
                        name=name,
                        springs=some(springs, _MOST_NAMED),
                        narrow=narrow.stated(),
                        remedy=_READ_NARROWLY,
                    )
                )
    return warnings


def _why_missing(limits: Limits, name: str, readings: Readings) -> Message:
    if behind := limits.characteristics[name].difference:
        return Message(
            "unmeasured.difference",
            "{name} is not measured: it needs both {first} and {second} of a spring.",
            name=name,
            first=behind[0],
            second=behind[1],
        )
    if name == "R" and limits.rate_from:
        low, high = limits.rate_from
        return Message(
            "unmeasured.rate",
            "R is not measured: it needs a column of its own, a curve, or both {low} and {high}.",
            low=low,
            high=high,
        )
    if name == "R" and limits.nominal is None:
        if limits.characteristics[name].band:
            return Message(
                "unmeasured.rate-in-band",
                "R is not measured: it needs a column of its own, or a curve through its band.",
            )
        remedy = Action(
            "action.give-rate-band",
            "give R band = [LOW, HIGH] in the part file",
            "give R its band in the part's form",
            "part",
        )
        return Message(
            "unmeasured.rate-without-band",
            "R is not measured: it has no readings of its own. To take it from a curve, {remedy}.",
            remedy=remedy,
        )
    if name == "R" and limits.nominal:
        unit = limits.drawn_units.of("length")
        longest, shortest = limits.nominal.band_lengths
        return Message(
            "unmeasured.rate-without-forces",
            "R is not measured: it has no readings of its own, and no two forces lie in the 0.3 to 0.7 Fn band "
            "(lengths {longest} to {shortest}) at least half of it apart.",
            longest=unit.say(longest, 4).split()[0],
            shortest=unit.say(shortest, 4),
        )
    if name in readings.values:
        return Message("unmeasured.empty-column", "{name} is not measured: its column is empty.", name=name)
    assign = Action(
        "action.assign-this-column",
        "--column {name}=HEADER names one",
        "assign one under “How the files are read”",
        "reading",
        name=name,
    )
    return Message(
        "unmeasured.no-column",
        "{name} is not measured: no column was found for it ({remedy}).",
        name=name,
        remedy=assign,
    )
