"""What a certificate tells the customer of its lot's life."""

from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.certificates.allotting import Allotment
from springqc.certificates.picking import Picked
from springqc.documents.withdrawn import would_have_rejected
from springqc.inspection.lab_results import LabResult
from springqc.inspection.lab_tests import cited, fails
from springqc.records import due, lab_results, stored
from springqc.records.lots import suspects, voided
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.names import key
from springqc.records.submitting import rejudging


def for_the_customer(life: Life) -> list[str]:
    """All that changed the verdict, oldest first. A hold that ended with nothing found is the maker's own affair."""
    told: list[str] = [*voided.for_the_customer(life), *_failures_that_no_longer_count(life)]
    for row in (row for row in life.submissions if not row.voided):
        result = stored.without_readings(life.connection, row.id)
        kinds = {life.made_by[x.id].kind for x in life.inspections.values() if x.submission == row.submission}
        day = result.inspected_on
        if "fail" in kinds and result.verdict != "reject":
            continue
        if "fail" in kinds:
            gone = " They were removed from the lot." if result in life.late_failures else ""
            told.append(f"On {day}: {result.reasons[0]}{gone}")
        elif "sort" in kinds:
            told.append(
                f"On {day} the lot was sorted by {some(result.sorted_by, 50)}: all {result.lot_size} springs were "
                f"measured on {some(result.scheme.sorted, 50)}, and {result.lot_size - len(result.remove)} conform."
            )
            if result.remove and row != life.standing:
                told.append(f"That sorting removed no. {', '.join(result.remove)}.")
        elif row.reexamined_by:
            told.append(
                f"On {day} the lot was inspected again, after {row.reexamined_by} had re-examined every spring."
            )
        if result.verdict == "reject" and "fail" not in kinds:
            told.append(f"On {day} the lot was rejected, for {some(result.rejected_for(), 50)}.")
        own = {x.id for x in life.inspections.values() if x.submission == row.submission}
        if any(event.kind == "rework" and event.inspection in own for event in life.events):
            told.append("It was then reworked.")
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


def of_the_springs(life: Life, allotment: Allotment) -> list[str]:
    """Tell why the lot's size and the quantity are not what the customer would expect."""
    told = []
    if life.ledger.apart:
        told.append(
            f"The lot had {life.size} springs. The inspection above covers the {life.ledger.inspected} that were in "
            "the works at the time."
        )
    if life.ledger.scrapped_since:
        told.append(f"Scrapped since that inspection: {count(life.ledger.scrapped_since, 'spring')}.")
    if allotment.picked:
        told += _found_since_they_left(allotment.picked)
    elif allotment.shipped and allotment.shipped > allotment.quantity:
        told.append(
            f"{allotment.shipped} springs had left on this delivery note before a failure was known, and only "
            f"{allotment.quantity} are certified. Find the nonconforming springs named below, and do not use them."
        )
    return told


def _found_since_they_left(picked: Picked) -> list[str]:
    told = []
    certified = set(picked.springs)
    if failed := [spring for spring in picked.out if spring not in certified]:
        told.append(
            f"Spring {', '.join(failed)} had left on this delivery note before it was known not to conform. It is "
            "not certified. Do not use it."
        )
    if picked.moved:
        told.append(
            f"Spring {', '.join(picked.moved)} was delivered as {picked.sent_as}, and has since been found not to "
            "belong to that group. Mark it anew before it goes into a set."
        )
    return told


def why_issued_anew(earlier: Delivery) -> str:
    if earlier.objection and (earlier.standing == "outdated" or earlier.taken_back):
        return earlier.objection
    return "the lot was inspected again"
