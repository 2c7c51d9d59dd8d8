"""Columns that were assigned for earlier lots of the part. They serve only where they outdo nothing unasked."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid, cell_at
from springqc.measurements.formats.opening import frame_grid, grids_of
from springqc.measurements.layouts.headers import ID, TOLD, Matcher
from springqc.measurements.options import Given

_ASSIGNED = "assigned"


@dataclass
class Assigned:
    #: By characteristic, the remembered headers by which these files are read.
    columns: dict[str, str] = field(default_factory=dict)
    #: Whether that rests on an open question.
    in_doubt: bool = False


def assigned(sources: Sequence[Given], remembered: Mapping[str, str], context: Context) -> Assigned:
    """Choose the remembered headers that these files have. `context` knows the part's own names alone."""
    found = Assigned()
    by_memory = Matcher(context.targets, remembered)
    refused = set()
    for grid in _grids(sources, context, by_memory):
        for name, header, beside in _remembered_cells(grid, by_memory):
            if question := _question(name, header, beside, context.matcher):
                reply = context.ask(grid, question)
                found.in_doubt |= reply.open
                if reply.answer != _ASSIGNED:
                    refused.add(name)
            found.columns[name] = remembered[name]
    found.columns = {name: header for name, header in found.columns.items() if name not in refused}
    return found


def _grids(sources: Sequence[Given], context: Context, matcher: Matcher) -> Iterator[Grid]:
    for source in sources:
        if not isinstance(source, File):
            yield source if isinstance(source, Grid) else frame_grid(source)
            continue
        # A file that cannot be opened is refused when it is read.
        with suppress(InputError):
            grids = grids_of(source, context.options.encoding, matcher)
            yield from (grid for grid in grids if context.options.sheet in (None, grid.sheet) or len(grids) == 1)


def _remembered_cells(grid: Grid, by_memory: Matcher) -> Iterator[tuple[str, str, list[str]]]:
    """Give the first cell of each remembered header, with the texts in its row and its column."""
    seen = set()
    for row in grid.worded.values():
        for column, text in enumerate(row):
            match = by_memory.match(text)
            if match and match.rank == TOLD and match.name not in seen:
                seen.add(match.name)
                under = [cell_at(other, column) for other in grid.head]
                yield match.name, text, [other for other in dict.fromkeys([*row, *under]) if other and other != text]


def _question(name: str, header: str, beside: list[str], own: Matcher) -> Question | None:
    """Ask where the part's own names give another column for this characteristic, or another meaning to this one."""
    meaning = own.match(header)
    if meaning and meaning.name == name:
        return None
    rivals = [text for text in beside if (match := own.match(text)) and match.name == name]
    if rivals:
        text = Message(
            "remembered.rival",
            "For an earlier lot, {header} was assigned to {name}, but this sheet also has {rivals}: which holds "
            "{name}?",
            header=quoted(header),
            name=name,
            rivals=quoted(rivals),
        )
    elif meaning and meaning.name != ID:
        text = Message(
            "remembered.other-meaning",
            "For an earlier lot, {header} was assigned to {name}, but its name says {other}: does it hold {name}?",
            header=quoted(header),
            name=name,
            other=meaning.name,
        )
    else:
        return None
    answers = {
        _ASSIGNED: Message("remembered.assigned", "{header} holds {name}.", header=quoted(header), name=name),
        "by-name": Message("remembered.by-name", "The columns are read by their names."),
    }
    return Question(
        "assigned",
        "",
        text,
        answers,
        unchanged=answers,
        header=f"{header} as {name}",
        keepable=answers,
        shared=(name, header, *rivals),
    )
