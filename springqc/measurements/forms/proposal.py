"""Which series holds which characteristic, by symbols, units, stated limits and the size of the numbers.

It needs no language. What it gives is only a proposal, which a person must confirm.
"""

import math
import re
import unicodedata
from statistics import median
from typing import NamedTuple

from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.forms.candidates import Candidate, Table, tables_in
from springqc.measurements.forms.model import NO_FORM, Column, Form
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size, role_of
from springqc.measurements.layouts.headers import ID, is_at, point_in, split_header
from springqc.measurements.layouts.model import Role
from springqc.measurements.targets import Target
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import figure_named, mentions

#: With nothing else to go by, the middle reading lies within this share of the characteristic's own size.
_NEAR = 0.1
#: With a symbol, a limit or a test point to go by, it may lie this far off, as the readings of a bad lot do.
_FAR = 0.5
#: Half of a lot's readings lie within this share of their middle. Those of a curve do not.
_TOGETHER = 0.1
#: A lean has no size of its own, so that only lengths up to this many times its limit could be readings of it.
_LIKE_A_LEAN = 2
#: So many readings that are all the same, or that only rise or fall, are a setting or a stroke.
_MANY = 7
#: Other standards' symbols, by ours: GB/T 1239 and JIS B 2704 write H for a length and P for a force.
_OTHER_LETTERS = {"F": "P", "L": "H"}


class _Fit(NamedTuple):
    """How well a series suits a characteristic. The better sorts first."""

    against: int
    distance: float
    name: str
    header: str
    unit: str


def proposal_for(grid: Grid, context: Context) -> Form:
    """Propose the columns that the part's names and the form leave unread."""
    best = NO_FORM
    best_score = (0, 0, 0)
    for table in tables_in(grid):
        known = {x.header: match.name for x in table.candidates if (match := context.matcher.match(x.header))}
        fits = _assigned(table, known, context)
        found = {*known.values(), *(fit.name for fit in fits)} - {ID}
        signs = len(known) + sum(-fit.against for fit in fits) + len(table.roles) % 2
        # A line of the title can pass for the header of the first columns. The real header names them all.
        width = len(table.candidates) if found and table.way == "rows" else 0
        score = (len(found), signs, width)
        if score > best_score and (table.way != "readings" or len(found) > 1):
            best = _as_a_form(table, fits, context)
            best_score = score
    return best


def _as_a_form(table: Table, fits: list[_Fit], context: Context) -> Form:
    columns = [
        Column.model_construct(header=x.header, holds="reading", characteristic=x.name, unit=x.unit) for x in fits
    ]
    has_unknown_structure = any(
        role == "value" and key(bare_name(header)) not in words("value") for header, role in table.roles.items()
    )
    if not columns and not has_unknown_structure:
        return NO_FORM
    for header, role in table.roles.items():
        if role != "id" or not context.matcher.match(header):
            columns.append(Column.model_construct(header=header, holds=role))
    return Form.model_construct(layout=table.way, columns=columns)


def _assigned(table: Table, known: dict[str, str], context: Context) -> list[_Fit]:
    """Give each characteristic the series that suits it best, and each series to one characteristic at most."""
    wanted = [x for x in context.targets.values() if x.words is None and x.name not in known.values()]
    free = [x for x in table.candidates if x.header not in known and _is_open(x.header, context)]
    fits = [fit for candidate in free for target in wanted if (fit := _fit(candidate, target, context))]
    chosen: list[_Fit] = []
    for fit in sorted(fits):
        if not any(fit.name == other.name or fit.header == other.header for other in chosen):
            chosen.append(fit)
    order = [candidate.header for candidate in table.candidates]
    return sorted(chosen, key=lambda fit: order.index(fit.header))


def _is_open(header: str, context: Context) -> bool:
    """Say whether nothing is known of a header: not by the form, and not by its English or German."""
    if context.form.column(header) or role_of(header) is not Role.UNKNOWN:
        return False
    name = bare_name(header)
    if is_unlisted_size(header) or key(name) in words("test_point", "value", "actual") or mentions(name, "another"):
        return False
    return not figure_named(name.rpartition(" ")[2])


def _fit(candidate: Candidate, target: Target, context: Context) -> _Fit | None:
    unit = candidate.unit or candidate.numbers[0].unit or _unit_of_its_limits(candidate)
    factor = target.factor(unit)
    at = split_header(candidate.header).at
    if factor is None or not target.typical or (at and not is_at(target, at)):
        return None
    values = [_nearer(number.point * factor, number.comma * factor, target.typical) for number in candidate.numbers]
    signs = _signs(candidate, target, factor, context)
    if not signs and _is_a_setting_or_a_stroke(values):
        return None
    share = median(values) / abs(target.typical)
    if target.one_sided:
        is_a_lean = share <= _LIKE_A_LEAN and any(value % 1 for value in values)
        return _Fit(-signs, _FAR + share, target.name, candidate.header, unit) if signs or is_a_lean else None
    spread = median(abs(value / abs(target.typical) - share) for value in values)
    if abs(share - 1) > (_FAR if signs else _NEAR) or spread > _TOGETHER:
        return None
    return _Fit(-signs, abs(share - 1), target.name, candidate.header, unit)


def _unit_of_its_limits(candidate: Candidate) -> str:
    stated = filter(None, map(parse_specification, candidate.stated))
    return next((own.unit for own in stated if own.unit not in ("", "%")), "")


def _nearer(point: float, comma: float, typical: float) -> float:
    return min((abs(x) for x in (point, comma) if not math.isnan(x)), key=lambda x: abs(x - abs(typical)))


def _is_a_setting_or_a_stroke(values: list[float]) -> bool:
    if len(values) > 2 and len(set(values)) == 1:
        return True
    return len(values) >= _MANY and values in (sorted(values), sorted(values, reverse=True))


def _signs(candidate: Candidate, target: Target, factor: float, context: Context) -> int:
    """Count what speaks for a characteristic besides the size of the numbers."""
    header = unicodedata.normalize("NFKC", candidate.header)
    symbols = {target.name, _OTHER_LETTERS.get(target.name[0], target.name[0]) + target.name[1:]}
    has_its_symbol = not symbols.isdisjoint(re.findall(r"[A-Za-z][A-Za-z\d]*", header))
    halves = [context.matcher.match(half.strip()) for half in re.split(r"\n|\s/\s?|/\s", header)]
    has_its_name = any(match and match.name == target.name for match in halves)
    at = point_in(header, target)
    has_its_limits = any(_are_its_limits(text, target, factor) for text in candidate.stated)
    return sum(map(bool, (has_its_symbol, has_its_name, at and is_at(target, at), has_its_limits)))


def _are_its_limits(text: str, target: Target, factor: float) -> bool:
    said = parse_specification(text, (target.typical or 0) / factor)
    if said is None or target.limit is None:
        return False
    ends = zip((said.lower, said.upper), target.limit.tolerance_limits, strict=True)
    given = [(stated, own) for stated, own in ends if stated is not None and own is not None]
    return bool(given) and all(math.isclose(stated * factor, own, rel_tol=0.005) for stated, own in given)
