"""Where there are accounts, a certificate of type 3.2 rests on its witness's own confirmation."""

from springqc.base.errors import RefusedError
from springqc.base.messages import Action, Message
from springqc.documents.certificate import Details, Statement
from springqc.documents.certificate.statement import Confirmation
from springqc.records.lots.life import Life
from springqc.records.lots.model import Event
from springqc.records.lots.offers import Offer
from springqc.records.names import key, loose, same_heats

_OFFER_IT = Action("action.offer-lot", "offer it with the command offer", "offer it from the lot's page", "lot")


def as_witnessed(details: Details, replaced: Statement | None) -> Details:
    """Give a revision of a 3.2 certificate its type and its witness, unless others are asked for."""
    if replaced is None or replaced.type != "3.2" or details.type not in (None, "3.2"):
        return details
    if details.witness or details.witness_for:
        return details.model_copy(update={"type": "3.2"})
    return details.model_copy(update={"type": "3.2", "witness": replaced.witness, "witness_for": replaced.witness_for})


def confirmation_for(life: Life, details: Details, inspection: int, by: str) -> Confirmation | None:
    """Find the confirmation on which a certificate of this inspection rests, or refuse the certificate.

    There is none without a witness, or where there are no accounts.
    """
    if not details.witness:
        return None
    # These are slow to import, and most certificates have no witness.
    from springqc.records import accounts
    from springqc.records.lots import witnessing

    witnessing.check_is_independent(life, details.witness, [details.approver, by])
    if not accounts.listed(life.connection):
        return None
    account = witnessing.account_of(life.connection, details.witness)
    if loose(details.witness_for) != loose(account.organisation):
        raise RefusedError(
            Message(
                "witness.other-organisation",
                "{name} is a witness for {known}, and not for {given}; name that organisation, or another witness",
                name=account.name,
                known=account.organisation or "",
                given=details.witness_for or "",
            )
        )
    offer = witnessing.offer_to(life, account)
    if offer is None or offer.standing != "confirmed":
        raise _refusal(_why_unconfirmed(offer, account.name, life.row.lot))
    theirs = [event for event in life.events if event.kind == "confirm" and key(event.by) == key(account.name)]
    _check_heat(details.heat, theirs[-1])
    # Springs that left before a sorting or a re-examination stay on the inspection that they left under.
    for event in reversed(theirs):
        if event.inspection == inspection and event.details["organisation"] == offer.organisation:
            return Confirmation(by=event.by, organisation=offer.organisation, at=event.at)
    raise _refusal(
        Message(
            "witness.earlier-inspection",
            "these springs left under an earlier inspection, which {name} did not confirm; choose the type 3.1, or "
            "take the delivery back",
            name=account.name,
        )
    )


def _check_heat(heat: str | None, confirming: Event) -> None:
    """Refuse a heat that only the certificate names, since the witness has not seen it or its mill certificate."""
    if heat and not same_heats(heat, confirming.details["heat_seen"]):
        raise _refusal(
            Message(
                "witness.other-heat",
                "{name} did not see the heat {heat} on this lot; amend the lot with it, and have them confirm it again",
                name=confirming.by,
                heat=heat,
            )
        )


def _refusal(why: Message) -> RefusedError:
    return RefusedError(Message("witness.no-certificate", "no certificate of type 3.2: {why}", why=why))


def _why_unconfirmed(offer: Offer | None, name: str, lot: str) -> Message:
    if offer is None:
        return Message(
            "witness.to-be-offered",
            "lot {lot} is not offered to {name}; {remedy}, and have them confirm it under their own account",
            lot=lot,
            name=name,
            remedy=_OFFER_IT,
        )
    if offer.standing == "declined":
        return Message(
            "witness.declined",
            '{name} has declined lot {lot}, with the remark "{remark}"; settle that, and have them confirm it',
            name=name,
            lot=lot,
            remark=offer.remark or "",
        )
    if offer.standing == "outdated":
        return Message(
            "witness.outdated",
            "lot {lot} has changed since {name} confirmed it; have them confirm it again",
            lot=lot,
            name=name,
        )
    return Message(
        "witness.waits",
        "{name} has not confirmed lot {lot} yet; have them confirm it under their own account",
        name=name,
        lot=lot,
    )
