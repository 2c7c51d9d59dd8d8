"""A lot that is sorted or re-examined without the springs that failed does not get below its ceiling by that."""

from springqc.inspection import ceilings
from springqc.inspection.case import Case
from springqc.records.lots.life import Life


def above_the_ceiling(life: Life, case: Case) -> dict[str, int]:
    """Count the springs that were taken out together with those that fail now. Rework begins the count anew."""
    before = life.result
    if before is None or not before.scheme.ceilings or life.since_verdict("rework"):
        return {}
    if case.request.lot.size >= before.lot_size:
        return {}
    return ceilings.exceeded_with_the_rest(before, life.late_failures, case.provisional("normal"))


def ask_about_the_ceiling(life: Life, case: Case) -> None:
    """Ask for the purchaser's consent for each class that is above its ceiling by that count."""
    for class_, failed in above_the_ceiling(life, case).items():
        assert life.result
        ceilings.ask_for_consent(class_, failed, life.result, case.inquiry)
