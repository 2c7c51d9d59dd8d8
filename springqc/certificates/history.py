"""What a certificate tells the customer of its lot's life."""

from collections.abc import Iterator

from springqc.base.errors import count, some
from springqc.base.messages import Message, sentences
from springqc.certificates.allotting import Allotment
from springqc.certificates.picking import Picked
from springqc.documents.withdrawn import would_have_rejected
from springqc.inspection.lab_results import LabResult
from springqc.inspection.lab_tests import cited, fails, without_tests
from springqc.inspection.result import Inspection
from springqc.records import due, lab_results, stored
from springqc.records.lots import suspects, voided
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.names import key
from springqc.records.stored import Row

#: So many names are listed, which is more than a lot has inspectors or characteristics.
_MOST_NAMED = 50


def for_the_customer(life: Life) -> list[Message]:
    """Tell all that changed the verdict, oldest first. A hold that found nothing is the maker's own affair."""
    told = [*voided.for_the_customer(life), *_failures_that_no_longer_count(life)]
    for row in life.submissions:
        if not row.voided:
            told += _of_a_submission(life, row)
    if life.result is None:
        return told
    told += would_have_rejected(life.result)
    # Those that came before the inspection are among its notes.
    told += [x.note() for x in life.withdrawn if x.failures and x not in life.result.withdrawn]
    return [*told, *suspects.for_the_customer(life), *due.laxer_than_due(life.result)]


def _failures_that_no_longer_count(life: Life) -> list[Message]:
    """Tell of each failing result of a test that was voided, or that an amendment of the heat has left behind."""
    if not (life.result and life.result.tests):
        return []
    # This brings in the reader of sheets, which is slow to import.
    from springqc.records.submitting import rejudging

    subject = rejudging.subject_of(life)
    listed = {key(test.name): test.limit for test in life.result.tests}
    failing = {
        x.id
        for x in lab_results.for_lot(life.connection, life.row.part, subject.lot)
        if key(x.name) in listed and subject.may_own(x) and fails(listed[key(x.name)], x, subject.rounding)
    }
    for number in life.inspections:
        tests = stored.without_readings(life.connection, number).tests
        failing |= {x.id for test in tests if test.status == "fail" for x in test.results}
    failing -= {x.id for test in life.result.tests for x in test.results}
    return [
        _no_longer_counts(lab_results.numbered(life.connection, number)) for number in sorted(filter(None, failing))
    ]


def _no_longer_counts(result: LabResult) -> Message:
    if result.voided:
        return Message(
            "history.result-voided",
            "{name} had failed with {result}, and {by} voided that result: {reason}",
            name=result.name,
            result=cited(result),
            by=result.voided.by,
            reason=result.voided.reason,
        )
    return Message(
        "history.result-left-behind",
        "{name} had failed with {result}, when the lot was on record with another heat or revision.",
        name=result.name,
        result=cited(result),
    )


def _of_a_submission(life: Life, row: Row) -> Iterator[Message]:
    result = stored.without_readings(life.connection, row.id)
    own = {x.id for x in life.inspections.values() if x.submission == row.submission}
    kinds = {life.made_by[number].kind for number in own}
    day = result.inspected_on or ""
    if "fail" in kinds and result.verdict != "reject":
        return
    if "fail" in kinds:
        found = Message("past.failed-later", "On {day}: {reason}", day=day, reason=result.reasons[0])
        gone = Message("past.failures-removed", "They were removed from the lot.")
        yield sentences(found, gone) if result in life.late_failures else found
    elif "sort" in kinds:
        yield _sorted(result)
        if result.remove and row != life.standing:
            yield Message("past.sorting-removed", "That sorting removed no. {ids}.", ids=tuple(result.remove))
    elif row.reexamined_by:
        yield Message(
            "past.reexamined",
            "On {day} the lot was inspected again, after {by} had re-examined every spring.",
            day=day,
            by=row.reexamined_by,
        )
    if without_tests(result).verdict == "reject" and "fail" not in kinds:
        names = some(result.rejected_for(), _MOST_NAMED)
        yield Message("past.rejected", "On {day} the lot was rejected, for {names}.", day=day, names=names)
    if any(event.kind == "rework" and event.inspection in own for event in life.events):
        yield Message("past.reworked", "It was then reworked.")


def _sorted(result: Inspection) -> Message:
    return Message(
        "past.sorted",
        "On {day} the lot was sorted by {by}: all {size} springs were measured on {names}, and {good} conform.",
        day=result.inspected_on or "",
        by=some(result.sorted_by, _MOST_NAMED),
        size=result.lot_size,
        names=some(result.scheme.sorted, _MOST_NAMED),
        good=result.lot_size - len(result.remove),
    )


def of_the_springs(life: Life, allotment: Allotment) -> Iterator[Message]:
    """Tell why the lot's size and the quantity are not what the customer would expect."""
    if life.ledger.apart:
        yield Message(
            "past.some-were-away",
            "The lot had {size} springs. The inspection above covers the {inspected} that were in the works at the "
            "time.",
            size=life.size,
            inspected=life.ledger.inspected,
        )
    if life.ledger.scrapped_since:
        springs = count(life.ledger.scrapped_since, "spring")
        yield Message("past.scrapped-since", "Scrapped since that inspection: {springs}.", springs=springs)
    if allotment.picked:
        yield from _found_since_they_left(allotment.picked)
    elif allotment.shipped and allotment.shipped > allotment.quantity:
        yield Message(
            "past.left-before-failure",
            "{shipped} springs had left on this delivery note before a failure was known, and only {quantity} are "
            "certified. Find the nonconforming springs named above, and do not use them.",
            shipped=allotment.shipped,
            quantity=allotment.quantity,
        )


def _found_since_they_left(picked: Picked) -> Iterator[Message]:
    certified = set(picked.springs)
    if failed := tuple(spring for spring in picked.out if spring not in certified):
        yield Message(
            "past.spring-left-before-failure",
            "Spring {ids} had left on this delivery note before it was known not to conform. It is not certified. Do "
            "not use it.",
            ids=failed,
        )
    if picked.moved:
        yield Message(
            "past.other-group",
            "Spring {ids} was delivered as {group}, and has since been found not to belong to that group. Mark it "
            "anew before it goes into a set.",
            ids=tuple(picked.moved),
            group=picked.sent_as or "",
        )


def why_issued_anew(earlier: Delivery) -> Message:
    if earlier.objection and (earlier.standing == "outdated" or earlier.taken_back):
        return earlier.objection
    return Message("past.inspected-again", "the lot was inspected again")
