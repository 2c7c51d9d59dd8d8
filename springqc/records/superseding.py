"""Whether a part file's revision is still the latest on record."""

import re

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import SpringQCError
from springqc.part import Part
from springqc.records import parts
from springqc.records.names import key
from springqc.records.schema import inspections, voids
from springqc.records.stored import WITH_VOIDS

#: So many of a part's latest inspections are looked through, so that the cost does not grow with the records.
_LATEST = 100

_c = inspections.c
_recent = (
    sa.select(_c.id, _c.part_file)
    .select_from(WITH_VOIDS)
    .where(_c.part_key == sa.bindparam("part"), voids.c.reason.is_(None))
    .order_by(_c.id.desc())
    .limit(_LATEST)
    .subquery()
)
_FILES_BY_FIRST_USE = sa.select(_recent.c.part_file).group_by(_recent.c.part_file).order_by(sa.func.min(_recent.c.id))


def later_revision(connection: Connection, part: Part) -> str | None:
    """Name the revision that has superseded this part's, in the list of parts or on a lot that stands.

    The list is kept by people, so its order decides between the revisions that it has.
    """
    own = key(part.revision)
    if not own:
        return None
    listed = [_revision_of(each.text, part) for each in parts.revisions(connection, part.part)]
    files = connection.scalars(_FILES_BY_FIRST_USE, {"part": key(part.part)})
    used = [_revision_of(text, part) for text in files]
    keys = [key(name) for name in listed]
    if own in keys and keys[-1] not in ("", own):
        return listed[-1]

    candidates = [name for name in used if key(name) not in keys]
    if own not in keys:
        candidates = [*listed[-1:], *candidates]
    first_seen = list(dict.fromkeys(key(name) for name in (*listed, *used, part.revision)))
    later = [name for name in candidates if name and _follows(key(name), own, first_seen)]
    return later[-1] if later else None


def _revision_of(text: str, part: Part) -> str | None:
    try:
        return part.revision if text == part.text else parts.parsed(text, part.part).revision
    except SpringQCError:
        # A file that an earlier release took must not bar the part's new lots.
        return None


def _rank(revision: str) -> list[tuple[int, str]]:
    """Give what orders revisions that are counted alike. Z comes before AA, and 9 before 10."""
    pieces = (piece.lstrip("0") for piece in re.findall(r"\d+|[^\W\d_]+", revision))
    return [(len(piece), piece) for piece in pieces]


def _follows(other: str, own: str, first_seen: list[str]) -> bool:
    """Say whether a revision comes after another. Between a letter and a number, the first that was seen is older.

    >>> [_follows(x, y, ["2", "a"]) for x, y in (("b", "a"), ("9", "10"), ("a1", "a"), ("01", "1"), ("a", "2"))]
    [True, False, True, False, True]
    """
    if (other[0].isalpha() and own[0].isalpha()) or (other[0].isdigit() and own[0].isdigit()):
        return _rank(other) > _rank(own)
    return first_seen.index(other) > first_seen.index(own)
