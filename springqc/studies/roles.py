"""Which column of a gauge R&R table has which role: as the user says, else by its words, else by its structure."""

from collections import Counter
from collections.abc import Mapping, Sequence

from springqc.base.errors import InputError, some
from springqc.base.messages import Message
from springqc.studies import across, likeness, remedies, words
from springqc.studies.layout import Labels, Layout
from springqc.studies.table import Column, Table, is_reading
from springqc.studies.words import Role


def layout_of(table: Table, given: Mapping[str, str]) -> Layout:
    """Work out what each column holds, or refuse with the column that the user must name."""
    if table.top < 0 and not given:
        raise remedies.no_columns(table.grid.at())
    return _Roles(table, table.told(given)).layout()


def _pairs(*columns: Column | None) -> Counter[tuple[str, ...]]:
    """Count the rows of each combination of labels. An empty label is the one above it."""
    return Counter(zip(*(across.filled_down(column.cells) for column in columns if column), strict=True))


def _say_the_same(one: Column, other: Column) -> bool:
    return len(_pairs(one, other)) == len(_pairs(one)) == len(_pairs(other))


def _is_worded(column: Column) -> bool:
    return not any(map(is_reading, column.levels))


def _could_hold_readings(column: Column) -> bool:
    return len(column.levels) > 1 and column.is_numeric and not column.is_counter and not column.is_grouping


def _has_decimals(column: Column) -> bool:
    return column.is_numeric and any(is_reading(text) and not text.rstrip(".").isdecimal() for text in column.levels)


def _role_by_cells(column: Column) -> Role | None:
    """Give the role that a column's own labels name, as "Operator A" and "run #1" do."""
    roles = [words.roles_in(text) for text in column.levels]
    shared = set.intersection(*roles) - {"value"} if len(roles) > 1 else set()
    return shared.pop() if len(shared) == 1 else None


def _names(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns]


class _Roles:
    """Hands out the columns of one table. `free` has those that have no role yet."""

    def __init__(self, table: Table, told: dict[Role, list[Column]]) -> None:
        self.table = table
        self.place = table.grid.at()
        self.told = told
        taken = [column for columns in told.values() for column in columns]
        self.free = [column for column in table.columns if column.levels and column not in taken]
        self.found = Layout({}, parts_are_told="part" in told)

    def layout(self) -> Layout:
        found = self.found
        found.operator = self._label_column("operator")
        found.part = self._label_column("part")
        found.trials = self._take(self.told.get("trial") or self._named("trial"))
        if parts := self._parts_across():
            self._read_parts_across(parts)
        elif operators := self._operators_across():
            self._read_operators_across(operators)
        else:
            self._read_down()
        unread = self._numeric()
        values = list(found.values)
        are_told = any(column in values for columns in self.told.values() for column in columns)
        if len(values) > 1 and not are_told and (alike := [x for x in unread if likeness.may_be_one_of(x, values)]):
            raise InputError(
                Message(
                    "study.unnamed-readings",
                    'the column "{name}" looks like readings, but its header does not say whose they are; head it '
                    "like the columns beside it, or remove it",
                    self.place,
                    name=alike[0].name,
                )
            )
        if unread:
            found.notes.append(
                Message("study.columns-not-read", "These columns were not read: {names}.", names=some(_names(unread)))
            )
        return found

    def _take(self, columns: list[Column]) -> list[Column]:
        self.free = [column for column in self.free if column not in columns]
        return columns

    def _named(self, role: Role) -> list[Column]:
        by_header = [column for column in self.free if words.role_of(column.header) == role]
        return by_header or [x for x in self.free if not words.role_of(x.header) and _role_by_cells(x) == role]

    def _label_column(self, role: Role) -> Column | None:
        if role in self.told:
            return self.told[role][0] if len(self.told[role]) == 1 else None
        named = self._named(role)
        # One label all the way down is the drawing's number, or the unit, and no part's.
        varied = [column for column in named if len(column.levels) > 1]
        if role == "part":
            named = [column for column in varied if not words.is_only_a_sample(column.header)] or varied
        elif varied:
            named = varied
        if not all(_say_the_same(named[0], other) for other in named[1:]):
            raise remedies.unclear(role, _names(named), self.place)
        return self._take(named)[0] if named else None

    def _open(self) -> list[Column]:
        """Give the free columns whose headers leave open what they hold."""
        headers = {column.header.casefold() for column in self.table.columns}
        # With no minimum beside it, Max may be an operator.
        names = set() if "min" in headers else {"max"}
        return [x for x in self.free if x.header.casefold() in names or not words.is_beside_the_point(x.header)]

    def _numeric(self) -> list[Column]:
        """Give the free columns that could hold readings."""
        return list(filter(_could_hold_readings, self._open()))

    def _groupings(self) -> list[Column]:
        """Give the free columns that sort the rows in a way of their own."""
        known = self.found.label_columns
        groupings = (column for column in self._open() if column.is_grouping)
        return [column for column in groupings if not any(_say_the_same(column, other) for other in known)]

    def _guess(self, role: Role, columns: list[Column]) -> list[Column]:
        self.found.notes.append(
            Message(
                "study.column-guessed",
                "The {role} was read from: {names}. No header says so; check that it is right.",
                role=role,
                names=some(_names(columns)),
            )
        )
        return self._take(columns)

    def _parts_across(self) -> list[Column]:
        if len(self.told.get("part", ())) > 1:
            return self.told["part"]
        if "part" in self.told or "value" in self.told:
            return []
        if self.found.part:
            return self._under_the_word_part(self.found.part)
        if named := across.parts_across(self.free):
            return named
        bare = across.series(self.free).get("", [])
        if len(across.runs([across.number_of(column) for column in bare])) != 1 or len(bare) < 2:
            return []
        header = [text for row in (self.table.top, *self.table.above[:1]) for text in self.table.rows[row]]
        over = [self.table.text(row, column.index) for row in self.table.above for column in bare]
        trials_down = self.found.trials or any("trial" in words.roles_in(text) for text in header[: bare[0].index])
        if trials_down or "part" in map(words.role_of, over):
            return bare
        if "trial" in map(words.role_of, over) or any(len(x.levels) >= len(bare) for x in self._groupings()):
            return []
        self.found.parts_are_guessed = True
        return self._guess("part", bare)

    def _under_the_word_part(self, column: Column) -> list[Column]:
        """Give the parts' columns where "Part" heads the row of their numbers, and the trials stand under it."""
        bare = across.series(self.free).get("", [])
        if len(bare) < 2:
            return []
        if _role_by_cells(column) == "trial" or across.name_operators_and_trials(column):
            self.found.part = None
            self.found.trials = [column]
            return bare
        if likeness.columns_differ_most(bare) and not across.operators_across(self.table, self.free):
            raise self._several_values(bare, "part")
        return []

    def _read_parts_across(self, parts: list[Column]) -> None:
        found = self.found
        found.values = {column: Labels(part=column.header) for column in self._take(parts)}
        first = parts[0].index
        left = [column for column in self._open() if column.index < first]
        others = [column for column in left if not column.is_counter and not _has_decimals(column)]
        is_combined = found.operator is None and "operator" not in self.told
        if is_combined:
            found.stub = sorted([*self._take(others), *found.trials], key=lambda column: column.index)
            found.trials = []
        elif not found.trials:
            found.trials = self._take([column for column in others if len(column.levels) > 1])
        if not found.label_columns:
            raise remedies.parts_or_operators(self.place)

    def _operators_across(self) -> dict[Column, Labels]:
        if len(self.told.get("operator", ())) > 1:
            return {column: Labels(column.name) for column in self.told["operator"]}
        if self.found.operator or "operator" in self.told or "value" in self.told:
            return {}
        return across.operators_across(self.table, self.free)

    def _read_operators_across(self, operators: dict[Column, Labels]) -> None:
        found = self.found
        found.values = operators
        self._take(list(operators))
        names = list(dict.fromkeys(labels.operator for labels in operators.values()))
        if "operator" not in self.told and not all(map(words.names_an_operator, names)):
            found.notes.append(
                Message("study.operators-guessed", "The headers {names} were taken for operators.", names=some(names))
            )
        if found.part is None:
            first = min(column.index for column in operators)
            left = [column for column in self._open() if column.index < first and len(column.levels) > 1]
            if len(left) != 1:
                raise remedies.unclear("part", _names(left or self.table.columns), self.place)
            (found.part,) = self._guess("part", left)
        if "operator" not in self.told and not any(x.trial for x in operators.values()) and self._numeric():
            raise self._several_values([*operators, *self._numeric()])
        self._refuse_further_groups()

    def _read_down(self) -> None:
        """Read a table with the parts down, and the readings in one column or in one for each trial."""
        found = self.found
        values = self._take(self.told.get("value") or self._value_columns())
        found.values = {column: Labels(trial=column.name if len(values) > 1 else "") for column in values}
        if found.part is None:
            found.part = self._part_by_structure(len(values))
        if found.operator is None and "operator" not in self.told:
            found.operator = self._operator_by_structure(found.part, len(values))
        if len(values) > 1 and "value" not in self.told and not self._are_trials(values, found.part):
            raise self._several_values(values)
        if "operator" not in self.told or found.operator:
            self._refuse_further_groups()

    def _are_trials(self, values: list[Column], part: Column) -> bool:
        """Tell several trials from several characteristics, which have their trials down the rows."""
        found = self.found
        if len({column.header for column in values}) < len(values):
            return found.operator is not None and not any(map(across.number_of, values))
        rows_repeat = 2 * len(_pairs(found.operator, part)) <= len(part.cells)
        # With neither column, rows that repeat may stand under each operator's title, which the rows will show.
        return not rows_repeat or not (found.operator or found.trials)

    def _value_columns(self) -> list[Column]:
        # A column that is all text or empty is still the readings', and is refused cell by cell.
        untaken = [x for x in self.table.columns if x in self.free or not x.levels]
        named = [column for column in untaken if words.role_of(column.header) == "value"]
        trials = across.trials_across(self.free)
        if trials and not any(column.is_numeric for column in named):
            return trials
        if len(trials) > 1:
            raise self._several_values([*trials, *named])
        if named := [column for column in named if column.is_numeric] or named:
            if len({words.without_its_unit(column.header) for column in named}) > 1:
                raise self._several_values(named)
            return named
        numeric = self._numeric() or list(filter(_could_hold_readings, self.free))
        if not numeric:
            raise remedies.no_columns(self.place)
        if len(numeric) > 1 and across.foreign_trials(numeric) != numeric:
            raise self._several_values(numeric)
        return self._guess("value", numeric)

    def _several_values(self, columns: list[Column], each: Role | None = None) -> InputError:
        """Give the refusal for columns that may be several characteristics, or `each` of one trial or the like."""
        names = _names(columns)
        if len(set(names)) < len(names):
            names = [column.number for column in columns]
        one = remedies.name_column("value", names[0])
        remedy = remedies.one_in_each(each or self._what_is_across(columns), names)
        return InputError(
            Message(
                "study.several-values",
                "the columns {names} could each hold the readings; to study one of them, {one}, or {several}",
                self.place,
                names=some(names),
                one=one,
                several=remedy,
            )
        )

    def _what_is_across(self, columns: list[Column]) -> Role:
        if self.found.part is None and self.found.operator and self.found.trials:
            return "part"
        if self.found.operator is None and not any(map(across.number_of, columns)):
            return "operator"
        return "value"

    def _part_by_structure(self, value_columns: int) -> Column:
        """Take the column with the most labels for the parts. The readings must bear that out later."""
        candidates = self._groupings()
        if not candidates and value_columns > 1 and self.found.operator is None:
            candidates = [column for column in self._open() if column.is_counter or _is_worded(column)]
        if not candidates and (only_one := self._named("part")):
            return self._take(only_one)[0]
        if not candidates:
            raise remedies.unclear("part", _names(self.table.columns), self.place)
        most, *others = sorted(candidates, key=lambda column: -len(column.levels))
        self.found.parts_are_guessed = bool(others) or self.found.operator is None
        if others and self.found.operator is None:
            have_names = not all(words.has_digit(text) for other in others for text in other.levels)
            are_numbered = all(map(words.has_digit, most.levels))
            if not (have_names and are_numbered) and len(most.levels) < 2 * len(others[0].levels):
                raise remedies.parts_or_operators(self.place)
        return self._guess("part", [most])[0]

    def _operator_by_structure(self, part: Column, value_columns: int) -> Column | None:
        """Find the operators in a column with an unknown header. With no such column the study has one operator."""
        candidates = self._groupings()
        if not candidates:
            return None
        chosen = [column for column in candidates if _is_worded(column)] or candidates
        if len(chosen) > 1:
            raise remedies.unclear("operator", _names(chosen), self.place)
        (column,) = chosen
        pairs = _pairs(column, part)
        if value_columns > 1 or 2 * len(pairs) <= len(part.cells):
            return self._guess("operator", chosen)[0]
        raise InputError(
            Message(
                "study.operators-or-trials",
                'it is not clear what the column "{name}" holds; if it is the trials of one operator, {trial}, and if '
                "it is the operators, {operator}",
                self.place,
                name=column.name,
                trial=remedies.name_column("trial", column.name),
                operator=remedies.name_column("operator", column.name),
            )
        )

    def _refuse_further_groups(self) -> None:
        """Refuse a table that holds a whole study for each label of another column, such as each characteristic."""
        found = self.found
        cells = len(_pairs(found.operator, found.part))
        for column in self._groupings():
            groups = _pairs(found.operator, found.part, column)
            if len(groups) >= 2 * cells and min(groups.values()) > 1:
                raise InputError(
                    Message(
                        "study.several-studies",
                        'the column "{name}" divides the readings into several studies: {labels}; keep the rows of '
                        "one, or remove the column if they are all trials of one study",
                        self.place,
                        name=column.name,
                        labels=some(list(column.levels)),
                    )
                )
