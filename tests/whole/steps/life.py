"""The steps of a lot's life, each by any front that has it. A few are also tried where the lot's state bars them."""

from collections.abc import Callable

from tests.whole.fronts.reply import Reply
from tests.whole.inputs import is_impossible
from tests.whole.model import NAMES, Lot, failures_in
from tests.whole.steps.step import step
from tests.whole.steps.worksheets import details_of
from tests.whole.world import World


def if_allowed(name: str, weight: float) -> Callable[[Lot], float]:
    def how_likely(lot: Lot) -> float:
        if lot.allows(name):
            return weight
        return 0.15 if lot.record else 0

    return how_likely


def _seen_in(lot: Lot, replies: list[Reply]) -> None:
    """Note what fails in each inspection that was recorded.

    A request that only gets questions back stores nothing, like `check` without `--record`. Its files stay with
    whoever sent them.
    """
    for reply in replies:
        if reply.data and reply.data.get("record"):
            for reading in failures_in(reply.data["nonconforming"]):
                lot.saw_failing(reading)


def with_words(lot: Lot, reply: Reply, *words: str) -> bool:
    if reply.done:
        lot.words += words
    return reply.done


def _how_likely_to_submit(lot: Lot) -> float:
    """Most of all once a part of the lot has left, or while other readings could hide a worksheet's failures."""
    if lot.record and lot.record["shipped"] and lot.record["in_works"]:
        return 8
    return 3 if not lot.open or any(where and where.is_open for where in lot.shown.values()) else 0.5


@step(_how_likely_to_submit)
def submit_a_file(world: World, lot: Lot) -> bool:
    """It is a first inspection, its completion, a re-examination, or late readings of an accepted lot."""
    sheet = world.inputs.sheet(odd=0.3 if lot.open or lot.state == "rejected" else 0.8)
    replies = world.answering("submit", world.revision, sheet, details_of(world, lot))
    _seen_in(lot, replies)
    if any(reply.data and reply.data.get("record") for reply in replies):
        lot.entered_by.add(world.user)
    return replies[-1].done and replies[-1].data["record"] is not None


@step(if_allowed("sort", 6))
def sort(world: World, lot: Lot) -> bool:
    sheet = world.inputs.sheet(lot.record[world.dice.choice(("in_works", "in_works", "in_works", "size"))], odd=0.8)
    reply = world.answering("sort", lot, sheet)[-1]
    if not reply.done or reply.questions:
        return False
    lot.entered_by.add(world.user)
    sorting = world.api.get(f"/lots/{world.api.get(f'/lots/{lot.id}/life').data['inspection']}").data
    assert sorting["sorted_by"] == [world.user]
    # The first revision has the widest limits, so what fails them fails by any.
    for reading in sheet.readings:
        if reading.fails(1) and not any(map(is_impossible, sheet.readings)):
            lot.saw_failing(reading)
    return True


@step(if_allowed("correct", 1.5))
def correct(world: World, lot: Lot) -> bool:
    failing = sorted(failures_in(lot.inspections[lot.id]["nonconforming"]))
    place = world.dice.choice(failing)[:2] if failing else ("1", world.dice.choice(NAMES))
    [right] = world.inputs.readings([place], odd=0.3 if failing else 0.8)
    reason = world.inputs.words()
    replies = world.answering("correct", lot, right, reason)
    _seen_in(lot, replies)
    return not replies[-1].questions and with_words(lot, replies[-1], reason, world.user)


@step(if_allowed("concession", 3))
def concede(world: World, lot: Lot) -> bool:
    words = {"reference": world.inputs.words(), "reason": world.inputs.words()}
    reply = world.answering("dispose", lot, "concession", words)[-1]
    return not reply.questions and with_words(lot, reply, *words.values(), world.user)


@step(if_allowed("rework", 1))
def rework(world: World, lot: Lot) -> bool:
    reason = world.inputs.words()
    return with_words(lot, world.by_any_front("dispose", lot, "rework", {"reason": reason}, []), reason, world.user)


@step(if_allowed("amend", 0.8))
def amend(world: World, lot: Lot) -> bool:
    words = {"order": world.inputs.words(), "reason": world.inputs.words()}
    reply = world.answering("amend", lot, words)[-1]
    return not reply.questions and with_words(lot, reply, *words.values(), world.user)


@step(if_allowed("void", 1))
def void(world: World, lot: Lot) -> bool:
    reason = world.inputs.words()
    return with_words(lot, world.by_any_front("void", lot, reason), reason, world.user)
