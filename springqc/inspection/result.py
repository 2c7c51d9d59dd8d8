"""The outcome of inspecting a lot. The screen, the JSON, the PDF, the records and the exit code all show this."""

from dataclasses import replace
from datetime import date, datetime
from typing import ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, computed_field
from typing_extensions import TypedDict

from sampling.variables import Assessment
from springqc.base.messages import Message
from springqc.base.results import Result, Sentence, WithMessages, empty_list
from springqc.base.units import DrawnUnit, is_force
from springqc.doubts import Doubt
from springqc.inspection.lab_results import LabTest, OfTheSprings
from springqc.inspection.scheme import Scheme
from springqc.inspection.withdrawals import Failure, Withdrawal
from springqc.measurements.provenance import FormUsed, Instrument, Source
from springqc.measurements.readings import Readings, from_ours
from springqc.tolerances.limit import Drawing, Limit, Point, readings_behind
from springqc.version import __version__

#: The sample of the springs that broke or were marked, where their class has no plan that counts.
FAULTS = "other faults"
Verdict = Literal["accept", "reject", "incomplete"]

FORMAT = 1

_WAITING = {
    "sorted": Message("waiting.sort", "The lot is not sorted until the questions are answered. Nothing was recorded."),
    "corrected": Message(
        "waiting.correct", "The lot is not corrected until the questions are answered. Nothing was recorded."
    ),
    "amended": Message(
        "waiting.amend", "The lot is not amended until the questions are answered. Nothing was recorded."
    ),
    "conceded": Message(
        "waiting.concede", "The lot is not conceded until the questions are answered. Nothing was recorded."
    ),
}


def worst(verdicts: list[Verdict]) -> Verdict:
    return "reject" if "reject" in verdicts else "incomplete" if "incomplete" in verdicts or not verdicts else "accept"


class Finding(TypedDict):
    id: str
    characteristic: str
    #: As measured; "NOK" for an attribute.
    value: float | str


class Measured(Limit):
    """A limit with the statistics of every reading given, unrounded."""

    _FIGURES: ClassVar[tuple[str, ...]] = (*Limit._FIGURES, "min", "max", "mean", "sd")

    count: int
    min: float | None = None
    max: float | None = None
    mean: float | None = None
    sd: float | None = None
    nonconforming: int


class Sample(WithMessages):
    """How a class fared, or a characteristic that is judged alone. `n`, `ac` and `re` cover the stages used."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("reason",)

    verdict: Verdict
    reason: Sentence
    plan: str
    characteristics: list[str]
    severity: str | None = None
    n: int
    ac: int | None = None
    re: int | None = None
    inspected: int
    nonconforming: int
    stages_used: int = 1
    assessment: Assessment | None = None


class Record(Result):
    """Where an inspection stands in the records."""

    id: int
    submission: int
    by: str
    at: datetime
    reexamined_by: str | None = None
    voided: str | None = None
    #: Each source file's name and SHA-256.
    files: list[tuple[str, str]] = Field(default_factory=empty_list)
    #: Of the lot, as it is now.
    state: str | None = None
    #: The later inspection that has completed or corrected it, and stands in its place.
    replaced_by: int | None = None
    #: Whether a failed calibration bars the lot's certificates now. Programs learn that from the lot's record.
    instrument_in_doubt: bool = Field(default=False, exclude=True)


class Correction(Result):
    """A reading that was put right on record. The values are in N and mm; an attribute's is "OK" or "NOK"."""

    spring: str
    characteristic: str
    old: float | str
    new: float | str
    reason: str
    by: str
    at: datetime
    #: Whether the verdict, or the list of springs to remove, was another before it.
    decisive: bool = False


class Inspection(Drawing):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("reasons", "warnings", "notes", "open_readings", "faults")

    format: int = FORMAT
    version: str = __version__
    verdict: Verdict
    reasons: list[Sentence]
    lot: str | None = None
    lot_size: int
    supplier: str | None = None
    heat: str | None = None
    order: str | None = None
    customer: str | None = None
    #: Everyone who entered its readings. It is known once the inspection is on record.
    inspected_by: list[str] = Field(default_factory=empty_list)
    #: The last day on which its springs were measured.
    inspected_on: date | None = None
    #: Those among `inspected_by` who entered the readings of the sorting.
    sorted_by: list[str] = Field(default_factory=empty_list)
    #: How many springs have a row.
    springs: int
    #: Whether the first rows were declared to be the sample.
    first: bool = False
    classes: dict[str, Sample]
    alone: dict[str, Sample]
    characteristics: dict[str, Measured]
    nonconforming: list[Finding]
    #: The ids of all nonconforming springs, in the sample or not.
    remove: list[str]
    #: Stated where every spring of the lot was inspected.
    conforming_quantity: int | None = None
    #: Readings within their uncertainty of a tolerance limit.
    marginal: list[Finding]
    #: For matched sets: by force, the springs in each group.
    groups: dict[str, dict[str, list[str]]]
    scheme: Scheme
    rate_from: dict[str, Point]
    #: Characteristics that were computed from other readings.
    derived: list[str]
    sources: list[Source]
    instruments: list[Instrument]
    notes: list[Sentence] = Field(default_factory=empty_list)
    #: What is odd but may well be true. They are shown beside the verdict.
    warnings: list[Sentence] = Field(default_factory=empty_list)
    #: What was not understood, answered or not. With an open one the lot is never accepted.
    doubts: list[Doubt] = Field(default_factory=empty_list)
    #: By id, why a spring is nonconforming whatever its readings are.
    faults: dict[str, Sentence] = Field(default_factory=dict)
    #: By characteristic and id, the sign of each reading that is only a bound, such as <0.1.
    bounded: dict[str, dict[str, str]] = Field(default_factory=dict)
    #: The characteristics for which the lot is rejected.
    failed: list[str] = Field(default_factory=empty_list)
    #: How many questions were not asked, since they could only count against a lot that is rejected anyway.
    unasked: int = 0
    corrections: list[Correction] = Field(default_factory=empty_list)
    #: The failing readings of the lot that were typed over, retaken, replaced or discarded before it was judged.
    withdrawn: list[Withdrawal] = Field(default_factory=empty_list)
    #: The failing readings of the lot's inspections that had been voided by then.
    voided: list[Withdrawal] = Field(default_factory=empty_list, exclude_if=lambda voided: not voided)
    #: The tests of its lot, its heats and its type, each with the results that it rests on.
    tests: list[LabTest] = Field(default_factory=empty_list, exclude_if=lambda tests: not tests)
    #: Set where there are such tests.
    of_the_springs: OfTheSprings | None = Field(None, exclude_if=lambda springs: springs is None)
    record: Record | None = None

    _readings: Readings = PrivateAttr()
    #: Whether the readings that only serve another are in the drawing's units.
    _is_as_drawn: bool = PrivateAttr(False)

    @property
    def readings(self) -> Readings:
        """Every reading as it was judged, in N and mm."""
        return self._readings

    @property
    def forms(self) -> list[FormUsed]:
        """The forms by which its files were read, each once."""
        return list(dict.fromkeys(source.form for source in self.sources if source.form))

    @computed_field(repr=False)  # type: ignore[prop-decorator]
    @property
    def form(self) -> FormUsed | None:
        """The form by which the lot was read. Where it has several this is the first, and `sources` names each."""
        return next(iter(self.forms), None)

    @property
    def open_doubts(self) -> list[Doubt]:
        return [doubt for doubt in self.doubts if doubt.open]

    @property
    def conforming_of_all(self) -> int | None:
        """How many springs conform, where a plan or a sorting had every one tested and that is done."""
        if self.scheme.sorted and self.verdict != "incomplete":
            return self.lot_size - len(self.remove)
        return self.conforming_quantity if self.scheme.tests_every_spring else None

    @property
    def tally(self) -> str:
        """How far each sample has come."""
        return "; ".join(
            f"{name} {s.inspected}/{s.n}, {s.nonconforming} out" + f" (Ac {s.ac}, Re {s.re})" * (s.ac is not None)
            for name, s in (*self.classes.items(), *self.alone.items())
        )

    def failures(self) -> list[Failure]:
        """List the readings that fail, and the springs that are nonconforming whatever they read."""
        found = []
        for finding in self.nonconforming:
            value = finding["value"]
            shown = (
                value
                if isinstance(value, str)
                else self.characteristics[finding["characteristic"]].drawn.say(value, 12)
            )
            found.append(Failure(**finding, shown=shown))
        return found + [Failure.of_a_fault(spring, why) for spring, why in self.faults.items()]

    def rejected_for(self) -> list[str]:
        """Of a sample that fails with no reading out, as when springs broke, all of its characteristics."""
        found = []
        for sample in (x for x in (*self.classes.values(), *self.alone.values()) if x.verdict == "reject"):
            names = [name for name in sample.characteristics if name in self.characteristics]
            found += [name for name in names if self.characteristics[name].nonconforming] or names
        if self.verdict != "reject":
            return []
        if not self.of_the_springs or self.of_the_springs.verdict == "reject":
            found = found or [name for name, x in self.characteristics.items() if x.nonconforming]
        return [*found, *self.failed_tests]

    @property
    def failed_tests(self) -> list[str]:
        return list(dict.fromkeys(test.name for test in self.tests if test.status == "fail"))

    @property
    def waits_only_for_results(self) -> bool:
        """Whether its springs pass, and it lacks nothing but the result of a test."""
        springs = self.of_the_springs
        return self.verdict == "incomplete" and springs is not None and springs.verdict == "accept"

    @property
    def units(self) -> dict[str, str | None]:
        """The unit of each column of the readings, with None for an attribute."""
        listed = {name: None if item.attribute else item.unit for name, item in self.characteristics.items()}
        others = (name for name in self.readings.values if name not in listed)
        serving = self._serving_units()
        return listed | {name: serving[name].symbol if name in serving else "" for name in others}

    @property
    def derived_from(self) -> dict[str, tuple[str, ...]]:
        """The readings behind each characteristic that can be computed. `derived` names those that were."""
        return readings_behind(self.characteristics, self.rate_from)

    def _serving_units(self, as_drawn: bool = False) -> dict[str, DrawnUnit]:
        """Give the unit of each reading that is no characteristic, and only serves to compute one."""
        ours = dict.fromkeys(self.rate_from, "N")
        for limit in self.characteristics.values():
            ours |= dict.fromkeys(limit.difference or (), "N" if is_force(limit.unit) else "mm")
        drawn = self.drawn_units.in_place_of if as_drawn or self._is_as_drawn else DrawnUnit
        return {name: drawn(unit) for name, unit in ours.items() if name not in self.characteristics}

    def as_drawn(self) -> Self:
        """For showing: with the limits, the statistics and the readings in the drawing's units."""
        serving = self._serving_units(as_drawn=True)
        units = serving | {name: x.drawn for name, x in self.characteristics.items()}
        if serving == self._serving_units() and not any(x.drawn_unit for x in self.characteristics.values()):
            return self

        def shown(finding: Finding) -> Finding:
            value, unit = finding["value"], units[finding["characteristic"]]
            return {**finding, "value": value if isinstance(value, str) else unit.from_ours(value)}

        plans = {
            name: replace(x, sigma=x.sigma and x.sigma / units[name].slope) for name, x in self.scheme.variables.items()
        }
        copy = self.model_copy(
            update={
                "characteristics": {name: x.as_drawn() for name, x in self.characteristics.items()},
                "nonconforming": [*map(shown, self.nonconforming)],
                "marginal": [*map(shown, self.marginal)],
                "scheme": self.scheme.model_copy(update={"variables": plans}),
            }
        )
        values = {name: from_ours(x, units[name]) if name in units else x for name, x in self.readings.values.items()}
        copy._readings = replace(self.readings, values=values)
        copy._is_as_drawn = True
        return copy

    def with_readings(self, readings: Readings) -> Self:
        copy = self.model_copy()
        copy._readings = replace(readings, faults=self.faults, bounded=self.bounded)
        return copy

    def waiting_for(self, doubts: list[Doubt], step: str) -> Self:
        """Give the questions that bar a step on a lot which is on record. `step` is a key of `_WAITING`."""
        waiting = {"verdict": "incomplete", "reasons": [_WAITING[step]], "doubts": doubts, "failed": [], "record": None}
        return self.model_copy(update=waiting)

    def without_its_verdict(self, reason: Message) -> Self:
        """Give the inspection as incomplete, for a lot of which not all is at hand yet."""
        waiting = {"verdict": "incomplete", "reasons": [reason], "failed": [], "record": None}
        return self.model_copy(update=waiting | {"conforming_quantity": None})

    def noting(self, *notes: Message) -> Self:
        return self.model_copy(update={"notes": [*self.notes, *notes]})
