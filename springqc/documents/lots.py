"""A lot's state and life, the lots that a search finds, and the label for a lot's bin."""

from reports import Banner, Block, Bullets, Cell, Document, Facts, Heading, Paragraph, Table, Tone
from reports.label import BinLabel
from springqc.base.errors import count, some
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.documents.wording import local_time
from springqc.measurements.provenance import today
from springqc.records.lots import suspects
from springqc.records.lots.finding import Found
from springqc.records.lots.model import Event, LotRecord
from springqc.records.lots.states import WORDS, spoken

TONES: dict[str, Tone] = {
    "open": "open", "accepted": "good", "rejected": "bad", "conceded": "open", "held": "bad", "scrapped": "bad",
}  # fmt: skip
_HAPPENED = {
    "fail": "failing readings",
    "answer": "questions answered",
    "describe": "described",
    "discard": "readings discarded",
    "void": "voided",
}
_ON_THE_BIN = {
    "open": "Inspection is not complete. Do not use.",
    "rejected": "Do not use. Do not deliver.",
    "held": "Do not use. Do not deliver.",
    "scrapped": "Do not use. Do not deliver.",
}


def state_cell(state: str) -> Cell:
    return Cell(spoken(state), TONES[state])


def happened(event: Event) -> str:
    return _HAPPENED.get(event.kind) or next(words[0] for step, words in WORDS.items() if step == event.kind)


def state_banner(lot: LotRecord) -> Banner:
    lines = [lot.reason]
    if lot.instruments_in_doubt:
        lines.append(suspects.notice(lot.instruments_in_doubt))
    if lot.removed and lot.good:
        lines.append(
            Message(
                "lot.left-out",
                "Its good springs leave out {springs}: {ids}.",
                springs=count(len(lot.removed), "spring"),
                ids=some(lot.removed, 12),
            )
        )
    if out := [x for x in lot.deliveries if x.standing != "stands"]:
        numbers = some([f"{x.certificate} ({x.standing})" for x in out])
        springs = count(sum(x.quantity for x in out), "spring")
        lines.append(
            Message(
                "lot.tell-the-customer",
                "{springs} left on {certificates}. Tell the customer.",
                springs=springs,
                certificates=numbers,
            )
        )
    return Banner(f"LOT {spoken(lot.state).upper()}", TONES[lot.state], lines)


def figures(lot: LotRecord) -> list[tuple[str, object]]:
    return [
        ("Part", lot.part), ("Lot", lot.lot), ("Supplier", lot.supplier),
        ("Heat number", lot.heat or joined(lot.heats)),
        ("Order", lot.order), ("Customer", lot.customer), ("Concession", lot.concession), ("Size", lot.size),
        ("Inspected by", ", ".join(lot.inspected_by)), ("Inspected on", lot.inspected_on),
        ("Good", lot.good), ("Delivered", lot.delivered), ("Balance", lot.balance), ("Recalled", lot.recalled or None),
    ]  # fmt: skip


def lot_sheet(lot: LotRecord) -> Document:
    blocks: list[Block] = [state_banner(lot), Facts(figures(lot))]
    if withdrawn := [withdrawal.note() for withdrawal in lot.withdrawn if withdrawal.failures]:
        blocks += [Heading("Failing readings that were withdrawn"), Bullets(withdrawn)]
    if lot.next:
        blocks += [Heading("It can now be"), Bullets([f"{WORDS[x][0]}: springqc {WORDS[x][1]}" for x in lot.next])]
    if lot.deliveries:
        rows = [
            [x.certificate, x.issued_on, str(x.quantity), x.delivery_note or "", x.customer or "", x.standing]
            for x in lot.deliveries
        ]
        header = ["Certificate", "Issued", "Quantity", "Delivery note", "Customer", "Standing"]
        blocks += [Heading("Deliveries"), Table(header, rows, "llrlll")]
    events = [
        Message(
            "lot.event",
            "{time}, {happened} by {by}, then {state}: {reason}",
            time=local_time(x.at)[:16],
            happened=happened(x),
            by=x.by,
            state=spoken(x.state),
            reason=x.reason,
        )
        for x in lot.events
    ]
    return Document("", [*blocks, Heading("History"), Bullets(events)])


def found_sheet(found: Found) -> Document:
    if not found.lots:
        return Document("", [Paragraph(f'No lot is on record under "{found.text}". {found.note or ""}')])
    rows: list[list[str | Cell]] = [
        [x.part, x.lot, x.supplier or "", state_cell(x.state), *map(str, (x.size, x.delivered)), ", ".join(x.found_as)]
        for x in found.lots
    ]
    table = Table(["Part", "Lot", "Supplier", "State", "Size", "Delivered", "Found as"], rows, "llllrrl")
    begins = [] if found.exact else [Paragraph(f'Nothing is called "{found.text}". These have a name like it.')]
    return Document("", [*begins, *map(Paragraph, filter(None, [found.note])), table])


def bin_label(lot: LotRecord) -> BinLabel:
    """Its code, scanned into a search, finds the lot as it is then."""
    stock = (
        f"{lot.good} {'conceded' if lot.concession else 'good'} of {lot.size}"
        + f", {lot.delivered} delivered" * bool(lot.delivered)
    )
    facts = [
        ("Part", lot.part), ("Lot", lot.lot), ("Springs", stock if lot.state not in _ON_THE_BIN else lot.size),
        ("Heat", lot.heat or joined(lot.heats)), ("Supplier", lot.supplier), ("Printed", today()),
    ]  # fmt: skip
    line = _ON_THE_BIN.get(lot.state) or (f"Only under concession {lot.concession}" if lot.concession else "")
    return BinLabel(spoken(lot.state).upper(), TONES[lot.state], line, Facts(facts).given, f"{lot.part} {lot.lot}")
