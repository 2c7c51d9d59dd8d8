"""What a column that holds no listed characteristic is expected to hold: by the form, by its header, or by its look."""

import re
from typing import NamedTuple, cast, get_args

import numpy as np

from springqc.measurements.forms import kinds
from springqc.measurements.forms.kinds import Expected
from springqc.measurements.forms.labels import is_good_word, known_kind, label_kind
from springqc.measurements.forms.model import Kind
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.model import Role
from springqc.measurements.readings import Flags
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.values.numbers import parse_number
from springqc.measurements.vocabulary import TICKS, key, words
from springqc.measurements.vocabulary.failure import is_against, tells_of_failure
from springqc.measurements.vocabulary.labels import mentions, tells
from springqc.measurements.vocabulary.whole_texts import is_known_phrase

#: Whole numbers up to this, with no unit and only a few different ones, may be flags or fault codes.
_LARGEST_CODE, _MOST_CODES = 9, 3
#: A form keeps no more different values of a column than this.
_MOST_VALUES = 200
_SERIAL = re.compile(r"[^\W\d]{0,4}[-/ ]?\d[\w/-]*")


class Reckoned(NamedTuple):
    """What a column holds, and which of its filled cells are not that."""

    kind: Kind
    odd: Flags
    #: Whether the kind rests on the look of its cells alone, and so must be confirmed.
    is_proposed: bool = False


def values_of(column: Unread) -> list[str]:
    return column.quoted(np.ones(len(column.codes), dtype=bool), _MOST_VALUES)


def reckoned(column: Unread) -> Reckoned:
    known = column.draft.context.form.column(column.series.name)
    if known and known.holds == "unrelated":
        is_allowed = column.where(lambda text: kinds.fits(text, Expected("number", known.good)))
        return Reckoned("number", ~is_allowed)
    if known and known.holds in get_args(Kind):
        expected = Expected(cast("Kind", known.holds), known.good)
        return Reckoned(
            expected.kind, ~column.where(lambda text: kinds.fits(text, expected) or _is_a_unit(column, text))
        )
    role = column.series.role
    if role in (Role.LIMIT, Role.UNIT, Role.SUMMARY):
        is_a_figure = column.where(
            lambda x: kinds.is_figure(x) or is_unit(x) or is_known_phrase(x) or _demands(role, x)
        )
        return Reckoned("number", ~is_a_figure)
    if role is Role.BYSTANDER:
        return _by_its_header(column)
    return _by_its_look(column)


def _is_a_unit(column: Unread, text: str) -> bool:
    return column.series.role is Role.UNIT and is_unit(text)


def _demands(role: Role, text: str) -> bool:
    """A column of specifications may have a requirement in words."""
    return role is Role.LIMIT and not is_against(text)


def _by_its_header(column: Unread) -> Reckoned:
    """Springs may differ in who measured them, when and with what. In their colour or their marking they may not."""
    if key(column.header) == "retakes":
        return Reckoned("description", column.where(lambda _: False))
    kind = known_kind(bare_name(column.header)) or "description"
    if kind in ("count", "fixed", "lot-size"):
        kind = "reference"
    fitting = column.where(lambda text: kinds.fits(text, Expected(kind, strict=False)) or is_known_phrase(text))
    is_free = tells(column.header) != "description" and key(column.header) not in words("characteristic")
    if kind == "description" and not is_free and not column.holds_numbers:
        return Reckoned("fixed", ~fitting | unlike_the_others(column))
    return Reckoned(kind, ~fitting | _more_than_the_usual(column))


def _more_than_the_usual(column: Unread) -> Flags:
    """Under Machine one spring has "LT-2 pęknięta", where the others have "LT-2"."""
    usual = column.texts[int(np.bincount(column.codes).argmax())]
    return column.where(lambda text: text.startswith(f"{usual} ") and not kinds.is_reference(text, [usual]))


def unlike_the_others(column: Unread) -> Flags:
    """Give the cells in which some springs differ from the rest. In a table of readings each has several cells."""
    if column.draft.layout.springs is not None:
        pairs = np.unique(np.column_stack([column.codes, column.springs]), axis=0)
        springs_with_it = np.bincount(pairs[:, 0], minlength=len(column.texts))
        return np.asarray(springs_with_it[column.codes] < len(np.unique(column.springs)))
    counts = np.bincount(column.codes)
    if counts.max() == 1 < len(column.codes):
        return np.ones(len(column.codes), dtype=bool)
    return np.asarray(column.codes != counts.argmax())


def _by_its_look(column: Unread) -> Reckoned:
    is_unknown = column.series.role is Role.UNKNOWN
    if is_unknown and are_names(column):
        return Reckoned("reference", column.where(tells_of_failure))
    if is_unknown and column.holds_numbers and not _are_codes(column):
        return Reckoned(
            "fixed" if _may_be_limits(column) else "number", ~column.numeric & ~column.where(is_known_phrase)
        )
    if is_unknown and column.where(kinds.is_date).all():
        return Reckoned("date", column.where(lambda _: False))
    if is_unknown and not len(column.gaps) and (kind := _proposed(column)):
        odd = ~column.where(lambda text: kinds.fits(text, Expected(kind, strict=False)))
        return Reckoned(kind, odd | _more_than_the_usual(column), is_proposed=True)
    odd = ~column.where(lambda text: _is_good_under(column.header, text))
    if is_unknown and len(column.gaps) and not mentions(column.header, "done"):
        odd |= column.where(lambda text: key(text) in TICKS)
    return Reckoned("fixed" if len(column.any_gaps) else "status", odd)


def _may_be_limits(column: Unread) -> bool:
    """In a table with one row a reading, numbers that are the same for every spring may be the sheet's own limits."""
    layout = column.draft.layout
    is_beside = layout.springs is not None and isinstance(column.series.rows, slice)
    return is_beside and layout.count > 1 and not unlike_the_others(column).any()


def _proposed(column: Unread) -> Kind | None:
    """Propose people, shifts or references, under a header that is not known."""
    values = values_of(column)
    likely = label_kind(column.header)
    if likely == "status" or any(map(is_good_word, values)):
        return None
    if all(map(kinds.is_plainly_a_name, values)) or likely == "name":
        return "name"
    if likely in ("description", "lot", "heat"):
        return likely
    is_numbered = all(kinds.blanked(value) != value and kinds.is_reference(value) for value in values)
    return "reference" if is_numbered else None


def _is_good_under(header: str, text: str) -> bool:
    """Say whether a cell is known to be good news under its header.

    >>> cases = ("Cracks", "no"), ("Cracks", "yes"), ("Scragged", "yes"), ("Result", "0"), ("Out of tol", "0.000")
    >>> [_is_good_under(header, text) for header, text in cases]
    [True, False, True, False, True]
    """
    if is_against(text):
        return False
    name = bare_name(header)
    if not mentions(name, "good") and (tells_of_failure(name) or mentions(name, "bad", "excess")):
        number = parse_number(text)
        is_none = key(text) in words("no", "none") or (number is not None and 0 in number[:2])
        return is_none or (key(text) not in TICKS and is_known_phrase(text) and key(text) not in words("phrase"))
    if mentions(name, "good", "done") and not mentions(name, "bad") and key(text) in {*words("yes"), *TICKS}:
        return True
    # Under "Pass/Fail", P is the first of the two.
    first, either, _ = name.partition("/")
    return is_known_phrase(text) or (bool(either) and key(first) in words("good") and key(text) == key(first)[0])


def _are_codes(column: Unread) -> bool:
    """Say whether it has the likes of 0, 0, 1, 0 under a header that is not understood."""
    if column.unit or is_unlisted_size(column.header) or len(np.unique(column.codes)) > _MOST_CODES:
        return False
    texts = column.quoted(column.numeric)
    if len(column.gaps) > len(column.codes):
        return all(text.isdecimal() and len(text) < 3 for text in texts)
    small = all(text.isdecimal() and int(text[:9]) <= _LARGEST_CODE for text in texts)
    return small and (len(texts) > 1 or texts[0] in ("0", "1"))


def are_names(column: Unread) -> bool:
    """Say whether it gives each spring a serial number of its own."""
    if len(column.gaps) or not 1 < len(column.codes) == len(np.unique(column.codes)):
        return False
    return bool(column.where(_SERIAL.fullmatch).all())
