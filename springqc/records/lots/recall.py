"""Holding the lots that a search has found together, and releasing them together."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError
from springqc.base.messages import Message
from springqc.records.database import Database
from springqc.records.lots import finding, heats, holding
from springqc.records.lots.finding import Found
from springqc.records.lots.life import Life
from springqc.records.lots.states import FINAL
from springqc.records.lots.steps import signed


@dataclass(frozen=True)
class Recall:
    """The lots that a search means, among those that it has found."""

    #: Whether the text is the heat of some lot. Lots that it finds by any other name are then not meant.
    of_a_heat: bool
    meant: set[int]


def of(connection: Connection, found: Found) -> Recall:
    """Choose the lots that are meant. One whose name only resembles the text is not, nor is one that is gone."""
    if not found.exact:
        return Recall(of_a_heat=False, meant=set())
    lots = [lot for lot in found.lots if lot.state not in FINAL]
    if heats.has_lots(connection, found.text):
        return Recall(of_a_heat=True, meant={lot.id for lot in lots if heats.is_of(connection, lot, found.text)})
    # What is found as a heat here was one only before its lot was voided or amended.
    unmeant = {"heat", *finding.FOUND_BY_DIGITS}
    return Recall(of_a_heat=False, meant={lot.id for lot in lots if set(lot.found_as) - unmeant})


def meant_beside(database: Database, text: str, shown: Collection[int]) -> set[int]:
    """Give the lots that a search means, other than those that were shown and could be chosen one by one."""
    with database.reading() as connection:
        return of(connection, finding.find(connection, text)).meant - set(shown)


def hold(database: Database, lots: Collection[int], by: str, reason: str) -> None:
    """Add a hold to each of these lots, whatever other holds it has."""
    if not lots:
        raise InputError(Message("search.nothing-ticked", "no lot is ticked; tick those that are to be put on hold"))
    by, reason = signed(by, reason)
    with database.writing() as connection:
        for number in sorted(lots):
            life = Life.numbered(connection, number)
            if life.state not in FINAL:
                holding.held(life, by, reason)


def release(database: Database, text: str, held_for: str, by: str, reason: str) -> None:
    """End the holds that people added for one reason, on every lot that a search finds. Other holds stay."""
    by, reason = signed(by, reason)
    with database.writing() as connection:
        released = False
        for lot in finding.find(connection, text).lots:
            if lot.state != "held":
                continue
            life = Life.numbered(connection, lot.id)
            if ending := [x.number for x in life.holds if x.cause == "person" and x.reason == held_for]:
                life.take("release", by, reason, holds=ending)
                released = True
        if not released:
            raise RefusedError(
                Message("search.no-such-hold", "none of these lots has that hold any more; load the page again")
            )
