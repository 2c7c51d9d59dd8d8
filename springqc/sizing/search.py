"""The lightest springs that meet a need and pass the checks."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, ClassVar

from pydantic import Field

from springqc.base.config import validate
from springqc.base.errors import InputError, clauses
from springqc.base.messages import Message, Place
from springqc.base.results import Result, Sentence, WithMessages
from springqc.base.rounding import clean, figure
from springqc.calculation import Calculation, calculate
from springqc.calculation.methods import CHAPTER, Method
from springqc.part import Part
from springqc.sizing.drafting import WHERE, Drafter, part_file
from springqc.sizing.need import Need
from springqc.spring import formulas
from springqc.spring.strength import ALLOWABLE_SHARE

#: The chapter's Table 1, in mm.
WIRE_SIZES = (
    0.02, 0.025, 0.032, 0.04, 0.05, 0.063, 0.08, 0.1, 0.125, 0.16, 0.2, 0.25, 0.315, 0.355, 0.4, 0.45, 0.5, 0.51,
    0.56, 0.63, 0.71, 0.8, 0.9, 1, 1.25, 1.4, 1.6, 1.8, 2, 2.24, 2.5, 2.8, 3.15, 3.55, 4, 4.5, 5, 5.6, 6.3, 7.1,
    8, 9, 10, 11.2, 12.5, 14, 16,
)  # fmt: skip
#: How far rounding the coils may move the rate, and the smaller force.
RATE_MARGIN, FORCE_MARGIN = 0.03, 0.05
#: No spring wire stands this, in MPa, so such a spring is not worth calculating.
_HOPELESS_STRESS = 2500
_UNKNOWN = Message("design.no-stress-limit", "no known stress limit")


class Design(Result):
    part: Part = Field(exclude=True)
    d: float
    D: float
    n: float
    L0: float
    calculation: Calculation


class Designs(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

    rate: float
    method: str
    #: From the mean diameter and the permissible stress, where both are given.
    required_diameter: float | None
    #: One for each wire size, the lightest first.
    designs: list[Design]
    notes: list[Sentence]


def required_diameter(need: Need, D: float, stress: float, method: Method) -> float:
    """As IS 7906-1 does it: at the larger force (A-1), at 1.2 times it if hot coiled (A-2), or with k (B-1)."""
    if method is CHAPTER:
        stress *= ALLOWABLE_SHARE
    elif not need.fatigues:
        return formulas.wire_diameter(need.F2 * (1.2 if need.hot else 1), D, stress)
    d = formulas.wire_diameter(need.F2, D, stress)
    for _ in range(30):
        if D / d < 2:
            raise InputError(
                Message(
                    "design.wire-fills-coil",
                    "the wire would fill a coil of {D} mm; check the force and the stress",
                    Place(WHERE),
                    D=figure(D),
                )
            )
        d = formulas.wire_diameter(method.k(D / d) * need.F2, D, stress)
    return d


def design(need: Need, count: int = 3) -> Designs:
    """The `count` lightest springs. The list is empty, and a note says why, if none passes."""
    drafter, found, reasons = Drafter(need), dict[float, Design](), Counter[str]()
    D, stress = need.mean_diameter, need.stress
    required = required_diameter(need, D, stress, drafter.method) if D and stress else None
    for _, d, D, n in sorted(_candidates(need, drafter)):
        if len(found) == count:
            break
        if d not in found and d >= (required or 0):
            tables = drafter.tables(d, D, n)
            if isinstance(result := _tried(need, tables), Calculation):
                part = part_file(tables)
                found[d] = Design(part=part, d=d, D=D, n=n, L0=part.dimensions().free_length, calculation=result)
            else:
                reasons.update(result)
    notes = [note for item in found.values() for note in _cautions(item)] if found else [_why_none(reasons)]
    if need.hot and not need.sizes:
        notes.append(
            Message(
                "design.whole-millimetres",
                "We lack the standard bar sizes, so whole millimetres were tried; give the sizes you stock.",
            )
        )
    return Designs(
        rate=need.rate, method=drafter.method.name, required_diameter=required, designs=[*found.values()], notes=notes
    )


def _candidates(need: Need, drafter: Drafter) -> Iterator[tuple[float, float, float, float]]:
    """Volume, d, D and n."""
    G, inactive = drafter.sample.constants.G, drafter.sample.end_type.inactive_coils
    # The larger force is met by the length, so the whole error of the rate falls on the smaller.
    margin = min(RATE_MARGIN, FORCE_MARGIN * need.F1 / (need.F2 - need.F1)) if need.stroke else RATE_MARGIN
    fewest = 3 if need.hot else 2
    for d in need.sizes or (range(8, 61) if need.hot else WIRE_SIZES):
        indices = (quarters / 4 for quarters in (range(12, 49) if need.hot else range(16, 81)))
        for D in {need.mean_diameter} if need.mean_diameter else {float(figure(w * d, 3)) for w in indices}:
            if 2 * d < D and formulas.stress(need.F2, d, D) < _HOPELESS_STRESS:
                exact = formulas.active_coils(G, d, D, need.rate)
                rounded = (clean(round(exact / step) * step) for step in (0.5, 0.25, 0.1, 0.05, 0.01))
                n = next((n for n in rounded if n >= fewest and abs(exact / n - 1) <= margin), None)
                if n and n <= 200:
                    yield formulas.mass(d, D, n + inactive, 1), d, D, n


def _tried(need: Need, tables: dict[str, Any]) -> Calculation | list[str]:
    """The calculation of a spring that will do; else what speaks against it."""
    try:
        result = calculate(validate(Part, tables, WHERE))
    except InputError:
        return ["length"]
    v, status = result.values, {check.name: check.status for check in result.checks}
    against = [check.title for check in result.with_status("fail")] + need.misfits(v.sleeve, v.mandrel, v.L0)
    deciding = ["fatigue"] if result.fatigue else ["solid_stress", "relaxation"]
    if all(status.get(name, "not-assessed") == "not-assessed" for name in (*deciding, "allowable_stress")):
        against.append(_UNKNOWN)
    if need.stress and result.fatigue and result.fatigue.upper > need.stress:
        against.append(Message("design.over-stress", "the permissible stress"))
    return against or result


def _cautions(item: Design) -> Iterator[Message]:
    result, name = item.calculation, item.part.part
    for check in result.with_status("not-assessed"):
        if check.name == "solid_stress" or (check.name == "fatigue" and result.fatigue):
            yield Message(
                "design.not-assessed",
                "{part}: its {check} ({stress} MPa) is not assessed. {why}",
                part=name,
                check=check.title,
                stress=figure(check.value or 0, 4),
                why=check.detail,
            )
    if not item.part.characteristics:
        yield Message(
            "design.out-of-scope",
            "{part}: it is outside its tolerance standard's scope; add the drawing's limits to its part file.",
            part=name,
        )


def _why_none(reasons: Counter[str]) -> Message:
    if not reasons:
        return Message(
            "design.no-wire",
            "No wire thick enough gives this rate with a workable number of coils; check forces and sizes.",
        )
    hints = {
        _UNKNOWN: Message(
            "design.give-stress", "give the permissible stress, or a wire grade that we have figures for"
        ),
        "buckling": Message("design.guide-it", "a guide or a firmer seating would stop the buckling"),
    }
    advice = [hint for reason, hint in hints.items() if reason in reasons]
    tally = tuple(
        Message("design.tally", "{reason} ({times})", reason=reason, times=times)
        for reason, times in reasons.most_common()
    )
    if advice:
        return Message(
            "design.none-with-advice",
            "No spring passes. What spoke against those tried, and how often: {tally}; {advice}.",
            tally=tally,
            advice=clauses(advice),
        )
    return Message(
        "design.none", "No spring passes. What spoke against those tried, and how often: {tally}.", tally=tally
    )
