"""What the report and the certificate say of failing readings that no longer count."""

from reports import Block, Heading, Paragraph, Table
from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.documents.wording import local_time
from springqc.inspection.result import Inspection, Sample
from springqc.inspection.withdrawals import Withdrawal

#: A lot that was voided for a wrong unit fails on every spring. The rest are only counted.
_MOST_ROWS = 200
_HOW: dict[str, Message] = {
    "typed over": Message("how.typed-over", "typed over"),
    "cleared": Message("how.cleared", "cleared"),
    "retaken": Message("how.retaken", "retaken"),
    "file replaced": Message("how.file-replaced", "file replaced"),
    "file removed": Message("how.file-removed", "file removed"),
    "mended": Message("how.mended", "mended"),
    "discarded": Message("how.discarded", "discarded"),
    "voided": Message("how.voided", "voided"),
    "other": Message("how.other", "other"),
}


def table(result: Inspection) -> list[Block]:
    """List every failure that was withdrawn or voided, with who did it and why."""
    rows = []
    for deed in sorted([*result.withdrawn, *result.voided], key=lambda deed: deed.at):
        failed = [(x.id, f"{x.characteristic or ''} {x.shown}".strip()) for x in deed.failures]
        if deed.how == "voided" and not failed:
            failed = [("all", "as a sample")]
        rows += [[*each, deed.how, deed.by, local_time(deed.at)[:10], deed.reason or "–"] for each in failed]
    if not rows:
        return []
    header = ["Spring", "Had failed", "How", "By", "On", "Why"]
    blocks: list[Block] = [Heading("Failures that were withdrawn"), Table(header, rows[:_MOST_ROWS], "llllll")]
    if len(rows) > _MOST_ROWS:
        blocks.append(Paragraph(f"… and {len(rows) - _MOST_ROWS} more; the JSON result lists them all."))
    return blocks


def _failing_in(sample: Sample, deed: Withdrawal) -> set[str]:
    return {x.id for x in deed.failures if x.characteristic is None or x.characteristic in sample.characteristics}


def _decisive(result: Inspection) -> list[Withdrawal]:
    """List the withdrawals without which a sample would have reached its rejection number."""
    for sample in (*result.classes.values(), *result.alone.values()):
        own = [deed for deed in result.withdrawn if _failing_in(sample, deed)]
        counted = {x["id"] for x in result.nonconforming if x["characteristic"] in sample.characteristics}
        springs = {spring for deed in own for spring in _failing_in(sample, deed)} - counted - set(result.faults)
        if sample.re and sample.nonconforming < sample.re <= sample.nonconforming + len(springs):
            return own
    return []


def would_have_rejected(result: Inspection) -> list[Message]:
    """Say in one line that the withdrawn readings would have rejected the lot, if they would."""
    if not (deeds := _decisive(result)):
        return []
    reasons = dict.fromkeys(deed.reason or _HOW[deed.how] for deed in deeds)
    line = Message(
        "withdrawn.decisive",
        "Readings that {names} withdrew would have rejected the lot ({reasons}).",
        names=some(list(dict.fromkeys(deed.by for deed in deeds)), 50),
        reasons=some(list(reasons), 50),
    )
    return [line]
