"""A lot's state and life, the lots that a search finds, and the label for a lot's bin."""

from reports import Banner, Block, Bullets, Cell, Document, Facts, Heading, Paragraph, Table, Tone
from springqc.base.errors import count, some
from springqc.base.heats import joined
from springqc.base.messages import Message, sentences
from springqc.documents import groups
from springqc.documents.witnessing import offers_table
from springqc.documents.wording import local_time
from springqc.inspection.verdict_line import MOST_NAMED, VerdictLine, verdict_line
from springqc.records.lots import suspects
from springqc.records.lots.finding import Found
from springqc.records.lots.model import Delivery, Event, LotRecord
from springqc.records.lots.states import BY_VERDICT, WORDS, spoken

TONES: dict[str, Tone] = {
    "open": "open", "accepted": "good", "rejected": "bad", "conceded": "open", "held": "bad", "scrapped": "bad",
    "returned": "bad", "closed": "open",
}  # fmt: skip
_HAPPENED = {
    "fail": "failing readings",
    "answer": "questions answered",
    "result": "judged again by its tests",
    "describe": "described",
    "discard": "readings discarded",
    "import": "imported",
    "void": "voided",
    "scrap-some": "springs scrapped",
    "take-back": "delivery taken back",
    "offer": "offered",
    "end-offer": "offer taken back",
    "confirm": "confirmed",
    "decline": "declined",
    "further-result": "further result entered",
}


def state_cell(state: str) -> Cell:
    return Cell(spoken(state), TONES[state])


def happened(event: Event) -> str:
    return _HAPPENED.get(event.kind) or next(words[0] for step, words in WORDS.items() if step == event.kind)


def state_banner(lot: LotRecord) -> Banner:
    lines = _reasons(lot)
    if lot.instruments_in_doubt:
        lines.append(suspects.notice(lot.instruments_in_doubt))
    if lot.removed and lot.good:
        lines.append(_about_the_removed(lot))
    if lot.uninspected and lot.state != "rejected":
        lines.append(
            Message(
                "lot.came-back",
                "Its last inspection does not cover the {springs} that came back. Keep them apart, and re-examine "
                "all {in_works} in the works before you deliver them.",
                springs=count(lot.uninspected, "spring"),
                in_works=lot.in_works,
            )
        )
    if out := [x for x in lot.deliveries if x.standing != "stands" and not x.taken_back]:
        numbers = some([f"{x.certificate} ({x.standing})" for x in out])
        springs = count(sum(x.quantity for x in out), "spring")
        lines.append(
            Message(
                "lot.tell-the-customer",
                "You have certified {springs} on {certificates}. Tell the customer.",
                springs=springs,
                certificates=numbers,
            )
        )
    return Banner(*_line(lot), lines)


def _line(lot: LotRecord) -> VerdictLine:
    """Give the line of the inspection that stands, or the lot's state where a decision has overruled that."""
    if lot.judged and lot.state in BY_VERDICT.values():
        return verdict_line(lot.judged, len(lot.removed))
    heading = f"LOT {spoken(lot.state).upper()}"
    if lot.instruments_in_doubt and lot.state != "held":
        return VerdictLine(f"{heading}, INSTRUMENT IN DOUBT", "open")
    return VerdictLine(heading, TONES[lot.state])


def _reasons(lot: LotRecord) -> list[str]:
    """Give the lot's reason sentence by sentence, without those that only repeat the line."""
    if lot.reason.code != "sentences" or lot.state not in BY_VERDICT.values():
        return [lot.reason]
    told = [x for x in lot.reason.arguments.values() if isinstance(x, Message)]
    in_the_line = {"lot.incomplete"}
    if lot.judged and lot.failed == lot.judged.failed and len(lot.failed) <= MOST_NAMED:
        in_the_line.add("lot.failed-in")
    return [x for x in told if x.code not in in_the_line]


def _about_the_removed(lot: LotRecord) -> Message:
    springs = count(len(lot.removed), "spring")
    ids = some(lot.removed, 12)
    set_aside = lot.taken_out - (lot.first_size - lot.size)
    if lot.shipped and set_aside < len(lot.removed):
        return Message(
            "lot.shipped-before-failing",
            "{springs} failed ({ids}), and {number} had been shipped by then. Tell the customer.",
            springs=springs,
            ids=ids,
            number=len(lot.removed) - set_aside,
        )
    left_out = Message("lot.left-out", "Its good springs leave out {springs}: {ids}.", springs=springs, ids=ids)
    if any(x.shipped and x.standing == "outdated" for x in lot.deliveries):
        return sentences(left_out, Message("lot.may-have-left", "Any that you do not find in the works has left."))
    return left_out


def whereabouts(lot: LotRecord) -> list[tuple[str, int]]:
    """Say where the lot's springs are. The places that are seldom used are left out while they are empty."""
    if lot.state == "closed":
        return []
    seldom = [("Taken out", lot.taken_out), ("Scrapped", lot.scrapped), ("Returned", lot.returned)]
    return [("In the works", lot.in_works), ("Shipped", lot.shipped), *(place for place in seldom if place[1])]


def figures(lot: LotRecord) -> list[tuple[str, object]]:
    return [
        ("Part", lot.part), ("Lot", lot.lot), ("Supplier", lot.supplier),
        ("Heat number", lot.heat or joined(lot.heats)),
        ("Order", lot.order), ("Customer", lot.customer), ("Concession", lot.concession), ("Size", lot.size),
        ("Inspected by", ", ".join(lot.inspected_by)), ("Inspected on", lot.inspected_on),
        ("Good", lot.good), ("Delivered", lot.delivered), ("Balance", lot.balance), ("Recalled", lot.recalled or None),
        *whereabouts(lot),
    ]  # fmt: skip


def lot_sheet(lot: LotRecord) -> Document:
    blocks: list[Block] = [state_banner(lot), Facts(figures(lot)), *groups.balances(lot), *offers_table(lot.offers)]
    if withdrawn := [withdrawal.note() for withdrawal in lot.withdrawn if withdrawal.failures]:
        blocks += [Heading("Failing readings that were withdrawn"), Bullets(withdrawn)]
    if lot.next:
        blocks += [Heading("It can now be"), Bullets([f"{WORDS[x][0]}: springqc {WORDS[x][1]}" for x in lot.next])]
    if lot.deliveries:
        rows = [
            [x.certificate, x.issued_on, _quantity_of(x), x.delivery_note or "", x.customer or "", _standing_of(x)]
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


def _quantity_of(delivery: Delivery) -> str:
    return f"{delivery.quantity} {delivery.group}" if delivery.group else str(delivery.quantity)


def _standing_of(delivery: Delivery) -> str:
    return "taken back" if delivery.taken_back else delivery.standing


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
