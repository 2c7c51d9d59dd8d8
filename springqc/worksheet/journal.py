"""What a rig takes, line by line. A worksheet and a terminal's journal file hold the same lines."""

from collections.abc import Sequence
from datetime import datetime

from sampling import Severity
from springqc.base.messages import Message
from springqc.base.results import Result
from springqc.base.rounding import figure
from springqc.measurements.provenance import Instrument
from springqc.measurements.readings import Trace

FORMAT = 1


class Opening(Result):
    """A journal's first line: what is being measured."""

    format: int = FORMAT
    part: str
    lot: str | None
    lot_size: int
    supplier: str | None = None
    severity: dict[str, Severity]


class JournalLine(Result):
    """Readings of one spring; or, with a `reason`, the withdrawal of those values for a retake."""

    at: datetime
    spring: int
    #: In N and mm; an attribute is "OK" or "NOK".
    values: dict[str, float | str]
    reason: str | None = None
    instrument: Instrument | None = None
    trace: Trace | None = None
    #: Whether the operator typed them. Only such a reading can be corrected on record.
    typed: bool = False
    #: Whether the operator was asked about these values, and kept them.
    kept: bool = False
    #: Why the spring is nonconforming whatever its readings are, as when it broke.
    fault: str | None = None


def standing(lines: Sequence[JournalLine]) -> dict[tuple[int, str], JournalLine]:
    """Give the line of each reading that was not withdrawn, by spring and name, oldest first."""
    found: dict[tuple[int, str], JournalLine] = {}
    for line in lines:
        for name in line.values:
            found.pop((line.spring, name), None)
            if line.reason is None:
                found[line.spring, name] = line
    return found


def faults(lines: Sequence[JournalLine]) -> dict[int, JournalLine]:
    """Give the line of each fault that no retake has withdrawn, by spring."""
    found: dict[int, JournalLine] = {}
    for line in lines:
        if line.reason is not None and line.fault:
            found.pop(line.spring, None)
        elif line.fault:
            found[line.spring] = line
    return found


def shown(values: dict[str, float | str]) -> str:
    """List a line's values, in N and mm.

    >>> shown({"F1": 13000.0, "look": "OK"})
    'F1 13000, look OK'
    """
    texts = {name: value if isinstance(value, str) else figure(value, 12) for name, value in values.items()}
    named = [Message("failure.named-value", "{name} {value}", name=name, value=text) for name, text in texts.items()]
    return Message("list", "{items}", items=tuple(named))


def note_on_retake(line: JournalLine) -> Message:
    return Message(
        "reading.retaken-at-rig",
        "Retaken: spring {spring}, {values} ({reason})",
        spring=line.spring,
        values=shown(line.values) or line.fault or "",
        reason=line.reason or "",
    )


def journal_bytes(opening: Opening, lines: Sequence[JournalLine]) -> bytes:
    return b"".join(line.model_dump_json().encode() + b"\n" for line in (opening, *lines))
