"""How a part's characteristics move from lot to lot."""

from datetime import date
from math import inf
from typing import Any, ClassVar, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import InputError, some
from springqc.base.messages import Action, Message
from springqc.base.results import Result, Sentence, WithMessages
from springqc.inspection.result import Inspection, Measured
from springqc.records import people, stored
from springqc.records.history import Search
from springqc.records.names import key
from springqc.records.schema import events, inspections, past_lots, voids
from springqc.records.stored import WITH_VOIDS, NotOnRecordError
from springqc.statistics.capability import Capability, capability
from springqc.statistics.control import RANGE_CONSTANTS, Band, Spread, Subgroup, control_chart

#: A lot whose mean lies so many tolerances outside the limits shows a blunder, and not the process.
_WILD = 2
_RECORD_ONE = Action("action.record-a-lot", "record one with `check --record`", "inspect and record one", "inspect")
_CHOOSE_SUPPLIER = Action("action.choose-supplier", "--supplier shows one", "choose one above")


class Point(Result):
    lot: str
    n: int
    mean: float
    spread: float
    mean_limits: Band
    spread_limits: Band
    signals: list[str]

    @property
    def spread_signals(self) -> bool:
        """Whether its spread gives a signal. One rule alone concerns the spread."""
        lower, _, upper = self.spread_limits
        return bool(self.signals) and not lower <= self.spread <= upper

    @property
    def mean_signals(self) -> bool:
        return len(self.signals) > int(self.spread_signals)


class Course(Result):
    """One characteristic over the lots. `lower` and `upper` are the latest lot's tolerance."""

    label: str
    unit: str
    decimals: int
    lower: float | None
    upper: float | None
    mean: float
    sigma: float
    capability: Capability | None
    lots: list[Point]


class Trend(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

    part: str
    supplier: str | None
    spread: Spread
    characteristics: dict[str, Course]
    #: The characteristics whose latest lot gives a signal.
    drifting: list[str]
    notes: list[Sentence]


def trend(
    connection: Connection,
    part: str,
    supplier: str | None = None,
    last: int = 50,
    baseline: int | None = None,
    spread: Spread = "s",
    as_drawn: bool = False,
) -> Trend:
    """Each lot's readings are one subgroup. A resubmitted lot was sorted, and no longer shows the process."""
    results = _latest(connection, Search(part, supplier), last)
    if not results:
        raise NotOnRecordError(
            Message(
                "trend.no-lots", "{part}: no lot is on record for this part; {remedy}", part=part, remedy=_RECORD_ONE
            )
        )
    courses = {}
    notes = []
    drifting = []
    for name, latest in results[-1].characteristics.items():
        lots = [
            (result.lot or "", x)
            for result in results
            if (x := result.characteristics.get(name))
            and x.mean is not None
            and not x.attribute
            and (x.point, x.unit) == (latest.point, latest.unit)
        ]
        if as_drawn:
            # The drawing's unit may have changed between revisions.
            unit = {"drawn_unit": latest.drawn_unit, "drawn_size": latest.drawn_size}
            latest, lots = latest.as_drawn(), [(lot, x.model_copy(update=unit).as_drawn()) for lot, x in lots]
        if wild := [lot for lot, x in lots if _is_wild(x)]:
            if _is_wild(lots[-1][1]):
                drifting.append(name)
            notes.append(
                Message(
                    "trend.wild",
                    "{name}: lot {lots} lies far beyond the tolerance, as in a wrong unit, and is left out.",
                    name=name,
                    lots=some(wild),
                )
            )
            lots = [(lot, x) for lot, x in lots if not _is_wild(x)]
        if len(lots) >= 2 and any(x.count > 1 for _, x in lots[:baseline]):
            courses[name] = _course(latest, lots, baseline, spread)
        elif not latest.attribute:
            notes.append(
                Message(
                    "trend.no-chart",
                    "{name}: a chart needs two lots, and two readings or more in one that sets its limits.",
                    name=name,
                )
            )
    if min(len(results), baseline or last) < 20:
        notes.append(Message("trend.rough", "Limits from fewer than 20 lots are rough."))
    if not supplier and len({result.supplier for result in results}) > 1:
        notes.append(
            Message("trend.suppliers-mixed", "Lots of several suppliers are mixed; {remedy}.", remedy=_CHOOSE_SUPPLIER)
        )
    drifting += [name for name, course in courses.items() if course.lots[-1].signals and name not in drifting]
    return Trend(
        part=results[-1].part, supplier=supplier, spread=spread, characteristics=courses, drifting=drifting, notes=notes
    )


class _Placed(NamedTuple):
    """A lot's inspection with its place in time. Within a day, lots stand as they were first recorded."""

    day: date
    first: int
    result: Inspection


def _latest(connection: Connection, search: Search, last: int) -> list[Inspection]:
    """List the first submissions that were inspected last, in the order of inspection."""
    c = inspections.c
    late = sa.exists().where(events.c.inspection == c.id, events.c.kind == "fail")
    counted = (voids.c.reason.is_(None), c.reexamined_by.is_(None), ~late, *search.conditions())
    query = sa.select(c.id, c.at, c.completes, c.result).select_from(WITH_VOIDS).where(*counted)
    found = _past(connection, query.where(past_lots.c.part_key == key(search.part)), last)
    is_past = sa.exists().where(past_lots.c.inspection == c.id)
    query = query.where(~is_past).order_by(c.id.desc()).limit(last)
    rows = connection.execute(query).all()
    while rows:
        for row in rows:
            result = Inspection.model_validate_json(row.result)
            day = result.inspected_on or people.implied(connection, row.id).inspected_on or people.local_day(row.at)
            first = stored.predecessors(connection, row.id)[-1] if row.completes else row.id
            found.append(_Placed(day, first, result))
        found = sorted(found, key=lambda placed: (placed.day, placed.first))[-last:]
        # No lot was inspected after it was recorded, so those that were recorded before these cannot come later.
        oldest = rows[-1]
        if len(rows) < last or (people.local_day(oldest.at), oldest.id) <= (found[0].day, found[0].first):
            break
        rows = connection.execute(query.where(c.id < oldest.id)).all()
    return [placed.result for placed in found]


def _past(connection: Connection, query: sa.Select[*tuple[Any, ...]], last: int) -> list[_Placed]:
    """List the latest lots from registers, oldest first. When they were recorded says nothing of their days."""
    c = past_lots.c
    query = query.add_columns(c.day).join(past_lots, c.inspection == inspections.c.id)
    rows = connection.execute(query.order_by(c.day.desc(), c.inspection.desc()).limit(last)).all()
    return [_Placed(date.fromisoformat(x.day), x.id, Inspection.model_validate_json(x.result)) for x in reversed(rows)]


def _is_wild(x: Measured) -> bool:
    """One such lot would move the control limits so far that every sound lot gave a signal."""
    lower, upper = x.tolerance_limits
    width = upper - lower if lower is not None and upper is not None else abs(upper or lower or 0)
    beyond = max(-inf if lower is None else lower - (x.mean or 0), -inf if upper is None else (x.mean or 0) - upper)
    return bool(width) and beyond > _WILD * width


def _course(latest: Measured, lots: list[tuple[str, Measured]], baseline: int | None, spread: Spread) -> Course:
    groups = [
        Subgroup(x.count, x.mean or 0, x.sd or 0 if spread == "s" else (x.max or 0) - (x.min or 0)) for _, x in lots
    ]
    if spread == "range" and any(group.n > max(RANGE_CONSTANTS) for group in groups):
        raise InputError(
            Message(
                "trend.range-unsuited",
                "{name}: the range suits samples of up to 10 springs; use --spread s",
                name=latest.name,
            )
        )
    chart = control_chart(groups, spread, baseline)
    lower, upper = latest.tolerance_limits
    points = [
        Point(
            lot=lot,
            **group._asdict(),
            mean_limits=chart.means[i],
            spread_limits=chart.spreads[i],
            signals=[rule for at, rule in chart.signals if at == i],
        )
        for i, ((lot, _), group) in enumerate(zip(lots, groups, strict=True))
    ]
    return Course(
        label=latest.label,
        unit=latest.unit,
        decimals=latest.decimals,
        lower=lower,
        upper=upper,
        mean=chart.mean,
        sigma=chart.sigma,
        lots=points,
        capability=capability(
            sum(group.n for group in groups[:baseline]), chart.mean, chart.sigma, lower, upper, latest.nominal
        ),
    )
