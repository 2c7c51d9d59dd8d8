"""The grid in which a lot's readings are typed: the plan's springs down, and the characteristics across."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from sqlalchemy import Connection

from springqc.base.errors import SpringQCError
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.inspection.groups import by_spring
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Scheme, scheme_for
from springqc.library.worksheets.previewing import Preview
from springqc.measurements.readings import OK
from springqc.measurements.targets import Target
from springqc.records import due, stored
from springqc.records.database import Database
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import life_on_record
from springqc.records.submitting.sorting import needed_on_every_spring
from springqc.worksheet import journal
from springqc.worksheet.cells import Cell, Cells, ids_of, in_order
from springqc.worksheet.model import Worksheet, drawn
from springqc.worksheet.needed import sample_sizes, with_serving_readings

#: The largest lot of IS 7906-5. More springs than this are not typed.
MOST_ROWS = 5000
#: Enough figures for any gauge.
_FIGURES = 7


@dataclass(frozen=True)
class TypingGrid:
    scheme: Scheme
    springs: list[str]
    #: With the number of springs on which each is measured.
    columns: list[tuple[Target, int]]
    #: What was typed, and what came from a file, the rig or the record.
    typed: Cells
    given: Cells
    #: The columns that follow from others.
    computed: set[str]
    #: The springs whose ids are known from elsewhere.
    named: set[str]
    #: Why no lot of this part can be judged now.
    refusals: list[Message]
    #: In a sorting, the springs that have failed before. They are removed, whatever they read now.
    failed_before: list[str]
    #: By row, the groups of each spring that conforms in all that it needs.
    groups: dict[str, str]


def grid_of(database: Database, found: Preview) -> TypingGrid:
    worksheet = found.worksheet
    setup = worksheet.setup
    part, limits, targets = drawn(worksheet.part_file)
    result = found.result
    refusals = []
    life = None
    with database.reading() as connection:
        try:
            life = life_on_record(connection, part.part, setup.lot, setup.supplier)
            severity = due.severities(connection, part, setup.details, life, "")[0]
        except SpringQCError as error:
            severity = {}
            refusals = error.faults
        if result is None and life and life.standing and life.state == "open":
            result = stored.load(connection, life.standing.id)
        scheme = result.scheme if result else scheme_for(part, limits, setup.lot_size, severity)
        if setup.sorts:
            sizes = _sizes_of_a_sorting(worksheet, life)
        elif result:
            sizes = sample_sizes(result)
        else:
            sizes = {name: scheme.needed(limit) for name, limit in limits.characteristics.items()}
        failed_before = _failed_before(life) if setup.sorts and life else []
        sample = _sample_to_sort(connection, worksheet, life)

    needed = with_serving_readings(sizes, limits, targets, own_rate=False)
    typed = found.contents.cells
    given = _given(result, found) if result and not setup.sorts else {}
    if found.result is None or setup.sorts:
        for spring, cells in _measured(worksheet).items():
            given.setdefault(spring, {}).update(cells)
    return TypingGrid(
        scheme=scheme,
        springs=_springs([*sample, *failed_before, *given], typed, min(max(needed.values()), MOST_ROWS)),
        columns=[(target, needed[name]) for name, target in targets.items() if name in needed],
        typed=typed,
        given=given,
        computed=set(limits.derived_from),
        named={*sample, *failed_before, *(row for row, cells in given.items() if cells and row not in typed)},
        refusals=refusals,
        failed_before=failed_before,
        groups=_groups(found, needed, failed_before),
    )


def _groups(found: Preview, needed: Mapping[str, int], failed_before: list[str]) -> dict[str, str]:
    """Name the groups of the springs that have no reading still to come, and none that is asked about."""
    result = found.result
    if result is None or not result.groups:
        return {}
    readings = result.readings
    places = np.arange(len(readings))
    lacking = np.any([np.isnan(readings.column(name)) & (places < n) for name, n in needed.items()], axis=0)
    rows = {spring: row for row, spring in ids_of(found.worksheet).items()}
    unsure = {*readings.ids[lacking].tolist(), *failed_before}
    unsettled = {row for row, _, _ in found.contents.unsettled}
    labels = {rows.get(x, x): ", ".join(own) for x, own in by_spring(result).items() if x not in unsure}
    return {row: text for row, text in islice(labels.items(), MOST_ROWS) if row not in unsettled}


def _sizes_of_a_sorting(worksheet: Worksheet, life: Life | None) -> dict[str, int]:
    """Give the number of springs on which each characteristic is measured in a sorting."""
    names = list(drawn(worksheet.part_file).limits.characteristics)
    sorted_by = (needed_on_every_spring(life, names) if life else None) or names
    return {name: worksheet.setup.lot_size if name in sorted_by else 0 for name in names}


def _sample_to_sort(connection: Connection, worksheet: Worksheet, life: Life | None) -> list[str]:
    """List the sample's ids, which must come again in a sorting, unless some of its springs may have left."""
    sorts = worksheet.setup.sorts
    if not sorts or (life and (life.ledger.shipped_since or life.ledger.scrapped_since)):
        return []
    return list(stored.load(connection, sorts).readings.ids.tolist())


def _failed_before(life: Life) -> list[str]:
    if life.result is None or life.since_verdict("rework"):
        return []
    return list(dict.fromkeys(x for result in (life.result, *life.late_failures) for x in result.remove))


def _text(target: Target, value: float) -> str:
    if target.words:
        return "OK" if value == OK else "NOK"
    return figure(target.drawn.from_ours(value), _FIGURES)


def _given(result: Inspection, found: Preview) -> Cells:
    """Give the readings that were judged and not typed."""
    out = {(finding["id"], finding["characteristic"]) for finding in result.nonconforming}
    ids = result.readings.ids[:MOST_ROWS].tolist()
    rows = {spring: row for row, spring in ids_of(found.worksheet).items()}
    given: Cells = {rows.get(spring, spring): {} for spring in ids}
    for name, target in found.worksheet.targets.items():
        for spring, value in zip(ids, result.readings.column(name).tolist(), strict=False):
            row = rows.get(spring, spring)
            if not np.isnan(value) and name not in found.contents.cells.get(row, ()):
                given[row][name] = Cell("fail" if (spring, name) in out else "pass", _text(target, value))
    return given


def _measured(worksheet: Worksheet) -> Cells:
    """Give the rig's readings, unmarked, while the whole cannot be judged."""
    given: Cells = {}
    for (spring, name), line in journal.standing(worksheet.lines).items():
        value = line.values[name]
        text = value if isinstance(value, str) else _text(worksheet.targets[name], value)
        given.setdefault(str(spring), {})[name] = Cell("taken", text)
    return given


def _springs(known: list[str], typed: Mapping[str, object], rows: int) -> list[str]:
    """List the springs that have an id already, and then as many numbers as the plan still needs."""
    named = dict.fromkeys([*known, *in_order([*typed])])
    numbers = islice((str(x) for x in count(1) if str(x) not in named), max(0, rows - len(named)))
    springs = [*named, *numbers]
    only_counted = all(x.isdecimal() and int(x) <= len(springs) for x in springs)
    return in_order(springs) if only_counted else springs
