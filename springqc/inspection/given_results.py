"""From a result as somebody gives it, or as a sheet has it, to a value that is judged."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import numpy as np

from springqc.base.errors import InputError, choices, some
from springqc.base.messages import Action, Message
from springqc.base.rounding import figure
from springqc.base.spelling import key
from springqc.doubts import Inquiry, Question, quoted
from springqc.doubts.ids import id_of
from springqc.inspection.lab_results import GivenResult, LabResult
from springqc.inspection.lab_tests import design_of, is_outside
from springqc.inspection.request import Lot
from springqc.measurements.lab_values import InASheet, targets_of_tests
from springqc.measurements.targets import Target
from springqc.measurements.values.attributes import attribute_value
from springqc.measurements.values.numbers import parse_number
from springqc.measurements.values.typed import typed_value
from springqc.part import Part
from springqc.tolerances import Limit, Limits
from springqc.tolerances.geometry import FORCE_FACTOR

_SIGNS: dict[str, Literal["<", ">"]] = {"<": "<", "≤": "<", ">": ">", "≥": ">"}
_WHERE = Message("source.results", "the results of tests")
_EACH_HEAT = Action("action.result-by-heat", "with `springqc result --heat`", "under “Tests”", "lot")


def result_pairs(pairs: Iterable[str], report: str | None = None) -> list[GivenResult]:
    """Take texts of the form NAME=VALUE apart.

    >>> result_pairs(["almen = 0.46"])
    [GivenResult(name='almen', value='0.46', report=None)]
    """
    found = []
    for pair in filter(None, pairs):
        name, _, value = pair.partition("=")
        if not name.strip() or not value.strip():
            raise InputError(
                Message("result.no-pair", '"{text}" is not a result; write NAME=VALUE, as in almen=0.46', text=pair)
            )
        found.append(GivenResult(name.strip(), value.strip(), report))
    return found


def given_results(results: Mapping[str, str | float] | None, report: str | None = None) -> list[GivenResult]:
    return [GivenResult(name, value, report) for name, value in (results or {}).items()]


def limit_named(name: str, limits: Limits) -> Limit:
    """Find a part's test by its name, and refuse any other name."""
    if alike := [limit for limit in limits.tests.values() if key(limit.name) == key(name)]:
        return limits.tests.get(name) or alike[0]
    if any(key(other) == key(name) for other in limits.characteristics):
        fault = Message(
            "result.of-springs",
            "{name} is measured on each spring, and so takes no result; give it with the readings, or set its key per "
            "in a new revision of {part}. Nothing was changed",
            name=name,
            part=limits.title,
        )
    elif limits.tests:
        fault = Message(
            "result.unknown-test",
            '{part} has no test "{name}", so nothing was changed; {choices}',
            part=limits.title,
            name=name,
            choices=choices(name, limits.tests),
        )
    else:
        fault = Message(
            "result.no-tests",
            '{part} has no test of a lot, a heat or a type; add "{name}" with the key per in a new revision. Nothing '
            "was changed",
            part=limits.title,
            name=name,
        )
    raise InputError(fault)


@dataclass(frozen=True)
class Drawn:
    """A test as one revision of a part has it."""

    part: Part
    limits: Limits
    limit: Limit

    @classmethod
    def named(cls, name: str, part: Part, limits: Limits) -> "Drawn":
        return cls(part, limits, limit_named(name.strip(), limits))

    @property
    def target(self) -> Target:
        return targets_of_tests(self.part, self.limits)[self.limit.name]

    def read(self, given: str | float, on: date, **about: Any) -> LabResult:
        """Make a result from a value as it was typed, or from a number in N or mm."""
        text = " ".join(given.split()) if isinstance(given, str) else f"{figure(given, 12)} {self.limit.unit}".strip()
        target = self.target
        if target.words is not None:
            if attribute_value(text, target.words) not in (0, 1):
                raise InputError(
                    Message(
                        "result.unknown-word", '"{text}" does not say whether {name} has passed; give OK or NOK',
                        text=text, name=target.name,
                    )
                )  # fmt: skip
            return self.result(typed_value(text, target), on, **about)
        sign = _SIGNS.get(text[:1], "")
        value = typed_value(text[1:].strip() if sign else text, target)
        if sign:
            self._check_bound_decides(text, sign, float(value))
        result = self.result(value, on, sign, **about)
        number = parse_number(text.lstrip("".join(_SIGNS)).strip())
        # A value that came with a unit of its own is printed as its report has it.
        in_its_own_unit = number is not None and number.unit not in ("", self.limit.drawn.symbol)
        return result.model_copy(update={"shown": text}) if in_its_own_unit else result

    def _check_bound_decides(self, text: str, sign: str, value: float) -> None:
        open_side = self.limit.lower if sign == "<" else self.limit.upper
        if open_side is not None or is_outside(self.limit, value, self.limits.rounding):
            raise InputError(
                Message(
                    "result.bound-undecided",
                    '"{text}" does not show that {name} is {limits}; give the value that was measured',
                    text=text,
                    name=self.limit.name,
                    limits=self.limit.stated(),
                )
            )

    def result(self, value: float | str, on: date, sign: str = "", **about: Any) -> LabResult:
        limit = self.limit
        shown = value
        if not isinstance(value, str):
            shown = f"{sign}{figure(limit.drawn.from_ours(value), 12)} {limit.drawn.symbol}".strip()
        known = {"part": self.part.part, "revision": self.part.revision, "name": limit.name, "label": limit.label}
        design = design_of(self.part) if limit.per == "type" else None
        figures = {"value": value, "unit": limit.unit, "sign": sign, "shown": shown}
        return LabResult.model_validate({**known, **figures, **about, "per": limit.per, "design": design, "on": on})

    def looks_like_a_slip(self, result: LabResult) -> bool:
        """Say whether a value lies so far from the limits that its decimal mark or its unit may be wrong."""
        if isinstance(result.value, str):
            return False
        lower = self.limit.lower or 0
        least = lower / FORCE_FACTOR if self.limit.upper is not None else 0
        return (lower > 0 and result.value < least) or bool(self.target.impossible(np.array([result.value]))[0])


def of_the_lot(
    given: Sequence[GivenResult], part: Part, limits: Limits, day: date, inquiry: Inquiry
) -> list[LabResult]:
    """Read the results that come with a lot. One that looks like a slip counts only once it is confirmed."""
    found = []
    for item in given:
        drawn = Drawn.named(item.name, part, limits)
        result = drawn.read(item.value, day, report=" ".join((item.report or "").split()) or None)
        if not drawn.looks_like_a_slip(result):
            found.append(result)
        elif _is_confirmed(result, drawn.limit, inquiry):
            found.append(result.model_copy(update={"confirmed": True}))
    return found


def named_after(lot: Lot, result: LabResult) -> LabResult:
    """Give a result that came with a lot as one of that lot."""
    heats = lot.heats if result.per == "heat" else []
    if len(heats) > 1 and not result.doubt:
        raise InputError(
            Message(
                "result.several-heats",
                "the lot has the heats {heats}, and each needs its own result for {name}; enter them one by one "
                "{remedy}. Nothing was changed",
                heats=some(heats),
                name=result.name,
                remedy=_EACH_HEAT,
            )
        )
    heat = heats[0] if len(heats) == 1 else None
    return result.model_copy(update={"lot": lot.number, "supplier": lot.supplier, "heat": heat})


def _is_confirmed(result: LabResult, limit: Limit, inquiry: Inquiry) -> bool:
    """The Almen arc must be 0.4 to 0.6 mm, and is given as 46."""
    answers = {
        "slip": Message("effect.result-left-out", "It is left out, and the right result is still to be entered."),
        "as-given": Message("effect.result-counts", "It was measured so, and is judged."),
    }
    text = Message(
        "question.result-far",
        "{name} is given as {value}, but must be {limits}: is its decimal mark or its unit a slip?",
        name=result.name,
        value=result.shown,
        limits=limit.stated(),
    )
    reply = inquiry.ask(_WHERE, "", Question("result", "", text, answers, place=(result.name, result.shown)))
    return reply.answer == "as-given" and not reply.open


def from_sheets(stated: Sequence[InASheet], part: Part, limits: Limits, day: date, inquiry: Inquiry) -> list[LabResult]:
    """Ask about each test for which a sheet has a failing value. Gives those that are said to be results."""
    found = []
    for item in stated:
        drawn = Drawn(part, limits, limits.tests[item.name])
        failing = [x for x in item.values if _fails(drawn, x.value)]
        if not failing:
            continue
        answers = {
            "result": Message("effect.is-a-result", "It is a result of this lot, and rejects it."),
            "harmless": Message("effect.is-no-result", "It is no result of this lot. The certificate quotes this."),
        }
        text = Message(
            "question.result-in-sheet",
            "The sheet has {values} for {name}, which must be {limits}: is that a result of this lot?",
            values=quoted(x.text for x in failing),
            name=item.name,
            limits=drawn.limit.stated(),
        )
        question = Question("result", item.cells, text, answers, unchanged=["harmless"], against=True)
        reply = inquiry.ask(item.grid.at(item.cells), item.grid.digest, question)
        if reply.answer == "result" and not reply.open:
            source = id_of(inquiry.subject, item.grid.digest, question)
            found.append(drawn.result(failing[0].value, day, doubt=source))
    return found


def _fails(drawn: Drawn, value: float | str) -> bool:
    return value == "NOK" if isinstance(value, str) else is_outside(drawn.limit, value, drawn.limits.rounding)


def notes_on(stated: Sequence[InASheet]) -> list[Message]:
    """Say that what a sheet has for a test does not stand for its result."""
    return [
        Message(
            "result.not-from-sheet",
            "{name} belongs to no spring, so a value in a sheet does not pass it. It needs a result of its own.",
            name=name,
        )
        for name in dict.fromkeys(item.name for item in stated)
    ]
