"""What the records know that bears on a lot, as a value. The judge is given it, and never asks the records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from springqc.doubts import Doubt
from springqc.inspection.request import Request
from springqc.measurements.forms.shelf import Shelved
from springqc.measurements.provenance import Instrument, Mention, Used, unregistered


@dataclass(frozen=True)
class History:
    #: The questions of the lot's earlier inspections. Their answers hold until they are answered anew.
    asked: Sequence[Doubt] = ()
    #: By a column's header, the answer that was kept for the part.
    kept: Mapping[str, str] = field(default_factory=dict)
    #: Instruments that the lot's earlier readings name, and whose question is still open.
    instruments: Sequence[Instrument] = ()
    #: Gives instruments as the register knows them.
    registered: Callable[[list[Instrument], list[Mention]], Used] = field(default=unregistered)
    #: The forms that are stored for the whole works, the oldest first.
    forms: Sequence[Shelved] = ()
    #: The revision that has superseded the part's.
    later_revision: str | None = None

    def added_to(self, request: Request) -> Request:
        answers = replace(request.answers, earlier=[*request.answers.earlier, *self.asked])
        return replace(
            request,
            answers=answers.keeping(self.kept),
            instruments=[*request.instruments, *self.instruments],
            registered=self.registered,
            stored_forms=[*request.stored_forms, *self.forms],
            later_revision=self.later_revision,
        )
