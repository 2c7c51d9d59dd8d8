"""A lot's nonconforming springs, where they are too many to list: counted by cause, and named in a file."""

from collections import Counter

from reports import Attachment, Table
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.documents.wording import named
from springqc.inspection.ceilings import share
from springqc.inspection.result import Finding, Inspection
from springqc.measurements.writing import Rows, to_csv, to_xlsx

#: Nobody works through a longer list than this on a screen or on paper. It is about four pages.
MOST_LISTED = 200
FILE = "nonconforming.csv"


def _side(result: Inspection, finding: Finding) -> str:
    limit = result.characteristics[finding["characteristic"]]
    value = finding["value"]
    if isinstance(value, str):
        return "not OK"
    return "too low" if limit.lower is not None and value < limit.lower else "too high"


def counts(result: Inspection) -> Table:
    """Count the failures by characteristic and side, the most frequent first. A spring may count in several rows."""
    causes = Counter((x["characteristic"], _side(result, x)) for x in result.nonconforming)
    rows = [
        [named(result.characteristics[name]), side, str(springs), f"{share(springs, result.lot_size)} %"]
        for (name, side), springs in causes.most_common()
    ]
    if faulty := len(result.faults):
        rows.append(["Other faults", "broken or marked", str(faulty), f"{share(faulty, result.lot_size)} %"])
    return Table(["Characteristic", "Fault", "Springs", "Of the lot"], rows, "llrr")


def rows(judged: Inspection) -> Rows:
    """Give a header, and a row for each fault of each spring, in the drawing's units and the order of the springs."""
    result = judged.as_drawn()
    by_spring: dict[str, list[list[str | float | None]]] = {spring: [] for spring in result.remove}
    for spring, why in result.faults.items():
        by_spring[spring].append([spring, None, None, None, why])
    for finding in result.nonconforming:
        spring = finding["id"]
        limit = result.characteristics[finding["characteristic"]]
        by_spring[spring].append([spring, limit.name, finding["value"], limit.unit, _side(result, finding)])
    yield ["Spring", "Characteristic", "Reading", "Unit", "Fault"]
    for own in by_spring.values():
        yield from own


def as_csv(judged: Inspection) -> bytes:
    return to_csv(rows(judged))


def export(judged: Inspection, kind: str) -> bytes:
    if kind == "csv":
        return as_csv(judged)
    if kind == "xlsx":
        return to_xlsx({"Nonconforming": rows(judged)})
    raise InputError(
        Message(
            "export.nonconforming-format",
            'the nonconforming springs cannot be listed as "{kind}"; end the name with .csv or .xlsx',
            kind=kind,
        )
    )


def attachment(judged: Inspection) -> Attachment:
    return Attachment(FILE, "text/csv", "The nonconforming springs", as_csv(judged))
