"""Putting lots on hold, and ending their holds."""

from springqc.base.errors import some
from springqc.base.messages import Action, Message
from springqc.records.database import Database
from springqc.records.lots.holds import Hold
from springqc.records.lots.life import Life, failing_springs
from springqc.records.lots.model import LotRecord
from springqc.records.lots.refusals import TEST_STANDS, bar_to_settling
from springqc.records.lots.steps import Which, life_of, signed

_SAY_REMOVED = Action("action.say-removed", "say so with --removed", "say so by the tick box")
_SAY_WHICH = Action("action.name-hold", "say which one ends with --hold N", "choose the one that ends")
_OR_ALONE = Action(
    "action.release-heat",
    "end that with `heat --release`, or free this lot alone with --hold N",
    "search for the heat to release it, or choose that hold to free this lot alone",
)


def hold(database: Database, which: Which, by: str, reason: str) -> LotRecord:
    """Add a hold to a lot."""
    with database.writing() as connection:
        return held(life_of(connection, which), *signed(by, reason)).record()


def held(life: Life, by: str, reason: str) -> Life:
    """Add a hold within a transaction that is open."""
    life.require("hold")
    # A request that is sent twice must not leave a second hold to be released.
    if any((x.cause, x.by, x.reason) == ("person", by, reason) for x in life.holds):
        return life
    return life.take("hold", by, reason)


def release(
    database: Database, which: Which, by: str, reason: str, removed: bool = False, number: int | None = None
) -> LotRecord:
    """End the hold with this number, or the only one.

    A lot with no hold is released from its instruments in doubt, whose readings then stand.
    `removed` states that the springs whose readings put the lot on hold have been taken out of it.
    """
    with database.writing() as connection:
        life = life_of(connection, which)
        life.require("release")
        if not life.holds and number is None:
            despite = [suspect.to_dict() for suspect in life.suspects]
            return life.take("release", *signed(by, reason), holds=[], despite=despite).record()
        ending = _meant(life, number)
        if any(x.cause == "test" for x in ending):
            raise life.refusal("release", TEST_STANDS)
        details = {"holds": [x.number for x in ending]}
        if life.unsettled and any(x.cause == "readings" for x in ending):
            _check_settled(life, removed)
            details["settles"] = [result.record.id for result in life.unsettled if result.record]
        return life.take("release", *signed(by, reason), **details).record()


def _meant(life: Life, number: int | None) -> list[Hold]:
    """Give the holds that a release ends. Late readings for a lot that was on hold already end with that hold."""
    numbers = some([str(x.number) for x in life.holds])
    if number is not None:
        if named := [x for x in life.holds if x.number == number]:
            return named
        why = Message("release.no-such-hold", "it has no open hold {number}", number=number)
        raise life.refusal("release", why)
    if len(life.holds) > 1 and [x.cause for x in life.holds] != ["person", "readings"]:
        why = Message("release.several", "it has the holds {numbers}; {remedy}", numbers=numbers, remedy=_SAY_WHICH)
        raise life.refusal("release", why)
    if heat := life.holds[0].heat:
        why = Message("release.heat-on-hold", "its whole heat {heat} is on hold; {remedy}", heat=heat, remedy=_OR_ALONE)
        raise life.refusal("release", why)
    return life.holds


def _check_settled(life: Life, removed: bool) -> None:
    if why := bar_to_settling(life, "release"):
        raise life.refusal("release", why)
    if not removed:
        why = Message(
            "release.springs-failed",
            "{springs} failed. Take them out and {remedy}, or sort the lot; if those readings were a mistake, "
            "void them",
            springs=failing_springs(life.unsettled),
            remedy=_SAY_REMOVED,
        )
        raise life.refusal("release", why)
