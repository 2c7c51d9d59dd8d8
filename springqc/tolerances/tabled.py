"""A tolerance table applied to one part: the user's own, or one that comes with springqc."""

from functools import cache
from pathlib import Path

from springqc.base.errors import InputError, some
from springqc.base.files import read_file
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.part import Part
from springqc.part.table import FORCE, SIZES, Band, Table, TableRule
from springqc.part.table_files import table_from
from springqc.tolerances.names import NAMED
from springqc.tolerances.standard import NoRuleError, Rule, Standard, coiled, no_rule, without_grades


@cache
def _built_in(name: str) -> Table:
    return table_from(read_file(Path(__file__).parent / "standards" / "data" / name))


class Tabled(Standard):
    """The part's own table, unless a subclass names a `file`."""

    name = "the user's table"
    has_grades = True
    file = ""

    def __init__(self, part: Part) -> None:
        super().__init__(part)
        self.table, self.grade = part.table or _built_in(self.file), part.tolerances.grade
        self.name = self.table.name if part.table else self.name
        if self.grade not in (self.table.grades or [None]):
            if not self.table.grades:
                raise InputError(without_grades(part, self.table.name))
            raise InputError(
                Message(
                    "standard.other-grades",
                    "{standard} has the grades {grades}; give the drawing's",
                    part.place("tolerances.grade"),
                    standard=self.table.name,
                    grades=some(self.table.grades),
                )
            )

    @property
    def _title(self) -> str:
        return f"{self.table.name}, grade {self.grade}" if self.grade else self.table.name

    @property
    def edition(self) -> str:
        title: str = self.table.name
        if self.grade:
            title = Message("edition.graded", "{standard}, grade {grade}", standard=title, grade=self.grade)
        if not self.part.table:
            return title
        return Message("edition.own-table", "{standard}, from a table entered by the user", standard=title)

    def is_for_its_coiling(self) -> bool:
        return self.table.coiling in (None, self.spring.coiling)

    def outside_scope(self) -> list[Message]:
        return [] if self.is_for_its_coiling() else [coiled(self.spring.coiling)]

    def unit_of(self, name: str) -> str | None:
        return "mm" if name != FORCE and any(name in rule.for_ for rule in self.table.rule) else None

    def rule(self, name: str) -> Rule:
        unit = NAMED[name].unit if name in NAMED else "mm"
        return self._rule(name, unit, name, {})

    def force_rule(self, s: float, F: float) -> Rule:
        return self._rule(FORCE, "N", "F", {"s": s, "F": F})

    def notes(self) -> list[Message]:
        standing = self.table.standing
        return [Message("tolerance-table.standing", "{text}", text=standing)] if standing else []

    def _rule(self, name: str, unit: str, own: str, point: dict[str, float]) -> Rule:
        """`own` is the size that a percentage is of, unless the rule names another."""
        if (rule := self.table.rule_for(name, self.grade)) is None:
            raise no_rule(self._title)
        sizes = {size: getattr(self.nominal, size, 0.0) for size in SIZES} | point
        band, row = self._band(rule, sizes)
        drawn, terms = self.table.units.in_place_of(unit), {}
        if band.percent:
            of, base = rule.of or own, parse_unit(unit)
            if of not in SIZES or SIZES[of] != (base and base.dimension):
                raise NoRuleError(
                    Message(
                        "tolerance-table.percent-of-other-kind",
                        "{table} gives it a percentage of a size of another kind; correct the key `of` in that rule",
                        table=self.table.name,
                    )
                )
            terms[f"{figure(band.percent)} % of {of} {figure(sizes[of])}"] = band.percent / 100 * sizes[of]
        if band.amount:
            terms[f"{figure(band.amount)} {drawn.symbol}".strip()] = band.amount * drawn.size
        value = max(terms.values())
        how = " and ".join(terms)
        if len(terms) > 1:
            how = f"the greater of {how}"
        result = f"{how} = {figure(value)} {unit}".strip() if band.percent or drawn.size != 1 else how
        source = ", ".join(filter(None, (self._title, rule.clause)))
        notes = tuple(
            Message("tolerance-table.note", "{name}: {text}", name=name, text=note)
            for note in (rule.note, band.note)
            if note
        )
        # A solid length is a size, and what a table allows on it is added to it.
        if name == "Lc":
            return Rule(source, f"{row}≤ Lc + {result}", upper=self.nominal.Lc + value, notes=notes)
        if rule.upper_limit or (name in NAMED and NAMED[name].upper_only):
            return Rule(source, f"{row}≤ {result}", upper=value, notes=notes)
        return Rule(source, f"{row}± {result}", value, notes=notes)

    def _band(self, rule: TableRule, sizes: dict[str, float]) -> tuple[Band, str]:
        """And the words that cite its row."""
        if rule.by is None:
            return rule.bands[0], ""
        above, _, below = rule.by.partition("/")
        unit = self.table.units.of(dimension) if (dimension := SIZES[above]) and not below else None
        size = sizes[above] / (sizes[below] if below else unit.size if unit else 1)
        entered = f"{rule.by} {figure(size)} {unit.symbol if unit else ''}".strip()
        if (band := next((band for band in rule.bands if band.holds(size)), None)) is None:
            raise NoRuleError(
                Message("tolerance-table.no-row", "{table} has no row for {size}", table=self._title, size=entered)
            )
        return band, f"{entered} is in the row {band.describe()}: "
