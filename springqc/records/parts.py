"""The parts that the web page offers, each in all of its revisions, and how their files' columns were assigned."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.files import File
from springqc.base.messages import Message
from springqc.doubts import DRAWING, WORDS, Doubt
from springqc.doubts.inquiry import KEPT_BY
from springqc.part import Part, parse_part
from springqc.part.reading import part_text
from springqc.records.database import Database, append, stamp
from springqc.records.names import key, named
from springqc.records.schema import kept_answers, mappings, parts
from springqc.records.stored import NotOnRecordError
from springqc.tolerances import limits

_IN_ORDER = sa.select(parts).order_by(parts.c.part_key, parts.c.id)
_OF_PART = _IN_ORDER.where(parts.c.part_key == sa.bindparam("part"))
_ANY_OF_PART = sa.select(parts.c.id).where(parts.c.part_key == sa.bindparam("part")).limit(1)
_KEPT = (
    sa.select(kept_answers.c.header, kept_answers.c.answer)
    .where(kept_answers.c.part_key == sa.bindparam("part"))
    .order_by(kept_answers.c.id)
)
_MAPPING = (
    sa.select(mappings.c.headers)
    .where(mappings.c.part_key == sa.bindparam("part"))
    .order_by(mappings.c.id.desc())
    .limit(1)
)


@lru_cache(maxsize=64)
def parsed(text: str, where: str) -> Part:
    """Parse a stored part file once for all of its lots. It holds its own tables, so its text alone decides."""
    return parse_part(text, where)


def sent(file: File) -> Part:
    """Parse a part file that a program sends with each of its lots."""
    text = part_text(file)
    part = parsed(text, file.name)
    # One that only names its table is read anew, since the table's own file may have changed.
    return part if part.text == text else parse_part(text, file.name)


@dataclass(frozen=True)
class Revision:
    id: int
    number: str
    text: str
    by: str
    at: datetime
    #: Why it took the place of the one before.
    reason: str | None = None

    @property
    def part(self) -> Part:
        return parsed(self.text, self.number)


def _revisions(connection: Connection, query: sa.Executable, **keys: str) -> list[Revision]:
    rows = connection.execute(query, keys)
    return [Revision(x.id, x.part, x.part_file, x.who, datetime.fromisoformat(x.at), x.reason) for x in rows]


def current(connection: Connection) -> list[Revision]:
    latest = sa.select(sa.func.max(parts.c.id)).group_by(parts.c.part_key)
    return _revisions(connection, _IN_ORDER.where(parts.c.id.in_(latest)))


def numbers(connection: Connection) -> list[str]:
    latest = sa.select(sa.func.max(parts.c.id)).group_by(parts.c.part_key)
    return list(connection.scalars(sa.select(parts.c.part).where(parts.c.id.in_(latest)).order_by(parts.c.part_key)))


def by_part(connection: Connection) -> dict[str, list[Revision]]:
    """Give the revisions of every part by its key, oldest first."""
    found: dict[str, list[Revision]] = {}
    for each in _revisions(connection, _IN_ORDER):
        found.setdefault(key(each.number), []).append(each)
    return found


def latest_ids(connection: Connection) -> dict[str, int]:
    """Give the number of each part's latest revision, by the part's key."""
    query = sa.select(parts.c.part_key, sa.func.max(parts.c.id)).group_by(parts.c.part_key)
    return dict(connection.execute(query).all())


def revisions(connection: Connection, number: str) -> list[Revision]:
    """Oldest first."""
    return _revisions(connection, _OF_PART, part=key(number))


def latest(connection: Connection, number: str) -> Revision:
    if not (found := revisions(connection, number)):
        raise NotOnRecordError(
            Message("record.no-such-part", 'the part "{number}" is not on record; add it first', number=number)
        )
    return found[-1]


def revision(connection: Connection, id_: int) -> Revision:
    if not (found := _revisions(connection, _IN_ORDER.where(parts.c.id == id_)) if 0 < id_ < 2**31 else []):
        raise NotOnRecordError(Message("record.no-such-revision", "this part is not on record"))
    return found[0]


def add(connection: Connection, part: Part, by: str, reason: str | None = None) -> int:
    return append(
        connection,
        parts,
        part_key=key(part.part),
        part=named(part.part, Message("what.part-number", "the part's number")),
        part_file=part.text,
        reason=reason,
        who=by,
        at=stamp(),
    )


class NewRevision(NamedTuple):
    number: str
    text: str
    reason: str | None


def add_many(connection: Connection, new: Sequence[NewRevision], by: str) -> None:
    """Store checked part files in one statement, so that the lock is held only briefly."""
    common = {"who": by, "at": stamp()}
    last = connection.scalar(sa.select(sa.func.max(parts.c.id))) or 0
    rows = [
        {"id": id_, "part_key": key(x.number), "part": x.number, "part_file": x.text, "reason": x.reason} | common
        for id_, x in enumerate(new, last + 1)
    ]
    if rows:
        connection.execute(parts.insert(), rows)


def save(database: Database, part: Part, by: str, reason: str | None = None) -> int:
    """Store a new revision, unless the file is that of the last. Gives its number."""
    limits(part)
    with database.writing() as connection:
        earlier = revisions(connection, part.part)
        return earlier[-1].id if earlier and earlier[-1].text == part.text else add(connection, part, by, reason)


def adopt(connection: Connection, part: Part, by: str) -> None:
    """A part first met in a recorded lot joins the list. One that is there already is not changed by a lot."""
    if not connection.scalar(_ANY_OF_PART, {"part": key(part.part)}):
        add(connection, part, by)


def mapping(connection: Connection, number: str) -> dict[str, str]:
    """Header by characteristic."""
    return dict(json.loads(connection.scalar(_MAPPING, {"part": key(number)}) or "{}"))


def remember(database: Database, number: str, headers: dict[str, str], by: str) -> None:
    with database.writing() as connection:
        if headers != mapping(connection, number):
            append(connection, mappings, part_key=key(number), headers=json.dumps(headers), who=by, at=stamp())


def kept(connection: Connection, number: str) -> dict[str, str]:
    """By header, the answers on a column's role or unit, or on a drawing's figures, that are not asked for again."""
    latest = dict(connection.execute(_KEPT, {"part": key(number)}).all())
    return {header: answer for header, answer in latest.items() if answer is not None}


def keep_answer(database: Database, number: str, header: str, answer: str | None, by: str) -> None:
    """With no answer, the question is asked again from now on."""
    with database.writing() as connection:
        _keep(connection, number, header, answer, by)


def _keep(connection: Connection, number: str, header: str, answer: str | None, by: str) -> None:
    header = header.replace("\0", "")
    append(connection, kept_answers, part_key=key(number), header=header, answer=answer, who=by, at=stamp())


def keep_with_the_revision(connection: Connection, number: str, doubts: Iterable[Doubt]) -> None:
    """Keep what a person has answered about a part file or its words, so that no later lot is asked."""
    for doubt in doubts:
        is_settled = doubt.kind in (DRAWING, WORDS) and doubt.answer in doubt.keepable and doubt.by != KEPT_BY
        if is_settled and doubt.header and kept(connection, number).get(doubt.header) != doubt.answer:
            _keep(connection, number, doubt.header, doubt.answer, doubt.by or "")
