"""What is kept on record about the origin of readings."""

from datetime import UTC, date, datetime

from springqc.tolerances.limit import Result


def today() -> date:
    return datetime.now(UTC).astimezone().date()


class Column(Result):
    """How a column was understood. `name` is None for one that was ignored."""

    header: str
    name: str | None = None
    unit: str | None = None


class Source(Result):
    file: str
    columns: list[Column]

    def describe(self) -> str:
        used = [
            c.header
            if c.header in (c.name, f"{c.name} ({c.unit})")
            else f'"{c.header}" as {c.name}' + (f" in {c.unit}" if c.unit else "")
            for c in self.columns
            if c.name
        ]
        ignored = [f'"{c.header}"' for c in self.columns if not c.name]
        return ", ".join(used) + (f"; ignored: {', '.join(ignored)}" if ignored else "")


class Instrument(Result):
    id: str
    calibration_due: date | None = None
    #: The last day on which it gave a reading of this lot.
    used_on: date | None = None

    @property
    def overdue(self) -> bool:
        return bool(self.calibration_due and self.used_on and self.calibration_due < self.used_on)

    def describe(self) -> str:
        if self.calibration_due is None:
            return self.id
        return f"{self.id}, calibration due {self.calibration_due}" + (" (OVERDUE when used)" if self.overdue else "")


def declared(name: str | None, due: date | None) -> list[Instrument]:
    """The instrument that an inspector names for readings that do not name their own."""
    return [Instrument(id=name or "the instrument", calibration_due=due, used_on=today())] if name or due else []
