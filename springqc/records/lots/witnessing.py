"""Offering a lot to a witness, and the witness's answer. Each is an event of the lot."""

import json
from collections.abc import Iterable
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import InputError, RefusedError
from springqc.base.messages import Action, Message, sentences
from springqc.records import accounts
from springqc.records.accounts import Account
from springqc.records.database import Database
from springqc.records.lots import offers
from springqc.records.lots.life import Life
from springqc.records.lots.model import LotRecord
from springqc.records.lots.offers import Offer
from springqc.records.lots.states import DELIVERABLE, spoken
from springqc.records.lots.steps import LONGEST_REASON, Which, life_of
from springqc.records.names import key, loose, named
from springqc.records.schema import events
from springqc.records.stored import NotOnRecordError
from springqc.records.submitting import unrecorded

#: It is said alike of a lot that does not exist, so that a witness cannot find out which do.
NOT_OFFERED = Message("witness.not-offered", "no such lot is offered to you; ask the works to offer it")
_REMARK = Message("what.witness-remark", "a remark that says why")
_ADD_THE_ACCOUNT = Action(
    "action.add-witness",
    "add one with: springqc account NAME --role witness --organisation ORGANISATION",
    "have an admin add one under Settings",
    "settings",
)


class Answer(NamedTuple):
    """What a witness says to an offer."""

    confirms: bool
    #: The lot's version, as the witness was shown it. Declining needs none.
    seen: int | None
    remark: str | None = None


def account_of(connection: Connection, name: str) -> Account:
    """Find the active account of a witness, or refuse."""
    for account in accounts.witnesses(connection):
        if key(account.name) == key(name):
            return account
    raise RefusedError(
        Message(
            "witness.no-account",
            "{name} has no active account as a witness; check the name, or {remedy}",
            name=name,
            remedy=_ADD_THE_ACCOUNT,
        )
    )


def check_is_independent(life: Life, witness: str, approvers: Iterable[str]) -> None:
    """Refuse a witness who has measured or re-examined the lot, or who approves it."""
    reexaminers = [row.reexamined_by for row in life.judged if row.reexamined_by]
    if loose(witness) in map(loose, [*life.inspected_by, *reexaminers, *approvers]):
        raise RefusedError(
            Message(
                "witness.not-independent",
                "{name} has inspected or approves lot {lot}, and so cannot be its witness; name the purchaser's or "
                "the authority's inspector",
                name=witness,
                lot=life.row.lot,
            )
        )


def offer_to(life: Life, witness: Account) -> Offer | None:
    """Find the lot's offer to this account. One that was made while it acted for another organisation is none."""
    found = offers.to(life.events, witness.name)
    return found if found and loose(found.organisation) == loose(witness.organisation) else None


def still_to_offer_to(life: Life) -> list[Account]:
    """List the witnesses to whom a lot could be offered now, and is not."""
    if life.state not in DELIVERABLE:
        return []
    return [witness for witness in accounts.witnesses(life.connection) if not offer_to(life, witness)]


def offer(database: Database, which: Which, witness: str, by: str) -> LotRecord:
    """Let a witness see and confirm a lot that could be certified. Offering it again changes nothing."""
    by = named(by, YOUR_NAME)
    with database.writing() as connection:
        life = life_of(connection, which)
        account = account_of(connection, witness)
        if life.state not in DELIVERABLE:
            raise RefusedError(
                Message(
                    "witness.nothing-to-offer",
                    "lot {lot} is {state}, so it cannot be offered to a witness; offer it once it is accepted or "
                    "conceded",
                    lot=life.row.lot,
                    state=spoken(life.state),
                )
            )
        check_is_independent(life, account.name, [by])
        # The witness is to see all that the certificate will disclose.
        life = unrecorded.settle_for_a_certificate(life, by)
        if offer_to(life, account):
            return life.record()
        names = {"witness": account.name, "organisation": account.organisation or ""}
        told = Message(
            "event.offer", "The witness is {witness}, for {organisation}.", witness=account.name,
            organisation=names["organisation"],
        )  # fmt: skip
        return life.take("offer", by, told, **names).record()


def take_back(database: Database, which: Which, witness: str, by: str) -> LotRecord:
    """End an offer, and with it the witness's confirmation. Certificates that were issued stay."""
    by = named(by, YOUR_NAME)
    with database.writing() as connection:
        life = life_of(connection, which)
        found = offers.to(life.events, witness)
        if found is None:
            raise RefusedError(
                Message(
                    "witness.no-offer",
                    "lot {lot} is not offered to {name}, so there is nothing to take back; check the name",
                    lot=life.row.lot,
                    name=witness,
                )
            )
        told = Message("event.end-offer", "It is no longer offered to {witness}.", witness=found.witness)
        return life.take("end-offer", by, told, witness=found.witness).record()


def _ever_offered(connection: Connection, witness: Account) -> list[int]:
    query = sa.select(events.c.lot, events.c.details).where(events.c.kind == "offer").order_by(events.c.id.desc())
    own = (row.lot for row in connection.execute(query) if key(json.loads(row.details)["witness"]) == key(witness.name))
    return list(dict.fromkeys(own))


def lots_of(connection: Connection, witness: Account) -> list[tuple[Life, Offer]]:
    """List the lots that are offered to a witness, with the latest offer first."""
    lives = (Life.numbered(connection, number) for number in _ever_offered(connection, witness))
    return [(life, found) for life in lives if (found := offer_to(life, witness))]


def lot_of(connection: Connection, witness: Account, number: int) -> tuple[Life, Offer]:
    """Give the lot with this number, if it is offered to the witness."""
    if number in _ever_offered(connection, witness):
        life = Life.numbered(connection, number)
        if found := offer_to(life, witness):
            return life, found
    raise NotOnRecordError(NOT_OFFERED)


def obstacle(life: Life) -> Message | None:
    """Say why a lot cannot be confirmed now. The reason for a hold is the works' to tell."""
    if life.state not in DELIVERABLE:
        return Message(
            "witness.not-deliverable",
            "Lot {lot} is {state}, so it cannot be confirmed now. Ask the works.",
            lot=life.row.lot,
            state=spoken(life.state),
        )
    if life.suspects:
        return Message(
            "witness.instrument-in-doubt",
            "An instrument that measured lot {lot} is in doubt, so it cannot be confirmed now. Ask the works.",
            lot=life.row.lot,
        )
    return None


def answer(database: Database, witness: Account, number: int, given: Answer) -> None:
    """Record that a witness, who has proved who they are, confirms a lot or declines to."""
    has_a_remark = bool(given.remark and given.remark.strip())
    if not (given.confirms or has_a_remark):
        raise InputError(Message("witness.remark-needed", "to decline a lot, say why in the remark"))
    remark = named(given.remark, _REMARK, LONGEST_REASON) if has_a_remark else None
    with database.writing() as connection:
        life, found = lot_of(connection, account_of(connection, witness.name), number)
        version = offers.version(life.events)
        if given.confirms:
            _check_may_confirm(life, found, given.seen)
        if (found.standing, found.remark) == ("confirmed" if given.confirms else "declined", remark):
            return
        told = Message("event.witnessed", "The witness acts for {organisation}.", organisation=found.organisation)
        if remark:
            told = sentences(told, Message("event.witness-remark", "Remark: {remark}", remark=remark))
        life.take(
            "confirm" if given.confirms else "decline", found.witness, told, witness=found.witness,
            organisation=found.organisation, version=version, remark=remark, heat_seen=life.heat,
        )  # fmt: skip


def _check_may_confirm(life: Life, found: Offer, seen: int | None) -> None:
    if why := obstacle(life):
        raise RefusedError(why)
    if seen != offers.version(life.events):
        raise RefusedError(
            Message(
                "witness.changed-since",
                "lot {lot} has changed since you looked, and is not confirmed; look at it afresh, and confirm then",
                lot=life.row.lot,
            )
        )
    check_is_independent(life, found.witness, [])
