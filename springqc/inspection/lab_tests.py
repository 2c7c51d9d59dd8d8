"""Which results bear on a lot, and what they do to its verdict."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from springqc.base.heats import may_name
from springqc.base.messages import Action, Figure, Message
from springqc.base.rounding import clean
from springqc.base.spelling import grouped_otherwise, key, loose
from springqc.inspection import conformity
from springqc.inspection.lab_results import LabResult, LabTest, OfTheSprings, Status
from springqc.inspection.request import Lot
from springqc.inspection.result import Inspection, Verdict, worst
from springqc.measurements.values.numbers import unit_factor
from springqc.part import Part
from springqc.tolerances import Limit

#: The keys of a characteristic that say what spring is meant.
_FIGURES = {"length", "deflection", "force", "lengths", "limits", "nominal", "tolerance", "min", "max", "unit"}
_VERDICTS: dict[Status, Verdict] = {"pass": "accept", "fail": "reject"}
_ENTER_IT = Action("action.enter-result", "Enter one with `springqc result`.", "Enter one under “Tests”.", "lot")
_NAME_THE_HEAT = Action(
    "action.name-heat",
    "Give it with --heat, or with `springqc amend` if the lot is on record.",
    "Add it to the lot's details.",
    "lot",
)
_SPRINGS_PASS = Message("verdict.springs-pass", "The springs that were measured pass.")


def design_of(part: Part) -> str:
    """Digest the spring that a type test stands for. Where a part has limits alone, those describe it."""
    if part.spring:
        sections = {"spring": part.spring.model_dump(exclude_defaults=True)}
    else:
        of_springs = {name: item for name, item in part.characteristics.items() if not item.per}
        sections = {name: item.model_dump(include=_FIGURES, exclude_defaults=True) for name, item in of_springs.items()}
    described = sorted((name, sorted(keys.items())) for name, keys in sections.items())
    return hashlib.sha256(repr(described).encode()).hexdigest()[:16]


def value_by(limit: Limit, result: LabResult) -> float | None:
    """Give a result's figure in the limit's unit, or None where the two cannot be compared."""
    if isinstance(result.value, str) or limit.attribute:
        return None
    factor = unit_factor(result.unit, limit.unit)
    return None if factor is None else clean(result.value * factor)


def is_outside(limit: Limit, value: float, rounding: str) -> bool:
    return bool(conformity.nonconforming(limit, np.array([value]), np.array([np.nan]), rounding)[0])


def fails(limit: Limit, result: LabResult, rounding: str) -> bool:
    """Say whether a result fails these limits, whichever revision it was entered for."""
    value = value_by(limit, result)
    return result.value == "NOK" or (value is not None and is_outside(limit, value, rounding))


def fits(limit: Limit, result: LabResult) -> bool:
    """Say whether a result is one of this very test, so that it can show conformity."""
    if result.per != limit.per or key(result.label) != key(limit.label):
        return False
    if limit.attribute:
        return isinstance(result.value, str)
    # A bound says nothing of the limit on its open side.
    if {"<": limit.lower, ">": limit.upper}.get(result.sign) is not None:
        return False
    return value_by(limit, result) is not None


def standing(
    limit: Limit, heat: str | None, results: Sequence[LabResult], day: date, rounding: str, kept: Collection[int] = ()
) -> LabTest:
    """Judge one test by the results that bear on it. Among those that pass, one whose id is `kept` goes first.

    A result of a later day than the inspection counts, since a laboratory reports after the springs are measured.
    """

    def test(status: Status, deciding: Sequence[LabResult], until: date | None = None) -> LabTest:
        return LabTest(name=limit.name, limit=limit, heat=heat, status=status, results=[*deciding], valid_until=until)

    if failing := [result for result in results if fails(limit, result, rounding)]:
        return test("fail", failing)
    by_day = sorted(results, key=lambda result: result.on)
    fitting = [result for result in by_day if fits(limit, result)]
    if valid := [result for result in fitting if day <= (result.valid_until(limit) or day)]:
        chosen = ([result for result in valid if result.id in kept] or valid)[-1]
        return test("pass", [chosen], chosen.valid_until(limit))
    if fitting:
        return test("expired", fitting[-1:], fitting[-1].valid_until(limit))
    return test("unfitting" if results else "missing", by_day[-1:])


def _same_name(name: str | None, other: str | None) -> bool:
    return bool(name and other) and loose(name) == loose(other) and not grouped_otherwise(name or "", other or "")


@dataclass(frozen=True)
class Subject:
    """A lot as its tests see it. Only its own results can pass it, but any that may be its own can fail it."""

    lot: Lot
    design: str
    day: date
    rounding: str
    #: Whether its files name a heat. Results on record for that heat are found only once the lot is given it.
    sheets_name_a_heat: bool = False

    def tests(self, limits: Iterable[Limit], results: Sequence[LabResult], kept: Collection[int] = ()) -> list[LabTest]:
        """Judge each test, and a test of a heat once for each of the lot's heats."""
        found = []
        for limit in limits:
            named = [result for result in results if key(result.name) == key(limit.name) and not result.voided]
            against = [x for x in named if self.may_own(x) and fails(limit, x, self.rounding)]
            heats: list[str | None] = [*self.lot.heats] if limit.per == "heat" else []
            for heat in heats or [None]:
                others = [other for other in heats if other != heat]
                own = [x for x in named if self._owns(x, heat) and x not in against]
                own += [x for x in against if not any(_same_name(x.heat, other) for other in others)]
                found.append(standing(limit, heat, own, self.day, self.rounding, kept))
        return found

    def may_own(self, result: LabResult) -> bool:
        """Say whether a result may be of this lot, of one of its heats or of its type, however those are spelt."""
        if result.id is None or (_same_name(result.lot, self.lot.number) and self._is_from(result.supplier)):
            return True
        if result.per == "heat":
            return any(_same_name(result.heat, heat) for heat in may_name(self.lot.heat))
        return result.per == "type" and result.design == self.design

    def _owns(self, result: LabResult, heat: str | None) -> bool:
        if result.lot and not (key(result.lot) == key(self.lot.number) and self._is_from(result.supplier)):
            return False
        if result.per == "heat" and result.heat:
            return _same_name(result.heat, heat)
        if result.per == "heat":
            # It came with a lot that had no heat. On record that lot needs its heat, or it would escape a failure.
            is_all_that_is_known = result.id is None and (bool(self.lot.heats) or not self.sheets_name_a_heat)
            return is_all_that_is_known or len(self.lot.heats) == 1
        return result.per == "lot" or result.design == self.design

    def _is_from(self, supplier: str | None) -> bool:
        return not supplier or loose(supplier) == loose(self.lot.supplier)


def without_tests(result: Inspection) -> Inspection:
    """Give an inspection as its readings alone decide it."""
    if (springs := result.of_the_springs) is None:
        return result
    return result.model_copy(update={**dict(springs), "of_the_springs": None, "tests": []})


def with_tests(result: Inspection, tests: list[LabTest]) -> Inspection:
    """Give an inspection with these tests, in place of any that it had."""
    result = without_tests(result)
    if not tests:
        return result
    springs = OfTheSprings(**{name: getattr(result, name) for name in OfTheSprings.model_fields})
    verdict = worst([result.verdict, *map(verdict_of, tests)])
    reasons = [*result.reasons] if result.verdict == verdict else []
    if verdict != "accept":
        reasons += [reason_of(test) for test in tests if verdict_of(test) == verdict]
        reasons += [_SPRINGS_PASS] if result.verdict == "accept" else []
    update = {
        "verdict": verdict,
        "reasons": list(dict.fromkeys(reasons)),
        "failed": list(dict.fromkeys([*result.failed, *(test.name for test in tests if test.status == "fail")])),
        "conforming_quantity": result.conforming_quantity if all(x.status == "pass" for x in tests) else None,
        "tests": tests,
        "of_the_springs": springs,
    }
    return result.model_copy(update=update)


def verdict_of(test: LabTest) -> Verdict:
    return _VERDICTS.get(test.status, "incomplete")


def title_of(test: LabTest) -> str:
    """Name a test, with the heat that it is of."""
    return Message("test.of-heat", "{name} of heat {heat}", name=test.name, heat=test.heat) if test.heat else test.name


def cited(result: LabResult) -> Message:
    """Give a result's value, with its report and its day."""
    value = Figure(result.shown)
    if result.report:
        return Message(
            "test.cited", "{value} (report {report} of {day})", value=value, report=result.report, day=result.on
        )
    return Message("test.cited-without-report", "{value} (of {day})", value=value, day=result.on)


def reason_of(test: LabTest) -> Message:
    """Say why a test does not pass."""
    title = title_of(test)
    if test.status == "fail":
        return Message(
            "test.failed",
            "{test} has failed with {result}; it must be {limits}.",
            test=title,
            result=cited(test.results[0]),
            limits=test.limit.stated(),
        )
    if test.status == "expired":
        return Message(
            "test.expired",
            "The result for {test} was valid until {day}, and had expired when the lot was inspected. {remedy}",
            test=title,
            day=test.valid_until or "",
            remedy=_ENTER_IT,
        )
    if test.status == "unfitting":
        return Message(
            "test.unfitting",
            "{test} has no result: {result} was entered when the part asked for another test of that name. {remedy}",
            test=title,
            result=cited(test.results[0]),
            remedy=_ENTER_IT,
        )
    if test.limit.per == "heat" and not test.heat:
        return Message(
            "test.no-heat", "{test} is tested for each heat, and the lot has none. {remedy}", test=title,
            remedy=_NAME_THE_HEAT,
        )  # fmt: skip
    return Message("test.missing", "{test} has no result yet. {remedy}", test=title, remedy=_ENTER_IT)


def are_borne_out(stated: Inspection) -> bool:
    """Say whether an inspection's own results give what it says of each test, for each of its heats."""
    heats = Lot(stated.lot_size, heat=stated.heat).heats
    day = stated.inspected_on or date.max
    for test in stated.tests:
        if standing(test.limit, test.heat, test.results, day, stated.rounding).status != test.status:
            return False
        covered = [other.heat for other in stated.tests if other.name == test.name]
        if test.limit.per == "heat" and not all(any(_same_name(x, other) for other in covered) for x in heats):
            return False
    return True
