"""Zero-acceptance (c = 0) plans after N. L. Squeglia."""

from dataclasses import replace

from sampling import tables
from sampling.attributes import STANDARD, Plan, Stage, aql_text, single_plan
from sampling.notes import Note
from sampling.risks import risk
from sampling.tables import SamplingError, Severity

_STANDING = Note(
    "plan-note.c0-source",
    "The c = 0 table follows three public copies of Squeglia's plans; compare it with your contract's edition.",
)
#: Limiting qualities closer than this factor differ by rounding alone.
_ALIKE = 1.01


def c0_plan(lot_size: int, aql: float, severity: Severity = "normal") -> Plan:
    """`aql` is the table's index value. The table has one plan for every severity.

    >>> c0_plan(200, 1.0).stages
    (Stage(n=20, ac=0, re=1),)
    """
    rows = tables.rows("c0_plans")
    indices = list(rows[0])[1:]
    if (index := next((text for text in indices if float(text) == aql), None)) is None:
        raise SamplingError(f"AQL {aql:g} is not in the c = 0 table; use one of {', '.join(indices)}")
    if lot_size < 1:
        raise SamplingError(f"lot size {lot_size} is impossible; give the number of items in the lot")
    n = next(row[index] for row in rows if not row["lot_max"] or lot_size <= int(row["lot_max"]))
    plan = Plan("c0", lot_size, (Stage(lot_size if n == "all" else min(int(n), lot_size), 0, 1),), aql=aql)
    notes = [_STANDING, *_weaker(plan, aql)]
    if severity != "normal":
        notes.append(
            Note(
                "plan-note.c0-unswitched",
                "The c = 0 table has no plans for {severity} inspection, so the plan is unchanged.",
                severity=severity,
            )
        )
    return replace(plan, notes=tuple(notes))


def _weaker(plan: Plan, aql: float) -> list[Note]:
    own, usual = (100 * risk(x).limiting_quality for x in (plan, single_plan(plan.lot_size, aql)))
    if plan.whole_lot or own <= _ALIKE * usual:
        return []
    return [
        Note(
            "plan-note.c0-weaker",
            "This c = 0 plan protects less than level II of {standard} at AQL {aql}: one time in ten it accepts "
            "a lot with {own} % nonconforming, against {usual} %.",
            standard=STANDARD,
            aql=aql_text(aql),
            own=f"{own:.3g}",
            usual=f"{usual:.3g}",
        )
    ]
