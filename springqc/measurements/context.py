"""What the readers know while they read one lot: the part, the options, and where to ask."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

from springqc.base.files import File
from springqc.base.units import DrawnUnit
from springqc.doubts import FEW, Inquiry, Question, Reply
from springqc.measurements.formats.grid import Grid
from springqc.measurements.layouts.headers import Matcher
from springqc.measurements.options import ReadOptions
from springqc.measurements.targets import Targets
from springqc.tolerances import Limits


@dataclass
class Context:
    options: ReadOptions
    inquiry: Inquiry = field(default_factory=Inquiry)
    #: None where a curve is looked at without a part.
    limits: Limits | None = None
    matcher: Matcher = field(default_factory=lambda: Matcher({}, {}))
    files: list[File] = field(default_factory=list)

    @property
    def targets(self) -> Targets:
        return self.matcher.targets

    def bare(self, base: str) -> DrawnUnit:
        """The unit of a length, a force or a rate that states none."""
        return self.limits.drawn_units.in_place_of(base) if self.limits else DrawnUnit(base)

    @cached_property
    def digest(self) -> str:
        """Of all the files, in whatever order they came."""
        return hashlib.sha256("".join(sorted(file.digest for file in self.files)).encode()).hexdigest()

    def ask(self, grid: Grid, question: Question) -> Reply:
        """Ask about one file. Among many files, such as one for each spring, the same question is asked once."""
        all_files = self.digest + grid.sheet if len(self.files) > FEW else None
        return self.inquiry.ask(grid.at(question.cells), grid.digest, question, all_files)
