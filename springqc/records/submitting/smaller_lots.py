"""A lot that is sorted or re-examined without the springs that failed does not get below its ceiling by that."""

from springqc.inspection import ceilings
from springqc.inspection.case import Case
from springqc.records.lots.life import Life


def ask_about_the_ceiling(life: Life, case: Case) -> None:
    """Count the springs that were taken out together with those that fail now. Rework begins the count anew."""
    before = life.result
    if before is None or not before.scheme.ceilings or life.since_verdict("rework"):
        return
    if case.request.lot.size < before.lot_size:
        ceilings.ask_about_the_rest(before, life.late_failures, case.provisional("normal"), case.inquiry)
