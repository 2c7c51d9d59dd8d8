"""The springs to remove, and why each fails."""

from reports import Block, Heading, Paragraph, Table
from springqc.base.messages import Message
from springqc.documents import nonconforming
from springqc.documents.results import shown
from springqc.inspection.result import Finding, Inspection

#: Enough of a long list to show what its entries look like.
_FIRST_FEW = 10


def removal(result: Inspection, most: int, where_all_are: Message) -> list[Block]:
    """List the springs to remove. Of more than `most`, give the counts, the first few, and where all are listed."""
    if not result.remove or (result.open_doubts and result.verdict != "reject"):
        return []
    heading = Heading("Springs to remove")
    if len(result.remove) <= most:
        return [heading, *_named_one_by_one(result, most)]
    only_the_first = Message(
        "result.first-to-remove",
        "These are the first {shown} of the {number} springs to remove. {where}",
        shown=_FIRST_FEW,
        number=len(result.remove),
        where=where_all_are,
    )
    return [heading, nonconforming.counts(result), Paragraph(only_the_first), *_named_one_by_one(result, _FIRST_FEW)]


def _named_one_by_one(result: Inspection, most: int) -> list[Block]:
    if not result.remove:
        return []
    listed = set(result.remove[:most])
    coils = (
        dict(zip(result.readings.ids.tolist(), result.readings.values["nt"].tolist(), strict=True))
        if "nt" in result.readings.values and "Lc" in result.characteristics
        else {}
    )

    def why(finding: Finding) -> str:
        limit = result.characteristics[finding["characteristic"]]
        if limit.attribute:
            return f"{limit.name} not OK"
        nt = coils.get(finding["id"])
        own = limit.model_copy(update={"upper": limit.upper_for(nt)}) if nt is not None and nt == nt else limit
        return f"{limit.name} {shown(result, limit.name, finding['value'])} {limit.unit} (limit {own.describe()})"

    reasons: dict[str, list[str]] = {
        spring: [result.faults[spring]] if spring in result.faults else [] for spring in result.remove[:most]
    }
    for finding in result.nonconforming:
        if finding["id"] not in listed:
            break
        reasons[finding["id"]].append(why(finding))
    return [Table(["Spring", "Why"], [[name, "; ".join(found)] for name, found in reasons.items()], "ll")]
