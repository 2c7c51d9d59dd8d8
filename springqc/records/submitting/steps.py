"""The steps that are judged, and what can come of submitting one."""

from dataclasses import dataclass, field
from typing import NamedTuple

from springqc.inspection.request import Request
from springqc.inspection.result import Inspection


class Seen(NamedTuple):
    """A worksheet, in the version that the person who submits it has looked at."""

    worksheet: int
    version: int


@dataclass(frozen=True)
class Inspect:
    """A lot's first readings, those that complete it, or failing ones that are found after it was accepted."""

    request: Request


@dataclass(frozen=True)
class Reexamine:
    """A new sample of a judged lot."""

    request: Request
    #: Who states that every spring was re-examined, and the bad ones dealt with.
    examiner: str


@dataclass(frozen=True)
class Sort:
    """The readings of every spring of a lot, on what failed."""

    request: Request
    #: The lot's standing inspection, when the step was chosen.
    standing: int
    reason: str = ""


@dataclass(frozen=True)
class Correct:
    """One reading as it should have been typed. It is the request's only value."""

    request: Request
    standing: int
    spring: str
    name: str
    reason: str


@dataclass(frozen=True)
class Concede:
    """The customer's concession on a rejected lot. The request has no readings, but may have answers."""

    request: Request
    standing: int
    reference: str
    reason: str


@dataclass(frozen=True)
class Amend:
    """A lot's details as they should be. The request has no readings, but may have answers."""

    request: Request
    standing: int
    #: Its heat, order or customer, or the reference of its concession.
    details: dict[str, str]
    reason: str


Submission = Inspect | Reexamine | Sort | Correct | Concede | Amend


def inspection_step(request: Request, reexamined_by: str | None) -> Inspect | Reexamine:
    return Inspect(request) if reexamined_by is None else Reexamine(request, reexamined_by)


@dataclass(frozen=True)
class Recorded:
    inspection: Inspection


@dataclass(frozen=True)
class NeedsAnswers:
    """Nothing was stored. The inspection has the questions."""

    inspection: Inspection


@dataclass(frozen=True)
class Unchanged:
    """These readings were on record already. The inspection is the one that stands."""

    inspection: Inspection
    #: The heat, order or customer that the lot's record lacked, and gains.
    described: dict[str, str] = field(default_factory=dict)


Outcome = Recorded | NeedsAnswers | Unchanged
