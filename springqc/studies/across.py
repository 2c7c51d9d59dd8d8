"""Headers that say whose readings a column holds: the parts, the operators or the trials across."""

from collections import defaultdict
from collections.abc import Sequence
from string import ascii_uppercase

from springqc.studies import words
from springqc.studies.layout import Labels
from springqc.studies.table import Column, Table, is_reading

#: A shorter word before a number may be a characteristic's symbol, as in F1 and De2.
_SHORTEST_WORD = 3


def series(columns: Sequence[Column]) -> dict[str, list[Column]]:
    """Group the columns whose headers end in a number, by the words before it."""
    found = defaultdict(list)
    for column in columns:
        if label := words.numbered(column.header):
            found[label.stem].append(column)
    return found


def number_of(column: Column) -> int:
    label = words.numbered(column.header)
    return label.number if label else 0


def parts_across(columns: Sequence[Column]) -> list[Column]:
    """Give the columns headed "Part 1", "Part 2" and so on."""
    groups = series(columns).items()
    return next((own for stem, own in groups if len(own) > 1 and (words.role_of(stem) == "part" or stem == "P")), [])


def trials_across(columns: Sequence[Column]) -> list[Column]:
    """Give the columns that are known by their headers to hold one trial each, or the readings."""
    groups = {stem: own for stem, own in series(columns).items() if words.names_a_trial(stem)}
    spelled_out = [column for stem, own in groups.items() if words.role_of(stem) for column in own]
    if spelled_out:
        return sorted(spelled_out, key=lambda column: column.index)
    several = [own for own in groups.values() if len(own) > 1]
    return several[0] if len(several) == 1 else []


def foreign_trials(columns: Sequence[Column]) -> list[Column]:
    """Give the columns that one unknown word numbers from 1."""
    groups = series(columns)
    if len(groups) != 1:
        return []
    ((stem, own),) = groups.items()
    is_word = len(stem) >= _SHORTEST_WORD or not stem.isascii()
    counts = [number_of(column) for column in own] == list(range(1, len(own) + 1))
    return own if is_word and counts and len(own) > 1 else []


def name_operators_and_trials(column: Column) -> bool:
    """Tell whether a column's labels are such as "A1" and "Op 2 Trial 1"."""
    labels = [label for text in column.levels if (label := words.numbered(text))]
    names = [words.without_trial_word(label.stem) for label in labels]
    are_operators = _are_letters(names) or all(map(words.names_an_operator, names))
    return are_operators and 1 < len(set(names)) < len(names)


def operators_across(table: Table, columns: Sequence[Column]) -> dict[Column, Labels]:
    """Give each column's operator, where the header or a row above it names the operators."""
    return _under_a_band(table, columns) or _with_trial_numbers(columns) or _by_name(table, columns)


def runs(numbers: Sequence[int]) -> list[range]:
    """Split trial numbers wherever they begin again.

    >>> runs([1, 2, 3, 1, 2])
    [range(0, 3), range(3, 5)]
    """
    starts = [i for i, number in enumerate(numbers) if i == 0 or number <= numbers[i - 1]]
    return [range(start, end) for start, end in zip(starts, [*starts[1:], len(numbers)], strict=False)]


def filled_down(labels: Sequence[str]) -> list[str]:
    """Give each empty label the one above it."""
    filled: list[str] = []
    last = ""
    for label in labels:
        last = label or last
        filled.append(last)
    return filled


def _under_a_band(table: Table, columns: Sequence[Column]) -> dict[Column, Labels]:
    """Read operators that stand over their trials, each in any one of its cells."""
    trials = trials_across(columns) or [column for column in columns if number_of(column)]
    groups = [trials[run.start : run.stop] for run in runs([number_of(column) for column in trials])]
    if len(groups) < 2 or len(groups) == len(trials):
        return {}
    for row in table.above:
        names = [_name_over(table, row, group) for group in groups]
        if all(names) and len(set(names)) == len(names) and _are_operators(names):
            pairs = zip(names, groups, strict=True)
            return {column: Labels(name, trial=column.header) for name, group in pairs for column in group}
    return {}


def _name_over(table: Table, row: int, group: list[Column]) -> str:
    indices = [column.index for column in group]
    # Tables that stand side by side each have their own column of parts, and the name may be over that.
    own_parts = [column.index for column in table.columns if words.role_of(column.header) == "part"]
    if len(own_parts) > 1 and indices[0] - 1 in own_parts:
        indices.insert(0, indices[0] - 1)
    texts = (table.text(row, index) for index in indices)
    return " ".join(dict.fromkeys(filter(None, texts)))


def _are_operators(names: list[str]) -> bool:
    """Tell whether these may be operators, and not characteristics such as "L0" or "Force (N)"."""
    if all(map(words.names_an_operator, names)):
        return True
    has_digits = any(words.has_digit(name) and not is_reading(name) for name in names)
    return not has_digits and not any(words.names_a_characteristic(name) or words.is_calculated(name) for name in names)


def _with_trial_numbers(columns: Sequence[Column]) -> dict[Column, Labels]:
    """Read headers that name both, such as "A1" and "Op 2 Trial 1"."""
    groups = {stem: own for stem, own in series(columns).items() if len(own) > 1 and not words.is_calculated(stem)}
    names = [words.without_trial_word(stem) for stem in groups]
    if len(names) < 2 or not all(names):
        return {}
    says_trial = names != list(groups)
    is_plain = _are_letters(names) or all(map(words.names_an_operator, names))
    are_names = all(len(name) >= _SHORTEST_WORD for name in names)
    if not is_plain and not ((says_trial or are_names) and _are_operators(names)):
        return {}
    pairs = zip(names, groups.values(), strict=True)
    return {column: Labels(name, trial=str(number_of(column))) for name, group in pairs for column in group}


def _are_letters(names: Sequence[str]) -> bool:
    distinct = list(dict.fromkeys(names))
    return len(distinct) > 1 and distinct == list(ascii_uppercase[: len(distinct)])


def _by_name(table: Table, columns: Sequence[Column]) -> dict[Column, Labels]:
    """Read headers that are operators, such as "Appraiser B", or any names under the word "Operator"."""
    numeric = [column for column in columns if column.is_numeric and column.header]
    chosen = [column for column in numeric if words.names_an_operator(column.header)]
    if not chosen:
        plain = [column for column in numeric if not words.is_calculated(column.header)]
        over = [table.text(row, column.index) for row in table.above[:1] for column in plain]
        if _are_letters([column.header for column in plain]) or "operator" in map(words.role_of, over):
            chosen = plain
    chosen = [column for column in chosen if not words.is_calculated(column.header)]
    return {column: Labels(column.header) for column in chosen} if len(chosen) > 1 else {}
