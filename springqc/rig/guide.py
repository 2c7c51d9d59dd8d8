"""The guided measuring of a lot: what to measure next, and what has come of it. No terminal or port is known here."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

import numpy as np

from springqc.base.errors import InputError, RefusedError, choices
from springqc.base.messages import Message
from springqc.inspection import groups
from springqc.inspection.derived import difference
from springqc.inspection.differences import is_clearly_negative
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Extras, Lot, Request
from springqc.inspection.result import Inspection
from springqc.measurements.entered import Entered
from springqc.measurements.readings import Readings, row_numbers
from springqc.measurements.targets import Target, targets_of
from springqc.part import Part
from springqc.tolerances import limits
from springqc.tolerances.working_range import working_range
from springqc.worksheet import values
from springqc.worksheet.journal import JournalLine, Opening, faults, note_on_retake, standing
from springqc.worksheet.needed import sample_sizes, with_serving_readings


@dataclass(frozen=True)
class Step:
    spring: int
    target: Target
    #: "scrag" stands for the strokes before `target`, which is the second height of a set. "recall" is for a first
    #: height that is wanted of a spring which has been pressed since.
    kind: Literal["read", "scrag", "recall"] = "read"


class Guide(ABC):
    """What is common to the terminal and the page. They differ in where the lines are kept.

    With `own_rate`, R is measured on each spring, as from a stroke, rather than computed from two forces.
    """

    #: The lot as it stands after the last line.
    result: Inspection

    def __init__(self, part: Part, opening: Opening, own_rate: bool, first: bool) -> None:
        self.part = part
        self.limits = limits(part)
        self.targets = targets_of(part, self.limits)
        self.opening = opening
        self.first = first
        #: Who is at the rig, where that is known.
        self.by = ""
        self.skipped: set[tuple[int, str]] = set()
        #: The readings that the lot has already, typed or from a file.
        self.elsewhere: set[tuple[int, str]] = set()
        #: The springs that were scragged for their set. After a pause a spring is scragged again, which does no harm.
        self.scragged: set[int] = set()
        self._differences = [limit for limit in self.limits.characteristics.values() if limit.difference]
        self._sets = [limit for limit in self._differences if limit.is_a_set]
        # Without a band no stroke gives a rate.
        self._own_rate = own_rate and working_range(self.limits).band is not None

    @property
    @abstractmethod
    def lines(self) -> list[JournalLine]:
        """All that was taken and withdrawn so far."""

    @abstractmethod
    def _add(self, line: JournalLine) -> None:
        """Keep a line where no crash can lose it, and then bring `result` up to date."""

    @abstractmethod
    def save_sheet(self) -> None:
        """Write the lot sheet, if there is one to be kept up to date."""

    @abstractmethod
    def close(self) -> None: ...

    def request_for(self, lines: list[JournalLine]) -> Request:
        """Give the request for a rig's lines alone."""
        opening = self.opening
        lot = Lot(opening.lot_size, opening.lot, opening.supplier, opening.severity, self.first)
        notes = [note_on_retake(line) for line in lines if line.reason]
        part = self.part.model_copy(update={"columns": {}})
        return Request(part, lot, entered=self._entered(lines), extras=Extras(notes=notes))

    def _entered(self, lines: list[JournalLine]) -> Entered:
        return values.measured(lines, values.AT_THE_RIG)

    def _judged(self, lines: list[JournalLine]) -> Inspection:
        return evaluate(self.request_for(lines))

    def was_shown(self, version: int) -> bool:
        """Say whether `result` is that of this version of the lot's worksheet."""
        return False

    def failed(self, spring: int) -> list[str]:
        """Name the characteristics in which a spring fails."""
        return [x["characteristic"] for x in self.result.nonconforming if x["id"] == str(spring)]

    def is_condemned(self, spring: int) -> bool:
        """Say whether a spring is nonconforming whatever its readings are."""
        return str(spring) in self.result.faults

    def id_of(self, spring: int) -> str:
        """Give the id under which the lot knows the rig's spring of this number."""
        return str(spring)

    def groups_of(self, spring: int) -> list[str]:
        """Name a spring's groups, once it has passed everything that is measured on it."""
        if not self.result.groups:
            return []
        is_open = any(step.spring == spring for step in self.open_steps())
        has_gaps = any(skipped == spring for skipped, _ in self.skipped - set(standing(self.lines)) - self.elsewhere)
        if is_open or has_gaps or self.failed(spring) or self.is_condemned(spring):
            return []
        own = self.id_of(spring)
        return [group.label for group in groups.listed(self.result) if own in group.springs]

    def implausible(self, readings: Mapping[str, float | str]) -> list[str]:
        """Name the readings that no spring of this drawing can give. A gauge may count compression as negative."""
        found = []
        for name, value in readings.items():
            if isinstance(value, str):
                continue
            target = self.targets[name]
            if target.impossible(np.array([abs(value) if target.is_force else value]))[0]:
                found.append(name)
        return found

    def _needed(self) -> dict[str, int]:
        """Give, for each reading, on how many springs it is taken."""
        own_rate = self._own_rate or any(name == "R" for _, name in standing(self.lines))
        needed = with_serving_readings(sample_sizes(self.result), self.limits, self.targets, own_rate)
        computed = set(self.limits.derived_from) - ({"R"} if own_rate else set())
        return {name: springs for name, springs in needed.items() if name not in computed}

    @property
    def springs(self) -> int:
        """How many springs are to be measured, as things stand."""
        return max(self._needed().values())

    @property
    def progress(self) -> tuple[int, int]:
        """How many readings are taken, and how many are needed."""
        done = set(standing(self.lines)) | self.elsewhere
        needed = self._needed()
        return sum(spring <= needed.get(name, 0) for spring, name in done), sum(needed.values())

    def open_steps(self) -> list[Step]:
        """Give what is left to do on the spring whose turn it is; nothing when the lot is done."""
        done = set(standing(self.lines)) | self.skipped | self.elsewhere
        needed = self._needed()
        condemned = faults(self.lines)
        for spring in range(1, max(needed.values()) + 1):
            names = [name for name, n in needed.items() if spring <= n and (spring, name) not in done]
            if names and spring not in condemned:
                return self._for_its_set(spring, names) or [Step(spring, self.targets[name]) for name in names]
        return []

    @property
    def springs_with_a_set(self) -> int:
        """On how many springs a permanent set is measured."""
        sizes = sample_sizes(self.result)
        return max((sizes[limit.name] for limit in self._sets), default=0)

    def _for_its_set(self, spring: int, names: list[str]) -> list[Step]:
        """Give the next step of a permanent set, which comes before all else: a height, the strokes, and a height."""
        sizes = sample_sizes(self.result)
        pairs = [limit.difference for limit in self._sets if limit.difference and spring <= sizes[limit.name]]
        for first, second in pairs:
            if first in names:
                kind: Literal["read", "recall"] = "recall" if self._was_pressed(spring, first, second) else "read"
                return [Step(spring, self.targets[first], kind)]
        for _, second in pairs:
            if second in names:
                was_scragged = spring in self.scragged or second in self._ever_taken(spring)
                return [Step(spring, self.targets[second], "read" if was_scragged else "scrag")]
        return []

    def _ever_taken(self, spring: int) -> set[str]:
        return {name for line in self.lines if line.spring == spring for name in line.values}

    def _was_pressed(self, spring: int, first: str, second: str) -> bool:
        """Say whether a spring has lost its first height. Measured again, that would give a set of nothing."""
        under_load = {name for name, target in self.targets.items() if target.point or name in ("R", "Lc")}
        return spring in self.scragged or bool(self._ever_taken(spring) & ({second} | under_load - {first}))

    def differences_with(self, line: JournalLine) -> dict[str, float]:
        """Give each difference that a line's readings complete, with the rig's other readings of that spring."""
        if not self._differences:
            return {}
        taken = {name: x.values[name] for (spring, name), x in standing(self.lines).items() if spring == line.spring}
        figures = {name: value for name, value in (taken | line.values).items() if not isinstance(value, str)}
        readings = Readings(row_numbers(1), {name: np.array([value]) for name, value in figures.items()})
        found = {}
        for limit in self._differences:
            behind = set(limit.difference or ())
            if behind & set(line.values) and behind <= set(figures):
                found[limit.name] = float(difference(self.limits, limit.name, readings)[0])
        return found

    def is_in_doubt(self, spring: int) -> bool:
        """Say whether one of a spring's differences is so far below zero that the lot is asked about it."""
        seconds = {limit.difference[1] for limit in self._differences if limit.difference}
        taken = standing(self.lines) if seconds else {}
        lines = [taken[spring, name] for name in seconds if (spring, name) in taken]
        return any(self.negative(self.differences_with(line)) for line in lines)

    def negative(self, differences: Mapping[str, float]) -> list[str]:
        """Name those of these differences that are clearly below zero."""
        listed = self.limits.characteristics
        return [name for name, value in differences.items() if is_clearly_negative(listed[name], np.array([value]))[0]]

    def take(self, spring: int, values: Mapping[str, float | str]) -> None:
        self.enter(JournalLine(at=datetime.now(UTC).astimezone(), spring=spring, values=dict(values), typed=True))

    def enter(self, line: JournalLine) -> None:
        """Put readings on record. They are on disk when this returns."""
        taken = standing(self.lines)
        if any((line.spring, name) in taken for name in line.values):
            raise RefusedError(
                Message(
                    "rig.taken-already",
                    "spring {spring} has this reading already; retake it, with the reason",
                    spring=line.spring,
                )
            )
        self._add(line)

    def skip(self, step: Step) -> None:
        """Leave a reading for later: it is asked for again on resuming."""
        self.skipped.add((step.spring, step.target.name))
        for first, second in (limit.difference for limit in self._sets if limit.difference):
            if step.target.name == first and second not in self.limits.characteristics:
                self.skipped.add((step.spring, second))

    def retake(self, reason: str, spring: int | None = None, name: str | None = None) -> JournalLine:
        """Withdraw the last reading, or the one named, so that it is asked for again. It stays on record."""
        if not reason.strip():
            raise InputError(
                Message("retake.no-reason", "a retake needs its reason, which is kept with the earlier value")
            )
        if name is not None and name not in self.targets:
            raise InputError(
                Message(
                    "characteristic.not-measured",
                    '"{name}" is not measured on this part; {choices}',
                    name=name,
                    choices=choices(name, self.targets),
                )
            )
        lines = self.lines
        taken = standing(lines)
        found = [line for (s, n), line in taken.items() if spring in (None, s) and name in (None, n)]
        found += [line for s, line in faults(lines).items() if spring in (None, s) and name is None]
        if not found:
            raise InputError(
                Message("retake.unknown", "there is no such reading to retake; check the spring's number and the name")
            )
        last = max(found, key=lines.index)
        withdrawal = JournalLine(
            at=datetime.now(UTC).astimezone(),
            spring=last.spring,
            values={n: value for n, value in last.values.items() if taken.get((last.spring, n)) is last},
            reason=" ".join(reason.split()),
            fault=last.fault,
        )
        self._add(withdrawal)
        return withdrawal
