"""A gettext catalogue, read from its .po file and checked. An entry's context is its message's code."""

import gettext
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from babel.messages import Catalog
from babel.messages import Message as PoEntry
from babel.messages.pofile import PoFileError, read_po

from springqc.base.errors import InputError
from springqc.base.messages import BLANK, Message, Place
from springqc.languages.folders import TEMPLATE

#: A message's code and its English template. A translation holds only for the very words that it was made from.
Key = tuple[str, str]
#: The rule for plurals is tried on the numbers below this. No language's rule looks at more than the last two digits.
_TRIED_NUMBERS = 200


@dataclass(frozen=True)
class Translation:
    #: One template, or one for each plural form.
    forms: tuple[str, ...]
    #: Gives the index of the form for a number.
    plural: Callable[[int], int]
    place: Place

    def template(self, number: object) -> str:
        if len(self.forms) > 1 and isinstance(number, int):
            return self.forms[self.plural(number)]
        return self.forms[-1]


def as_tuple(texts: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """Give the forms of an entry's English or its translation, whether it has one or several."""
    return (texts,) if isinstance(texts, str) else tuple(texts or ())


def keys_of(entry: PoEntry) -> list[Key]:
    return [(entry.context or "", english) for english in as_tuple(entry.id)]


def is_translated(entry: PoEntry) -> bool:
    """Tell whether an entry counts. As everywhere in gettext, one that is marked as fuzzy does not."""
    return bool(entry.id) and not entry.fuzzy and any(form.strip() for form in as_tuple(entry.string))


def parsed(path: Path, code: str | None = None) -> Catalog:
    """Read a file as it stands, with the entries that have no translation."""
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        fault = Message("catalogue.not-utf8", "the catalogue is not UTF-8 text; save it as UTF-8", Place(path))
        raise InputError(fault) from None
    except OSError as error:
        fault = Message(
            "catalogue.unreadable", "the catalogue cannot be read: {why}", Place(path), why=str(error.strerror)
        )
        raise InputError(fault) from error
    _check_quotes(path, text)
    try:
        return read_po(io.StringIO(text), locale=code and code.partition("-")[0], abort_invalid=True)
    except PoFileError as error:
        raise InputError(_damaged(path, error.lineno + 1)) from error
    except (ValueError, LookupError) as error:
        fault = Message(
            "catalogue.damaged-file",
            "the catalogue's header or a plural form is damaged; compare it with a fresh copy",
            Place(path),
        )
        raise InputError(fault) from error


def offered() -> list[PoEntry]:
    """List the messages that can stand on customers' papers."""
    return [entry for entry in parsed(TEMPLATE) if entry.id]


def _check_quotes(path: Path, text: str) -> None:
    """Refuse a line whose quotes are not closed. Babel would silently drop its first or last letter."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        unescaped = line.replace("\\\\", "").replace('\\"', "")
        keyword = unescaped.partition('"')[0]
        if unescaped.count('"') != 2 or not unescaped.endswith('"') or len(keyword.split()) > 1:
            raise InputError(_damaged(path, number))


def _damaged(path: Path, line: int) -> Message:
    return Message(
        "catalogue.damaged",
        'the catalogue is damaged here; write each text between two quotes, and a quote within it as \\"',
        _line(path, line),
    )


def _line(path: Path, line: int | None) -> Place:
    return Place(path, cells=Message("catalogue.line", "line {line}", line=line or 1))


def translations(path: Path, code: str) -> dict[Key, Translation]:
    """Read and check a catalogue. A server sees a change to the file at once, and otherwise reads it only once."""
    status = path.stat() if path.exists() else None
    return _translations(path, code, status and (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=32)
def _translations(path: Path, code: str, _version: object) -> dict[Key, Translation]:
    catalogue = parsed(path, code)
    plural = _plural_rule(catalogue, path)
    found: dict[Key, Translation] = {}
    faults: list[Message] = []
    for entry in filter(is_translated, catalogue):
        translation = Translation(as_tuple(entry.string), plural, _line(path, entry.lineno))
        faults += _faults(entry, translation.place)
        found |= dict.fromkeys(keys_of(entry), translation)
    if faults:
        raise InputError(list(dict.fromkeys(faults)))
    return found


def _plural_rule(catalogue: Catalog, path: Path) -> Callable[[int], int]:
    try:
        rule = gettext.c2py(catalogue.plural_expr)
        is_sound = all(0 <= rule(number) < catalogue.num_plurals for number in range(_TRIED_NUMBERS))
    except (ValueError, ArithmeticError):
        is_sound = False
    if not is_sound:
        fault = Message(
            "catalogue.plural-rule",
            "the rule in Plural-Forms does not give one of its forms for every number; mend it",
            Place(path),
        )
        raise InputError(fault)
    return rule


def _faults(entry: PoEntry, place: Place) -> Iterator[Message]:
    """Find what would make a translation say less than its English, or fail when it is filled in."""
    if not entry.context:
        yield Message("catalogue.no-context", "this entry has no msgctxt; copy that line with the other two", place)
        return
    wanted = set(BLANK.findall(as_tuple(entry.id)[-1]))
    for form in as_tuple(entry.string):
        if not form.strip():
            yield Message(
                "catalogue.form-missing", "a plural form of {code} is empty; fill it in", place, code=entry.context
            )
            continue
        given = set(BLANK.findall(form))
        if unknown := sorted(given - wanted):
            yield Message(
                "catalogue.unknown-argument",
                "the translation of {code} has {names}, which the English has not; leave names in braces as they are",
                place,
                code=entry.context,
                names=tuple(f"{{{name}}}" for name in unknown),
            )
        elif missing := sorted(wanted - given):
            yield Message(
                "catalogue.missing-argument",
                "the translation of {code} lacks {names}; put it in",
                place,
                code=entry.context,
                names=tuple(f"{{{name}}}" for name in missing),
            )
