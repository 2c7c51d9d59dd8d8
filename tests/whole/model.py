"""What the test knows by itself: the limits, what its users enter, and what they were shown."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tests.making import part_text
from tests.whole.fronts.html import Html

PART = "HS-1"
NAMES = ("F1", "L0")
#: So many springs are drawn, and one that fails rejects the lot.
SAMPLE = 3
GROUPS = ("yellow", "blue")
SUPPLIER = "Fédération <Acme> & Co"
USERS = ("Asha Rao", "Дмитрий <b>{by}</b>", "Quality manager")


def limits(revision: int) -> dict[str, tuple[int, int]]:
    """Give the limits of a revision of the part. Every second one allows less force."""
    return {"F1": (12000, 14000) if revision % 2 else (12000, 13800), "L0": (365, 375)}


def part_file(revision: int) -> str:
    force, length = (f"{low}-{high}" for low, high in limits(revision).values())
    groups = "groups = { yellow = 370, blue = 375 }"
    characteristics = f'F1 = {{ length = 310, limits = "{force}" }}\nL0 = {{ limits = "{length}", {groups} }}'
    return f'revision = "R{revision}"\n' + part_text(characteristics, f"plan = {{ n = {SAMPLE}, ac = 0 }}")


class Reading(NamedTuple):
    spring: str
    name: str
    value: float

    @property
    def text(self) -> str:
        return f"{self.value:.10g}"

    def fails(self, revision: int) -> bool:
        low, high = limits(revision)[self.name]
        return not low <= self.value <= high


class Sheet(NamedTuple):
    """A file of readings."""

    name: str
    readings: list[Reading]
    #: Whether it holds nothing that could be asked about.
    is_plain: bool = True
    remark: str = ""

    @property
    def text(self) -> str:
        rows: dict[str, list[str]] = {}
        for reading in self.readings:
            rows.setdefault(reading.spring, [reading.spring]).append(reading.text)
        lines = [",".join(row) for row in (["id", *NAMES], *rows.values())]
        if self.remark:
            lines += ["", f'"{self.remark}"']
        return "\n".join(lines) + "\n"

    def verdict(self, revision: int) -> str:
        """Give the verdict on a plain sheet that has no more springs than the sample."""
        if any(reading.fails(revision) for reading in self.readings):
            return "reject"
        return "accept" if len(self.readings) == SAMPLE * len(NAMES) else "incomplete"


class Cell(NamedTuple):
    """A cell of the grid, or of a file as the page shows it."""

    spring: str
    name: str
    text: str
    mark: str
    #: For a file's cell, the fields of the form that mends it.
    place: dict[str, str] | None = None

    @property
    def reading(self) -> Reading | None:
        try:
            return Reading(self.spring, self.name, float(self.text))
        except ValueError:
            return None


@dataclass
class Worksheet:
    """A worksheet, as its pages showed it last."""

    number: int
    revision: int
    sorts: bool
    #: None once it is recorded.
    page: Html | None
    is_open: bool = True
    #: The cells that are to be filled.
    needed: list[tuple[str, str]] = field(default_factory=list)
    typed: list[Cell] = field(default_factory=list)
    #: The grid's cells that come from a file, the rig or the record.
    given: list[Cell] = field(default_factory=list)
    in_files: list[Cell] = field(default_factory=list)
    #: Each form for recording that it has shown, with what was entered by then.
    old_forms: list[tuple[dict[str, str], list[Cell]]] = field(default_factory=list)
    #: By spring and name, what the rig has taken and not withdrawn.
    measured: dict[tuple[str, str], Reading] = field(default_factory=dict)
    #: Users' words that its page must show while it is open, and once it is discarded.
    words: dict[str, str] = field(default_factory=dict)
    last_words: list[str] = field(default_factory=list)

    @property
    def cells(self) -> list[Cell]:
        return [*self.typed, *self.given, *self.in_files]

    @property
    def entered(self) -> list[Cell]:
        """What was typed and uploaded, without the marks."""
        return [cell._replace(mark="") for cell in (*self.typed, *self.in_files) if cell.text]

    @property
    def empty(self) -> list[tuple[str, str]]:
        filled = {(cell.spring, cell.name) for cell in self.cells if cell.text} | set(self.measured)
        return [place for place in self.needed if place not in filled]

    def marks_the_spring(self, cell: Cell) -> bool:
        """Say whether a good reading of a sorting is marked because its spring has failed before."""
        return self.sorts and cell.place is not None and cell.mark == "fail" and not cell.reading.fails(self.revision)

    def forms(self, action: str) -> list[dict[str, str]]:
        return self.page.forms(f"/work/{self.number}/{action}") if self.page else []


@dataclass
class Stock:
    """What has left the works, by what the users did."""

    #: The springs that are out, by delivery note.
    out: dict[str, int] = field(default_factory=dict)
    #: Their ids, for the deliveries that named them.
    ids: dict[str, list[str]] = field(default_factory=dict)
    scrapped: int = 0


@dataclass
class Lot:
    number: str
    supplier: str | None
    size: int = 5
    steps_taken: int = 0
    worksheets: dict[int, Worksheet] = field(default_factory=dict)
    #: Every reading that was shown as failing, with the worksheet that showed it, or None if a reply did.
    shown: dict[Reading, Worksheet | None] = field(default_factory=dict)
    #: Users' words that its record must show.
    words: list[str] = field(default_factory=list)
    #: Its record, as the API gave it last, and the events that were new in that.
    record: dict | None = None
    new_events: list[dict] = field(default_factory=list)
    inspections: dict[int, dict] = field(default_factory=dict)
    #: By record, since a lot that is voided may come again under another supplier.
    stocks: dict[int, Stock] = field(default_factory=dict)
    #: Everyone who has entered a reading of it.
    entered_by: set[str] = field(default_factory=set)

    @property
    def stock(self) -> Stock:
        return self.stocks.setdefault(self.record["id"], Stock())

    @property
    def heat(self) -> str:
        """Each lot has a heat of its own, so that a step changes no lot but the one that is looked at."""
        return f"H{''.join(filter(str.isdigit, self.number))}"

    @property
    def open(self) -> list[Worksheet]:
        return [worksheet for worksheet in self.worksheets.values() if worksheet.is_open]

    @property
    def state(self) -> str | None:
        return self.record["state"] if self.record else None

    @property
    def id(self) -> int:
        """The number by which the page and the API know it."""
        return self.record["inspection"] or max(event["inspection"] or 0 for event in self.record["events"])

    def allows(self, step: str) -> bool:
        return self.record is not None and step in self.record["next"]

    def saw_failing(self, reading: Reading, where: Worksheet | None = None) -> None:
        self.shown.setdefault(reading, where)


def failures_in(listed: list[dict]) -> set[Reading]:
    """Give the readings of an inspection's `nonconforming`, or of a withdrawal's `failures`."""
    return {Reading(x["id"], x["characteristic"], x["value"]) for x in listed if x["characteristic"]}
