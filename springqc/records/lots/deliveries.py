"""A lot's deliveries, and whether each one's certificate still stands."""

import re
import unicodedata
from typing import TYPE_CHECKING

from springqc.base.messages import Message
from springqc.records import stored
from springqc.records.lots.ledger import AWAY, Shipment
from springqc.records.lots.model import Delivery, Standing
from springqc.records.lots.states import DELIVERABLE, FINAL, spoken
from springqc.records.names import loose

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

#: A certificate's standing, and why it does not stand.
Judgement = tuple[Standing, Message | None]


def same_note(note: str | None, other: str | None) -> bool:
    """Say whether two texts name one delivery note. Case and punctuation do not count, unless they group digits.

    >>> same_note("DN-1", "dn 1"), same_note("1/23", "12/3"), same_note("1/23", "123"), same_note(None, None)
    (True, False, False, False)
    """
    if not note or not other:
        return False
    return loose(note) == loose(other) and _digit_groups(note) == _digit_groups(other)


def _digit_groups(note: str) -> list[str]:
    return re.findall(r"\d+", unicodedata.normalize("NFKC", note))


def of(life: "Life") -> list[Delivery]:
    """List the deliveries, oldest first. Those that stand never total more than the lot's good springs."""
    found = []
    judgements = _judged(life)
    for number, shipment in life.ledger.shipments.items():
        statement = shipment.statement
        details = statement["details"]
        standing, objection = judgements[number]
        found.append(
            Delivery(
                **{name: statement[name] for name in ("revision", "issued_on", "quantity")},
                **{name: details.get(name) for name in ("delivery_note", "customer", "order", "heat")},
                id=shipment.id,
                certificate=number,
                whole=statement.get("whole", True) or not details.get("delivery_note"),
                standing=standing,
                objection=objection,
                shipped=shipment.springs,
                taken_back=shipment.taken_back is not None,
                springs=statement.get("springs", []),
                group=statement.get("group") or statement.get("sent_as"),
            )
        )
    return found


def _judged(life: "Life") -> dict[str, Judgement]:
    """Judge each certificate. Those that name their springs come first, since their springs are known to be good."""
    found = {}
    left = life.passed
    for number, shipment in sorted(life.ledger.shipments.items(), key=lambda item: not item[1].ids):
        quantity = shipment.statement["quantity"]
        fits = quantity <= left and set(shipment.statement.get("springs", ())).isdisjoint(life.removed)
        found[number] = _standing(life, shipment, fits)
        if shipment.covered and found[number][0] in ("stands", "on hold"):
            left -= quantity
    return found


def is_covered(life: "Life", delivery: Delivery) -> bool:
    """Say whether a delivery's springs are among those that the standing inspection was about."""
    return delivery.taken_back or life.ledger.shipments[delivery.certificate].covered


def _standing(life: "Life", shipment: Shipment, fits: bool) -> Judgement:
    if shipment.taken_back:
        return "withdrawn", Message(
            "delivery.taken-back", "it was taken back: {reason}", reason=shipment.taken_back.details["why"]
        )
    submission = life.inspections[shipment.inspection].submission
    if shipment.covered:
        standing, objection = _by_the_standing_inspection(life, shipment.inspection, fits)
    else:
        standing, objection = _by_its_own_inspection(life, shipment.inspection)
    if standing != "withdrawn" and _amended_since(life, shipment):
        standing = "outdated"
        objection = Message(
            "delivery.amended", "the details of lot {lot} were amended after it was issued", lot=life.row.lot
        )
    if voided := next(row.voided for row in life.submissions if row.submission == submission):
        objection = Message(
            "delivery.voided", "the inspection of lot {lot} was voided: {reason}", lot=life.row.lot, reason=voided
        )
    return standing, objection


def _amended_since(life: "Life", shipment: Shipment) -> bool:
    number = shipment.statement["number"]
    kinds = [x.kind for x in life.events if x.kind == "amend" or x.details.get("certificate") == number]
    return kinds[-1:] == ["amend"]


def _by_the_standing_inspection(life: "Life", inspection: int, fits: bool) -> Judgement:
    lot = life.row.lot
    submission = life.inspections[inspection].submission
    if any(row.submission > submission and row.reexamined_by for row in life.judged):
        return "withdrawn", _resubmitted(life)
    if not life.passed:
        return "withdrawn", _in_its_state(life)
    if life.standing and life.standing.id != inspection:
        return "outdated", _corrected(life)
    if not fits:
        return "outdated", Message(
            "delivery.too-many", "springs were removed from lot {lot} after it was issued", lot=lot
        )
    return ("on hold", _in_its_state(life)) if life.state == "held" else ("stands", None)


def _by_its_own_inspection(life: "Life", inspection: int) -> Judgement:
    """Judge the certificate of springs that were away when the rest was sorted or re-examined."""
    submission = life.inspections[inspection].submission
    later = [row for row in life.judged if row.submission > submission]
    resubmissions = [x for x in life.made_by.values() if AWAY in x.details]
    if life.state in FINAL:
        return "withdrawn", _in_its_state(life)
    if not resubmissions or all(row.submission != submission for row in life.judged):
        return "withdrawn", _resubmitted(life)
    replacing = [x for x in life.inspections.values() if x.submission == submission and x.id > inspection]
    if any(life.made_by[row.id].kind != "amend" for row in replacing):
        return "withdrawn", _corrected(life)
    if any(row.verdict == "reject" for row in later) or _found_bad_springs(life, inspection):
        return "withdrawn", Message(
            "delivery.rest-failed",
            "the rest of lot {lot} was found not to conform after these springs had left",
            lot=life.row.lot,
        )
    if life.state == "held" or life.beneath not in DELIVERABLE:
        return "on hold", _in_its_state(life)
    return "stands", None


def _found_bad_springs(life: "Life", inspection: int) -> bool:
    """Say whether later readings would have rejected the lot, or a later sorting removed springs that were unknown."""
    submission = life.inspections[inspection].submission
    known = set(stored.without_readings(life.connection, inspection).remove)
    for row in life.submissions:
        if row.submission <= submission or row.voided:
            continue
        result = stored.without_readings(life.connection, row.id)
        if life.made_by[row.id].details.get("rejects") or (result.scheme.sorted and set(result.remove) - known):
            return True
    return False


def _in_its_state(life: "Life") -> Message:
    return Message("delivery.state-of-lot", "lot {lot} is {state}", lot=life.row.lot, state=spoken(life.state))


def _resubmitted(life: "Life") -> Message:
    return Message(
        "delivery.resubmitted",
        "lot {lot} has a later submission, and is {state}",
        lot=life.row.lot,
        state=spoken(life.state),
    )


def _corrected(life: "Life") -> Message:
    if life.standing and life.made_by[life.standing.id].kind == "result":
        return Message("delivery.other-result", "a result of a test of lot {lot} has changed since", lot=life.row.lot)
    return Message("delivery.corrected", "a reading of lot {lot} was corrected after it was issued", lot=life.row.lot)
