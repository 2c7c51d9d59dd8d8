"""Adding many parts at once, from masters and part files. All is checked first, and then stored in one short step."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import InputError, RefusedError, SpringQCError, count, some
from springqc.base.files import File
from springqc.base.messages import Action, Message, Place
from springqc.base.results import Result
from springqc.inspection.scheme import scheme_for
from springqc.master.drafting import Change, changes, drafted
from springqc.master.entries import PART
from springqc.master.headers import POINT_NAME
from springqc.master.rows import Row, rows_of
from springqc.master.tables import MasterOptions, Table, tables_in
from springqc.part import Part, parse_part, part_from
from springqc.records import parts
from springqc.records.database import Database
from springqc.records.lots.steps import LONGEST_REASON
from springqc.records.names import key, loose, named
from springqc.records.parts import Revision
from springqc.tolerances import Limits, limits
from springqc.tolerances.names import NAMED
from springqc.tolerances.slips import has_one_limit

Outcome = Literal["added", "revised", "unchanged"]
#: It is told how many rows are checked, and how many there are.
Progress = Callable[[int, int], None]

#: A lot size within every standard's scope, with which a part's sampling is tried.
_TRIAL_LOT = 100
#: So many faults are spelt out in an error. The rows of the others are still named.
_MOST_FAULTS = 200
_GIVE_REASON = Action("action.part-reason", "say why with --reason", "say why under “Reason for the changes”")


class PartsAdded(Result):
    """How many parts are new, have a new revision, or were on record as they are."""

    added: int
    revised: int
    unchanged: int
    #: By the number of each revised part, what changes: the entry's name, its old value and its new one.
    changes: dict[str, list[Change]]
    #: What was not read, what stays from the stored parts, and what should be checked against a drawing.
    notes: list[str]


class MasterError(InputError):
    """Some rows cannot be used. More than a screenful is named, so that all can be mended at once."""

    def __init__(self, faults: Sequence[Message]) -> None:
        super().__init__(faults)
        self.faults = list(faults)
        self.args = ("\n".join(faults),)


@dataclass
class Proposed:
    """What one row or one part file would do."""

    number: str
    place: Place
    row: Row | None = None
    outcome: Outcome = "unchanged"
    text: str = ""
    #: The stored revision with which it was compared.
    follows: int | None = None
    changes: list[Change] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def at(self, entry: str) -> Place:
        return self.row.at((entry,)) if self.row else self.place


@dataclass
class Proposal:
    """What adding some files would do. Nothing of it is stored yet."""

    tables: list[Table] = field(default_factory=list)
    items: list[Proposed] = field(default_factory=list)
    #: What is wrong with a file as a whole, or with its columns.
    faults: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)

    def having(self, outcome: Outcome) -> list[Proposed]:
        return [item for item in self.items if item.outcome == outcome and not item.faults]

    @property
    def bad(self) -> list[Proposed]:
        return [item for item in self.items if item.faults]

    @property
    def digest(self) -> str:
        """Stands for all that would be stored, and for the revisions that it would follow."""
        return hashlib.sha256(ascii([(x.number, x.follows, x.text) for x in self.items]).encode()).hexdigest()

    def result(self) -> PartsAdded:
        """Give the outcome, or raise an error that names every bad row."""
        faults = [*self.faults, *(fault for item in self.bad for fault in item.faults)]
        if faults:
            rest = dict.fromkeys(x.place for x in self.bad if x.faults[0] not in faults[:_MOST_FAULTS])
            more = [Message("master.more-rows", "these cannot be used either: {rows}", rows=_named(list(rest)))]
            last = Message("master.nothing-saved", "Nothing was saved.")
            raise MasterError([*faults[:_MOST_FAULTS], *(more if rest else ()), last])
        return PartsAdded(
            added=len(self.having("added")),
            revised=len(self.having("revised")),
            unchanged=len(self.having("unchanged")),
            changes={item.number: item.changes for item in self.having("revised")},
            notes=[*self.notes, *(note for item in self.items for note in item.notes)],
        )


def _named(places: list[Place]) -> tuple[Message, ...]:
    """Name rows by their numbers, sheet by sheet."""
    rows: dict[Place, list[int]] = {}
    for place in places:
        rows.setdefault(Place(place.file, place.sheet), []).extend(place.rows)
    return tuple(Message("cells.rows", "rows {numbers}", sheet, numbers=tuple(own)) for sheet, own in rows.items())


def is_part_file(file: File) -> bool:
    """Tell a part file from a master, by its name or else by its first key."""
    return file.name.lower().endswith(".toml") or bool(re.search(rb"(?m)^(?:\xef\xbb\xbf)?\s*part\s*=", file.data))


def propose(
    database: Database | None,
    sources: Sequence[Part | File],
    options: MasterOptions | None = None,
    progress: Progress | None = None,
) -> Proposal:
    """Check every part against the records, which may not exist yet. No lock is held meanwhile."""
    proposal = Proposal()
    given = _read(sources, options or MasterOptions(), proposal)
    stored: dict[str, list[Revision]] = {}
    if database:
        with database.reading() as connection:
            stored = parts.by_part(connection)
    for done, source in enumerate(given):
        if progress:
            progress(done, len(given))
        proposal.items.append(_of_a_row(source, stored) if isinstance(source, Row) else _of_a_file(source, stored))
    _check_numbers(proposal, stored)
    return proposal


def _read(sources: Sequence[Part | File], options: MasterOptions, proposal: Proposal) -> list[Part | Row]:
    given: list[Part | Row] = []
    for source in sources:
        if isinstance(source, Part):
            given.append(source)
        elif is_part_file(source):
            given.append(part_from(source))
        else:
            tables, notes = tables_in(source, options)
            proposal.tables += tables
            proposal.notes += notes
            proposal.faults += [fault for table in tables for fault in table.faults]
            if not any(table.rows for table in tables):
                proposal.faults.append(Message("master.no-rows", "has no part under its header", Place(source.name)))
            given += [row for table in tables if table.has_clear_columns for row in rows_of(table)]
    headers = {key(column.header) for table in proposal.tables for column in table.columns}
    for header in options.headers:
        if key(header) not in headers:
            proposal.faults.append(
                Message("master.no-such-header", 'no column has the header "{header}"; check it', header=header)
            )
    return given


def _of_a_file(part: Part, stored: dict[str, list[Revision]]) -> Proposed:
    item = Proposed(part.part, part.place())
    earlier = stored.get(key(part.part), [])
    item.follows = earlier[-1].id if earlier else None
    if not part.text:
        item.faults.append(Message("master.no-text", "the part has no part file; get it from load_part", item.place))
    elif not earlier or earlier[-1].text != part.text:
        _check(item, part, earlier)
    return item


def _of_a_row(row: Row, stored: dict[str, list[Revision]]) -> Proposed:
    item = Proposed(row.number, row.at(), row, faults=row.faults, notes=row.notes)
    earlier = stored.get(key(row.number), [])
    item.follows = earlier[-1].id if earlier else None
    if row.faults:
        return item
    try:
        part, kept = drafted(row, earlier[-1].text if earlier else None)
    except SpringQCError as error:
        item.faults += error.faults
        return item
    if part:
        _check(item, part, earlier)
        item.faults = [row.placed(x) if x.place is None or not x.place.rows else x for x in item.faults]
        item.notes = [row.placed(x) if x.place is None or not x.place.rows else x for x in item.notes]
    if kept:
        item.notes.append(
            Message(
                "master.kept",
                "these stay as they are on record, since the master has no column for them: {entries}",
                item.place,
                entries=tuple(kept),
            )
        )
    return item


def _check(item: Proposed, part: Part, earlier: list[Revision]) -> None:
    """Work out a new or changed part's limits, and compare it with its earlier revisions."""
    item.text = part.text
    item.outcome = "revised" if earlier else "added"
    try:
        item.number = named(part.part, Message("what.part-number", "the part's number"))
        found = limits(part)
    except SpringQCError as error:
        item.faults += error.faults
        return
    item.notes += _cautions(part, found)
    if earlier:
        item.changes = changes(earlier[-1].text, part.text)
        item.faults += _revision_faults(item, part, [parse_part(x.text, x.number) for x in earlier])


def _cautions(part: Part, found: Limits) -> list[Message]:
    """List what a part file may say, but what is more often a slip or an empty cell."""
    notes = [
        Message("master.doubt", "{question} Its first lot will be asked.", x.where.place, question=x.question)
        for x in found.doubts
        if x.open
    ]
    for name, limit in found.characteristics.items():
        place = part.place(f"characteristics.{name}")
        item = part.characteristics[name]
        lacks_a_bound = name in NAMED and not NAMED[name].upper_only and len(item.given("min", "max")) == 1
        if has_one_limit(limit) or lacks_a_bound:
            notes.append(
                Message("master.one-limit", "it has only one limit; check that the drawing has no other", place)
            )
        if limit.point is None and not limit.attribute and POINT_NAME.fullmatch(name) and name not in NAMED:
            notes.append(Message("master.no-point", "it has no test point; check that the drawing has none", place))
    try:
        scheme_for(part, found, _TRIAL_LOT)
    except SpringQCError as error:
        why = error.faults[0].at(None)
        notes.append(Message("master.no-plan", "no lot of it can be judged yet: {why}", part.place(), why=why))
    return notes


def _revision_faults(item: Proposed, part: Part, earlier: list[Part]) -> list[Message]:
    same = [other for other in earlier if key(other.revision) == key(part.revision)]
    if not same:
        return []
    if item.row and same[-1] is not earlier[-1]:
        fault = Message(
            "master.old-revision",
            "{title} was replaced by {latest}; bring the row up to date, or delete it",
            title=part.title,
            latest=earlier[-1].title,
        )
    # As they are written, since the decimals of a limit decide how a reading is rounded.
    elif repr(same[-1].demands) != repr(part.demands):
        fault = Message(
            "master.same-revision",
            "{title} is on record with other demands ({entries}); give the changed part a new revision",
            title=part.title,
            entries=some([change.name for change in item.changes]),
        )
    else:
        return []
    return [fault.at(item.at("revision"))]


def _check_numbers(proposal: Proposal, stored: dict[str, list[Revision]]) -> None:
    """Refuse a number that is given twice or has lost its zeros, and point out one that may have."""
    first: dict[str, Proposed] = {}
    alike = {loose(own[-1].number).lstrip("0"): own[-1].number for own in stored.values()}
    for item in (item for item in proposal.items if item.number):
        twin = first.setdefault(key(item.number), item)
        other = alike.get(loose(item.number).lstrip("0"))
        if twin is not item:
            fault = Message(
                "part.given-twice",
                "the part {part} is also in {other}; keep only the one that is to count",
                part=item.number,
                other=twin.place,
            )
            item.faults.append(fault.at(item.at("part")))
        elif item.row and item.follows is None and other:
            fault = Message(
                "master.like-another",
                "{part} is not on record, but {other} is; write the number as it is there, in a cell formatted as "
                "text. If it is another part, add it by itself",
                part=item.number,
                other=other,
            )
            if item.number.isdecimal():
                item.faults.append(fault.at(item.at("part")))
            else:
                note = Message("master.alike", "{part} is added beside {other}", part=item.number, other=other)
                item.notes.append(note.at(item.at("part")))
    _note_lost_zeros(proposal)


def _note_lost_zeros(proposal: Proposal) -> None:
    """Point out new numbers that a spreadsheet holds as figures, or that are shorter than others of digits alone."""
    digits = [(x, x.row) for x in proposal.having("added") if x.row and x.number.isdecimal()]
    longest = max((len(item.number) for item, _ in digits), default=0)
    doubtful = [
        item.number
        for item, row in digits
        if not item.number.startswith("0") and (len(item.number) < longest or row.is_a_figure(PART))
    ]
    if doubtful:
        proposal.notes.append(
            Message(
                "master.zeros",
                "A spreadsheet drops the zeros before a number. Check that these part numbers have none: {numbers}.",
                numbers=some(doubtful),
            )
        )


def store(database: Database, proposal: Proposal, by: str, reason: str | None = None) -> PartsAdded:
    """Store just what was proposed, or nothing if a row is bad or one of its parts has changed since."""
    result = proposal.result()
    by = named(by, YOUR_NAME)
    reason = named(reason, "the reason", LONGEST_REASON) if reason and reason.strip() else None
    revised = proposal.having("revised")
    if revised and reason is None:
        raise InputError(
            Message(
                "master.needs-reason",
                "{parts} on record would change ({numbers}), and a new revision needs a reason; {remedy}. Nothing "
                "was saved",
                parts=count(len(revised), "part"),
                numbers=some([item.number for item in revised]),
                remedy=_GIVE_REASON,
            )
        )
    new = [parts.NewRevision(x.number, x.text, reason if x.follows else None) for x in proposal.items if x.text]
    followed = [(key(item.number), item) for item in proposal.items]
    with database.writing() as connection:
        latest = parts.latest_ids(connection)
        if moved := [item.number for own, item in followed if latest.get(own) != item.follows]:
            raise RefusedError(
                Message(
                    "master.changed-meanwhile",
                    "somebody has just changed {numbers}; check the master again. Nothing was saved",
                    numbers=some(moved),
                )
            )
        parts.add_many(connection, new, by)
    return result
