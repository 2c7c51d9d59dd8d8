"""What a certificate keeps for after its signatures: long lists of springs, and every reading."""

from collections.abc import Collection, Sequence

from reports import Block, Cell, Heading, Paragraph, Table
from springqc.base.messages import Argument, Figure, Message, sentences
from springqc.base.rounding import figure
from springqc.documents import groups
from springqc.documents.certificate.figures import decimals_of, own_limit, reading
from springqc.documents.certificate.naming import names_of
from springqc.inspection.result import Inspection
from springqc.measurements.readings import OK
from springqc.tolerances import Limit

#: So many springs are named where they are spoken of. That is about one line.
MOST_IN_PLACE = 15
#: Of a longer list, so many stay in place.
_FIRST_FEW = 3
#: More readings than these are attached, and not printed.
MOST_ROWS = 1250
_COLUMNS_A_TABLE = 8
#: A column whose name is longer than this is headed by its number in the certificate's table.
_LONGEST_HEADING = 24
SPRING = Message("column.spring", "Spring")


class Annex:
    """It collects its lists while the certificate's body is written."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._number = 0

    def add(self, title: str, *blocks: Block) -> int:
        """Begin the next annex, and give its number."""
        self._number += 1
        self.blocks += [Heading(Message("annex.title", "Annex {no}: {title}", no=self._number, title=title)), *blocks]
        return self._number

    def listed(self, title: str, ids: Sequence[str]) -> Argument:
        """Give a few springs as they are. Put more into an annex, and give the words that point to it."""
        if len(ids) <= MOST_IN_PLACE:
            return tuple(ids)
        number = self.add(title, Paragraph(", ".join(ids), small=True))
        return Message("annex.see", "{first} … (all in annex {no})", first=tuple(ids[:_FIRST_FEW]), no=number)


def printed_reading(result: Inspection, name: str, row: int, decimals: int) -> str:
    """Print one reading as the certificate's table does. `result` is as drawn."""
    value = float(result.readings.column(name)[row])
    limit: Limit | None = result.characteristics.get(name)
    if value != value:
        return "–"
    if limit is None:
        return figure(value, 12)
    if limit.attribute:
        return "OK" if value == OK else "NOK"
    if limit.solid_length:
        limit = own_limit(limit, float(result.readings.column("nt")[row]))
    sign = result.bounded.get(name, {}).get(result.readings.ids[row], "")
    return Figure(sign + reading(limit, value, decimals, result.rounding))


def every_reading(result: Inspection, removed: Collection[str]) -> list[Block]:
    """Print the readings of an inspection that is as drawn. A table has only the springs that it has readings of."""
    if result.springs > MOST_ROWS:
        attached = Message(
            "annex.readings-attached",
            "The readings of all {springs} springs are attached to the PDF, as readings.csv.",
            springs=result.springs,
        )
        return [Paragraph(attached)]
    legend = [Message("annex.star", "A star (*) marks a reading that does not conform.")]
    if result.marginal:
        legend.append(Message("annex.tilde", "A tilde (~) marks one that is marginal."))
    legend.append(Message("annex.dash", "A dash means that it was not measured."))
    names = list(result.units)
    tables = [_table(result, names[i : i + _COLUMNS_A_TABLE], removed) for i in range(0, len(names), _COLUMNS_A_TABLE)]
    return [Paragraph(sentences(*legend), small=True), *tables]


def _table(result: Inspection, names: list[str], removed: Collection[str]) -> Table:
    ids = result.readings.ids.tolist()
    gone = set(removed)
    labels: dict[str, Sequence[str]] = {SPRING: [_spring(result, spring, spring in gone) for spring in ids]}
    labels |= groups.column(result)
    words = names_of(result)
    header = [*labels, *(_heading(result, name, words[name]) for name in names)]
    rows = []
    for spring, *cells in zip(ids, *labels.values(), *(_column(result, name) for name in names), strict=True):
        if spring in result.faults or any(cell != "–" for cell in cells[len(labels) :]):
            rows.append(cells)
    return Table(header, rows, "l" * len(labels) + "r" * len(names))


def _spring(result: Inspection, spring: str, is_removed: bool) -> str:
    shown = f"* {spring}" if spring in result.faults else spring
    return Message("annex.removed", "{spring} (removed)", spring=shown) if is_removed else shown


def _heading(result: Inspection, name: str, words: str) -> str:
    if len(words) > _LONGEST_HEADING and name in result.characteristics:
        words = Message("annex.numbered", "No. {no}", no=list(result.characteristics).index(name) + 1)
    unit = result.units[name]
    return Message("joined.brackets", "{first} ({second})", first=words, second=unit) if unit else words


def _column(result: Inspection, name: str) -> list[str | Cell]:
    decimals = decimals_of(result, name) if name in result.characteristics else 0
    marks = {x["id"]: "~" for x in result.marginal if x["characteristic"] == name}
    for finding in result.nonconforming:
        if finding["characteristic"] == name:
            marks[finding["id"]] = f"* {marks.get(finding['id'], '')}".strip()
    cells: list[str | Cell] = []
    for row, spring in enumerate(result.readings.ids.tolist()):
        text = printed_reading(result, name, row, decimals)
        if spring in marks:
            text = Message("joined.space", "{first} {second}", first=marks[spring], second=text)
        cells.append(text)
    return cells
