"""Beginning a worksheet, answering its questions, and ending it."""

from tests.whole.looking import worksheet_at
from tests.whole.model import PART, Lot, Worksheet
from tests.whole.steps.step import on_a_worksheet, step
from tests.whole.world import World

_VERDICTS = {"LOT ACCEPTED": "accept", "LOT REJECTED": "reject", "INSPECTION INCOMPLETE": "incomplete"}


def verdict_in(banner: str | None) -> str | None:
    """The verdict with which a banner's line begins. Only an acceptance may come with no reason."""
    heading, _, grounds = (banner or "").partition(": ")
    verdict = _VERDICTS.get(heading)
    assert grounds or verdict in (None, "accept"), banner
    return verdict


def details_of(world: World, lot: Lot) -> dict[str, object]:
    """Name the lot, now and then without its supplier or with another size."""
    supplier = lot.record["supplier"] if lot.record else lot.supplier
    if world.chance(0.2):
        supplier = None if supplier else lot.supplier
    size = lot.record["size"] if lot.record else lot.size
    if lot.record and lot.state != "open" and world.chance(0.85):
        size = lot.record["in_works"] or size
    is_judged = lot.state in ("rejected", "accepted")
    return {
        "lot": lot.number,
        "lot_size": size + 1 if world.chance(0.07) else size,
        "supplier": supplier,
        "heat": (lot.record["heat"] if lot.record else None) or lot.heat,
        "reexamined_by": world.user if is_judged and world.chance(0.9 if lot.state == "rejected" else 0.3) else None,
    }


def _how_likely_to_begin(lot: Lot) -> float:
    if lot.open:
        return 1
    return 20 if lot.state in (None, "open") else 3


@step(_how_likely_to_begin)
def begin(world: World, lot: Lot) -> bool:
    details = details_of(world, lot)
    reply = world.noted(details, world.page.post("/inspect", part=PART, **details))
    if reply.done:
        worksheet_at(world, lot, reply.leads_to)
    return reply.done


@step(lambda lot: 2 if lot.allows("sort") else 0)
def begin_sorting(world: World, lot: Lot) -> bool:
    reply = world.noted("sort", world.page.post(f"/lots/{lot.id}/sort"))
    if reply.done:
        worksheet_at(world, lot, reply.leads_to)
    return reply.done


def _has_open_questions(lot: Lot) -> bool:
    doubts = lot.inspections[max(lot.inspections)]["doubts"] if lot.inspections else []
    return any(doubt["answer"] is None for doubt in doubts)


@step(lambda lot: 6 if _has_open_questions(lot) and not lot.open else 0)
def take_up_the_questions(world: World, lot: Lot) -> bool:
    reply = world.noted("answer", world.page.post(f"/lots/{lot.id}/answer"))
    if reply.done:
        worksheet_at(world, lot, reply.leads_to)
    return reply.done


@on_a_worksheet(lambda worksheet: 1 if worksheet.forms("details") else 0)
def change_details(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    details = {"lot_size": world.dice.choice((5, 5, 6)), "customer": world.inputs.words()}
    fields = worksheet.forms("details")[0] | details
    reply = world.noted(details, world.page.post(f"/work/{worksheet.number}/details", **fields))
    if reply.done:
        lot.size = details["lot_size"]
        worksheet.words["customer"] = details["customer"]
    return reply.done


@on_a_worksheet(lambda worksheet: 12 if worksheet.page.questions else 0)
def answer(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    doubt, offered = world.dice.choice(list(worksheet.page.questions.items()))
    fields = {"doubt": doubt, "answer": world.dice.choice(offered)}
    return world.noted(fields, world.page.post(f"/work/{worksheet.number}/answer", **fields)).done


@on_a_worksheet(lambda worksheet: 4 if worksheet.page.banner and worksheet.forms("first") else 0)
def declare_the_sample(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    fields = worksheet.forms("first")[0] | {"first": world.chance(0.8)}
    return world.noted(fields["first"], world.page.post(f"/work/{worksheet.number}/first", **fields)).done


def _how_likely_to_discard(worksheet: Worksheet) -> float:
    is_stuck = worksheet.entered and not worksheet.page.banner
    return 3 if is_stuck or any(cell.mark == "fail" for cell in worksheet.cells) else 0.5


@on_a_worksheet(_how_likely_to_discard)
def discard(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    reason = world.inputs.words() if world.chance(0.7) else None
    fields = worksheet.forms("discard")[0] | {"reason": reason}
    reply = world.noted(reason, world.page.post(f"/work/{worksheet.number}/discard", **fields))
    if reason:
        assert reply.done, "a worksheet can always be discarded with a reason"
    elif any(x.mark == "fail" and not worksheet.marks_the_spring(x) for x in (*worksheet.typed, *worksheet.in_files)):
        assert not reply.done, "failing readings were discarded without a reason"
    if reply.done and reason:
        worksheet.last_words = [reason, world.user]
    return reply.done


def _how_likely_to_record(worksheet: Worksheet) -> float:
    if not worksheet.forms("record"):
        return 0
    return 1 if verdict_in(worksheet.page.banner) == "incomplete" else 7


@on_a_worksheet(_how_likely_to_record)
def record(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    fields = worksheet.forms("record")[0]
    reply = world.noted(worksheet.page.banner, world.page.post(f"/work/{worksheet.number}/record", **fields))
    if not reply.leads_to.startswith("/lots/"):
        return False
    if promised := verdict_in(worksheet.page.banner):
        assert world.api.get(reply.leads_to).data["verdict"] == promised, "the page promised another verdict"
    if "customer" in worksheet.words and not _were_late_readings(world, reply.leads_to):
        lot.words.append(worksheet.words["customer"])
    return True


def _were_late_readings(world: World, address: str) -> bool:
    """Say whether an inspection only put an accepted lot on hold. That changes none of the lot's details."""
    number = int(address.split("/")[2])
    events = world.api.get(f"{address}/life").data["events"]
    return any(event["kind"] == "fail" and event["inspection"] == number for event in events)


def _outdated_forms(worksheet: Worksheet) -> list[dict[str, str]]:
    return [form for form, entered in worksheet.old_forms if entered != worksheet.entered]


# Only while the lot could be recorded from a fresh page, so that nothing but the page's age stands in the way.
@on_a_worksheet(lambda worksheet: 8 if worksheet.forms("record") and _outdated_forms(worksheet) else 0)
def record_from_an_old_page(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    fields = world.dice.choice(_outdated_forms(worksheet))
    reply = world.noted(fields["seen"], world.page.post(f"/work/{worksheet.number}/record", **fields))
    assert not reply.done, "readings were recorded that the page had not shown"
    worksheet.old_forms = []
    return True
