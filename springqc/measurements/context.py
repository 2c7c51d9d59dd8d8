"""What the readers know while they read one file of a lot: the part, the options, the form, and where to ask."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from springqc.base.files import File
from springqc.base.units import DrawnUnit
from springqc.doubts import FEW, Inquiry, Question, Reply
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.model import NO_FORM, Form, plain
from springqc.measurements.forms.sighting import Sighting
from springqc.measurements.layouts.headers import Matcher
from springqc.measurements.options import CURVE_ROLES, ReadOptions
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
    #: All that a person has said of this file's form, and what is only proposed for this sheet.
    form: Form = NO_FORM
    proposal: Form = NO_FORM
    sighting: Sighting = field(default_factory=Sighting)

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
        return self.inquiry.ask(grid.at(question.cells), grid.digest, question, self._all_files(grid))

    def is_answered(self, grid: Grid, question: Question) -> bool:
        """Say whether a question about one file has an answer already, without asking it."""
        return self.inquiry.is_answered(grid.digest, question, self._all_files(grid))

    def _all_files(self, grid: Grid) -> str | None:
        return self.digest + grid.sheet if len(self.files) > FEW else None

    def on(self, form: Form, confirmed: Form | None, found: Collection[str]) -> "Context":
        """Give the context of a file that is read by this form. `found` are the file's headers and labels."""
        own = replace(self, form=form, sighting=Sighting(confirmed))
        present = [x for x in form.columns if plain(x.header) in found or x.header.isdecimal()]
        return own._guided_by(form, form.model_copy(update={"columns": present})) if form.columns else own

    def proposing(self, proposal: Form) -> "Context":
        """Give the context of a sheet for which these columns are proposed."""
        return replace(self, proposal=proposal)._guided_by(self.form.over(proposal), proposal)

    def _guided_by(self, guide: Form, in_the_file: Form) -> "Context":
        roles: dict[str, str] = {}
        units = {}
        for column in in_the_file.columns:
            if column.holds in (*CURVE_ROLES, "characteristic", "value") and column.holds not in self.targets:
                roles[column.holds] = column.header
            if column.holds in CURVE_ROLES and column.unit:
                units[column.holds] = column.unit
        options = replace(
            self.options,
            columns=roles | dict(self.options.columns),
            decimal=self.options.decimal or guide.decimal,
            force_unit=self.options.force_unit or units.get("force"),
            travel_unit=self.options.travel_unit or units.get("travel") or units.get("length"),
        )
        return replace(self, options=options, matcher=Matcher(self.targets, self.matcher.told, guide))
