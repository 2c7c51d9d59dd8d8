"""Numbers in columns that are not read: a second set of readings, another test length, digits that slipped a column."""

import re

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, batches, quoted
from springqc.measurements.formats.grid import text_of
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size
from springqc.measurements.layouts.headers import is_at, split_header
from springqc.measurements.layouts.model import Role
from springqc.measurements.readings import Flags, Floats, clean
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.targets import Target
from springqc.measurements.vocabulary import key, synonyms, words
from springqc.measurements.vocabulary.labels import mentions
from springqc.tolerances import geometry

#: Numbers within this factor of a characteristic's own could be readings of it, whatever their header says.
_ALIKE = 1.4
#: A lean has no size of its own, so only lengths up to this many times its limit could be readings of it.
_LIKE_A_LEAN = 2


def names_it(header: str, target: Target) -> bool:
    """Whether a header has the characteristic's name in it, as "F1 retest" has."""
    parts = re.findall(r"[^\W_]+", bare_name(header))[:8]
    runs = {key("".join(parts[a:b])) for a in range(len(parts)) for b in range(a + 1, len(parts) + 1)}
    if runs & {key(target.label), *synonyms(target.name)} or target.name in parts:
        return True
    # In "Espesor de cincado", de is a word.
    is_a_word = target.name.isalpha() and key(target.name) in parts[1:-1]
    return len(target.name) > 1 and key(target.name) in runs and not is_a_word


def _could_be_readings(column: Unread, target: Target, values: Floats) -> Flags:
    given, role = ~np.isnan(values), column.series.role
    # A scragging load is another force, unless most of its numbers would pass as this one.
    # But its own name with "after" is this characteristic, measured again.
    is_again = mentions(column.header, "after") and names_it(column.header, target)
    if not is_again and mentions(bare_name(column.header), "another") and 2 * target.fails(values).sum() >= given.sum():
        return given & False
    if names_it(column.header, target):
        return given & (~target.impossible(values) | (role is Role.UNKNOWN))
    # One figure for every spring is a setting, and no reading.
    setting = given.sum() > 2 and np.nanmin(values) == np.nanmax(values)
    known = is_unlisted_size(column.header) or key(bare_name(column.header)) in words("test_point", "length")
    if role is not Role.UNKNOWN or known or setting or not target.typical:
        return given & False
    middle = float(np.nanmedian(values)) / target.typical
    if target.one_sided:
        return given & (0 < middle <= _LIKE_A_LEAN and bool(column.unit))
    return given & (1 / _ALIKE < middle < _ALIKE)


def _belongs_elsewhere(column: Unread, target: Target, values: Floats) -> bool:
    """Whether they are the force at another length, or lie nearer to another size of the drawing."""
    if (at := split_header(column.header).at) and not is_at(target, at):
        return True
    limits = column.draft.context.limits
    if names_it(column.header, target) or not limits or target.unit != "mm":
        return False
    middle = float(np.nanmedian(values))
    points = [x.point.value for x in column.draft.context.targets.values() if x.point and x.is_force]
    sizes = [size for size in (*geometry.sizes_of(limits).values(), *points) if size != target.typical]
    return any(abs(middle / size - 1) < 0.03 for size in sizes)


def second_readings(column: Unread, only_by_name: bool = False) -> bool:
    """Beside F1 stands "F1 retest" with 15900, or "Siła 2" with numbers of F1's size. Only failing ones matter."""
    draft = column.draft
    numeric = [target for target in draft.context.targets.values() if target.words is None]
    middle = np.nanmedian(np.abs(np.append(column.numbers(), np.nan))) if column.numeric.any() else 0
    by_size = sorted(numeric, key=lambda target: abs(np.log((middle or 1) / abs(target.typical or 1))))
    named = [target for target in numeric if names_it(column.header, target)]
    for target in named if named or only_by_name else by_size:
        own = draft.values.get(target.name)
        values = column.numbers(target.unit, target.typical or 0, target)
        values = np.abs(values) if target.is_force else values
        if draft.layout.springs is not None and column.series.column not in {x.column for x in draft.layout.read}:
            rows = [np.asarray(x.rows) for x in draft.layout.read if draft.target(x) is target]
            values = np.where(np.isin(column.rows, np.concatenate([[-1], *rows])), values, np.nan)
        if np.isnan(values).all() or _belongs_elsewhere(column, target, values):
            continue
        failing = _could_be_readings(column, target, values) & target.fails(values)
        failing &= True if own is None else ~target.fails(own[column.springs])
        if failing.any():
            _ask_whether_readings(column, target, values, failing)
            return True
        if own is None and not target.one_sided and _could_be_readings(column, target, values).any():
            # They would pass as the one characteristic that the sheet lacks, and so are hardly another's.
            return False
    return False


def _ask_whether_readings(column: Unread, target: Target, values: Floats, failing: Flags) -> None:
    draft, name, springs = column.draft, target.name, column.springs[failing]
    question = Question(
        "unread",
        column.place(failing),
        Message(
            "question.second-readings",
            "The {field} is not read, but has {values} for {springs}, outside the limits of {name}: are these "
            "readings of {name}?",
            field=column.field,
            values=quoted(column.quoted(failing)),
            springs=draft.called(springs),
            name=name,
        ),
        {
            "readings": Message(
                "effect.second-readings",
                "They are judged as {name}, so that {springs} would be nonconforming.",
                name=name,
                springs=draft.called(springs),
            ),
            "unrelated": Message("effect.unrelated-column", "The column holds something else, and is left out."),
        },
        "readings" if names_it(column.header, target) and len(column.gaps) else "unrelated",
        unchanged=["unrelated"],
        header=column.header,
        keepable=["unrelated"],
    )
    if draft.ask(question, springs, [name] if name in draft.values else ()) == "unrelated":
        column.series.role = Role.BYSTANDER
    elif name in draft.values:
        draft.values[name][springs] = clean(values[failing])
    else:
        draft.condemn(
            springs,
            Message(
                "fault.outside-under",
                "{name} is outside its limits under {header}",
                name=name,
                header=quoted(column.header),
            ),
        )


def slipped_digits(column: Unread) -> Flags:
    """With commas between the cells, 8,9 for 8.9 puts the 9 into the remarks. Returns the cells asked about."""
    draft, body = column.draft, column.draft.layout.body
    before = [series for series in draft.layout.read if series.column < column.series.column]
    stray = column.where(lambda text: re.fullmatch(r"\d+(\.\d+)?", text))
    # Anywhere but among remarks, a shifted cell would push the row beyond its header unless the column has gaps.
    room = column.series.role is Role.REMARK or (len(column.gaps) and not column.holds_numbers)
    if (
        draft.grid.separator != ","
        or draft.grid.across
        or not before
        or not room
        or (stray.all() and not len(column.gaps))
    ):
        return np.zeros(len(stray), dtype=bool)
    whole = [any(text_of(body.columns[x.column][row]).isdecimal() for x in before) for row in column.rows[stray]]
    stray[stray] = whole
    for some in batches(np.flatnonzero(stray).tolist()):
        _ask_whether_slipped(column, np.isin(np.arange(len(stray)), some))
    return stray


def _ask_whether_slipped(column: Unread, cells: Flags) -> None:
    draft, springs, digits = column.draft, column.springs[cells], column.quoted(cells)[0]
    answers = {
        "unmeasured": Message(
            "effect.shifted", "A decimal comma has shifted the cells. The readings of that row count as not measured."
        ),
        "nonconforming": Message(
            "effect.number-against", "The number is a mark against the spring, which is counted as nonconforming."
        ),
        "harmless": Message("effect.number-harmless", "The number is a remark of no weight, and the readings stand."),
    }
    row = int(column.rows[cells][0])
    neighbours = (x for x in draft.layout.read if x.column == column.series.column - 1)
    beside = next((x for x in neighbours if row in np.arange(len(draft.live))[x.rows]), None)
    joined = f"{text_of(draft.layout.body.columns[column.series.column - 1][row])}.{digits}"
    if beside and len(springs) == 1 and re.fullmatch(r"\d+\.\d+", joined):
        split = Message(
            "effect.split",
            "A decimal comma has split the number, and {name} is {value}.",
            name=draft.target(beside).name,
            value=joined,
        )
        answers = {joined: split} | answers
    text = Message(
        "question.slipped-digits",
        "The number {number} stands in {cells}: has a decimal comma split a reading?",
        number=quoted(column.quoted(cells)),
        cells=column.place(cells),
    )
    answer = draft.ask(Question("unread", column.place(cells), text, answers, unchanged=["harmless"]), springs)
    if answer == "unmeasured":
        for values in draft.values.values():
            values[springs] = np.nan
    elif answer == "nonconforming":
        draft.condemn(springs, Message("fault.marked-with", "the sheet marks it with {mark}", mark=quoted(digits)))
    elif answer == joined and beside:
        target = draft.target(beside)
        draft.values[target.name][springs] = float(joined) * draft.factor(beside)
