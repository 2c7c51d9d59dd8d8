"""What a value of each kind looks like. A name field holds a name, and never a sentence."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from springqc.measurements.forms.model import BLANK, Kind, plain
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.provenance import today
from springqc.measurements.values.dates import first_date, without_dates
from springqc.measurements.values.numbers import MISSING, parse_number
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import has_word, is_caseless, key, tokens, words
from springqc.measurements.vocabulary.failure import is_against
from springqc.measurements.vocabulary.whole_texts import is_company

#: A person's name has no more words than this, and a machine's or a material's no more than the second.
_LONGEST_NAME, _LONGEST_DESCRIPTION = 3, 4
#: A Chinese, Japanese or Korean name has no more characters than this, nor a Thai or Hindi one's words than the next.
_LONGEST_IDEOGRAPHIC_NAME = 4
_LONGEST_CASELESS_WORD = 8
#: Longer text is a sentence, whatever it is made of.
_LONGEST_VALUE = 200

_INITIALS = re.compile(r"(?:[^\W\d_]\.? ?){2,3}|[^\W\d_]\.")
_CODE = re.compile(r"[A-Za-z]{0,4}[-/ #]?\d[\dA-Za-z/-]{0,8}")
#: A word that has a digit, such as 2611, QA/F/12 or 51CrV4. Other scripts' letters end it.
_NUMBERED = re.compile(r"[A-Za-z\d][A-Za-z\d./_:,-]*(?<=[A-Za-z\d])")
#: More letters than this in a row are a word, even where they touch a number.
_WORD_IN_A_NUMBER = re.compile(r"[A-Za-z]{5,}")
_CLIMATE = re.compile(r"[-+]?\d+(?:[.,]\d+)? ?(?:° ?[CF]|% ?(?:RH|rF|HR|UR))")
_IDEOGRAPHIC_DATE = re.compile(r"\d{2,4} ?[年년] ?\d\d? ?[月월] ?\d\d? ?[日일]")
_COMPOUND_UNIT = re.compile(r"%?[A-Za-zµ°]{0,3}\d?[/^²³%°][\w²³/]{0,4}|[kMG]Pa|k?Hz")
_WORDED_DATE = re.compile(r"\D+\d\d?\D{1,8}\d\d?\D{1,8}20\d\d")
#: A document's number, as in "n° 313". It is no count, since a word stands before its mark and none after it.
_MARKED_AS_A_NUMBER = re.compile(
    r"(?i)(?:(?<=\w n[°or.] )|(?<=\w n[or]\. )|(?<=\w č\. )|(?<=\w #))[1-9][\d/-]*\d(?= *$| \w+ …)"
)
_OUT_OF = re.compile(r"(\d+) ?(?:/|[^\W\d]{1,5} ) ?(\d+)")
_PARTICIPLE = re.compile(r"[a-z]{3,}[^em]ed|(?:ab|an|aus|un)?ge[a-z]{4,}t")
_COUNT = re.compile(r"(\d{1,3}(?:[ ,.]\d{3})+|\d{1,9}) ?([^\W\d]{0,6}\.?)")
#: Only these kinds must be given on every sheet. An empty value of any other says nothing.
MUST_BE_FILLED = ("status", "failures")


class Expected(NamedTuple):
    """What may stand in a field or a column."""

    kind: Kind
    good: Collection[str] = ()
    #: Whether a form says so. A known label alone allows more, since nothing is known of its usual values.
    strict: bool = True


def _normal(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def undated(text: str) -> str:
    """Give a text without its dates and times of day."""
    return " ".join(without_dates(_IDEOGRAPHIC_DATE.sub(" ", _normal(text))).split())


def is_date(text: str) -> bool:
    return any(map(str.isdigit, text)) and not undated(text).strip(" ,;/-.")


def _is_free(word: str) -> bool:
    """Say whether a word with digits is a reference. A small number, or 0/8, may count failures."""
    if not re.search(r"\d", word) or _WORD_IN_A_NUMBER.search(word) or re.fullmatch(r"\d+[.,]\d+", word):
        return False
    return bool(re.search(r"\d{4}|(?<![\d.,])0\d\d|[A-Za-z].*\d\d|\d[A-Za-z]+\d", word))


def blanked(text: str) -> str:
    """Give a text with a blank for each date, reference number, temperature and page number in it.

    >>> blanked("Protokół nr 123/2026 z dnia 17.11.2026, 21 °C"), blanked("Strona 1 z 2"), blanked("NG 0/8")
    ('Protokół nr … z dnia …, …', 'Strona … z …', 'NG 0/8')
    """
    text = _CLIMATE.sub(BLANK, _IDEOGRAPHIC_DATE.sub(BLANK, _normal(text)))
    text = without_dates(text, BLANK)
    is_a_page = has_word(text, "page") and len(text.split()) <= _LONGEST_DESCRIPTION
    if is_a_page or (has_word(text, "date") and _WORDED_DATE.fullmatch(text)):
        return re.sub(r"\d+", BLANK, text)
    text = _MARKED_AS_A_NUMBER.sub(BLANK, text)
    return _NUMBERED.sub(lambda word: BLANK if _is_free(word[0]) else word[0], text)


def _words_beside_numbers(text: str) -> set[str]:
    """Give the words of a reference that are no part of its numbers. A capital alone is a revision or a shift."""

    def without_its_letters(word: re.Match[str]) -> str:
        return " ".join(_WORD_IN_A_NUMBER.findall(word[0])) if re.search(r"\d", word[0]) else word[0]

    rest = _NUMBERED.sub(without_its_letters, undated(text))
    found = re.findall(r"[^\s\d.,;:/#()\[\]_+&°%=…-]+", rest)
    return {word.casefold() for word in found if not (len(word) == 1 and word.isupper())}


def is_reference(text: str, seen: Collection[str] = ()) -> bool:
    """Say whether a text is numbers and codes, with no other words than earlier values had.

    >>> is_reference("INV/26/0611"), is_reference("2618 wstrzymana"), is_reference("12 z 2026", ["7 z 2025"])
    (True, False, True)
    """
    known = {word for value in seen for word in _words_beside_numbers(value)}
    return _words_beside_numbers(text) <= known | words("filler")


def _is_initials(text: str) -> bool:
    return bool(_INITIALS.fullmatch(text)) and text.isupper() and key(text) not in words("refusal")


def is_plainly_a_name(text: str) -> bool:
    """Say whether a text can hardly be anything but a person: two initials, or an initial and a surname.

    >>> [is_plainly_a_name(x) for x in ("MR", "J. Kowalski", "Иванов И.И.", "OK", "TAK", "Kabul")]
    [True, True, True, False, False, False]
    """
    if key(text) in words("good") or has_word(text, "good") or is_against(text):
        return False
    if _is_initials(text):
        return len(text) == 2 or "." in text
    said = text.replace(".", ". ").split()
    initials = [word for word in said if re.fullmatch(r"[^\W\d_]\.", word)]
    return len(said) <= _LONGEST_NAME + 1 and 0 < len(initials) < len(said) and all(x[0].isupper() for x in said)


def _is_one_word(text: str) -> bool:
    return len(text.split()) == 1 and text.replace("-", "").replace("'", "").isalpha() and not _is_initials(text)


def _case(word: str) -> tuple[bool, bool]:
    return word.islower(), word.isupper()


def _is_short(text: str) -> bool:
    """In Thai a sentence has no spaces, so only its length tells it from a name."""
    return text.count(" ") < 2 and max(map(len, text.split())) <= _LONGEST_CASELESS_WORD


def _is_one_name(text: str, expected: Expected) -> bool:
    if _is_initials(text) or _CODE.fullmatch(text) or is_plainly_a_name(text):
        return True
    if is_caseless(text):
        is_ideographic = all(unicodedata.east_asian_width(letter) == "W" for letter in text.replace(" ", ""))
        is_short = len(text.replace(" ", "")) <= _LONGEST_IDEOGRAPHIC_NAME if is_ideographic else _is_short(text)
        return expected.strict and is_short and not re.search(r"[\d不否未非]", text)
    if _is_one_word(text):
        # A word in capitals or in small letters is a name only where the form has seen one so, such as a login.
        is_as_seen = any(_is_one_word(x) and _case(x) == _case(text) for x in expected.good)
        return not expected.strict or text.istitle() or is_as_seen
    said = text.split()
    in_capitals = not expected.strict or any(x.isupper() and " " in x for x in expected.good)
    spelt_so = all(word.istitle() or _is_initials(word) or (in_capitals and word.isupper()) for word in said)
    return len(said) <= _LONGEST_NAME and spelt_so and not re.search(r"\d", text)


def is_name(text: str, expected: Expected) -> bool:
    """Say whether a text names a person or two, perhaps with a date.

    >>> [is_name(x, Expected("name")) for x in ("MM am 17.11.2026", "Jan Kowalski", "RK / SM", "Due molle incrinate")]
    [True, True, True, False]
    """
    rest = undated(text)
    if rest != _normal(text):
        rest = " ".join(word for word in rest.split() if key(word) not in words("when"))
    names = [name.strip(" ,_") for name in re.split(r"[/&()]|, ", rest)]
    names = [name for name in names if name.strip(". ")]
    # A name with more words behind it is a remark.
    grown = any(name.startswith(f"{seen} ") for name in names for seen in expected.good if _is_initials(seen))
    return (
        len(names) <= 2
        and not grown
        and all(key(x) not in words("refusal") and _is_one_name(x, expected) for x in names)
    )


def _reads_as_a_statement(text: str) -> bool:
    """Say whether English or German words in capitals report something, and so name nobody.

    >>> [_reads_as_a_statement(x) for x in ("Lot Withheld", "Estimated", "Syed Ahmed", "Load tester")]
    [True, True, False, False]
    """
    said = tokens(text)
    is_a_participle = len(said) == 1 and bool(_PARTICIPLE.fullmatch(said[0]))
    return is_a_participle or (len(text) > 3 and not words("no_name").isdisjoint(said))


def _is_description(text: str, expected: Expected) -> bool:
    items = [item.split() for item in re.split("[,;]", undated(text))]
    if not expected.strict:
        is_short = all(sum(x.isalpha() for x in item) <= _LONGEST_DESCRIPTION for item in items)
        said = text.split()
        # Several small words are a remark, unless they name a material as "spring steel" does.
        is_a_name = not text[0].islower() or len(said) == 1 or (len(said) == 2 and has_word(said[1], "material"))
        return is_company(text) or (is_short and is_a_name)
    if any(plain(seen) in plain(text) and len(seen) > 2 for seen in expected.good):
        return is_reference(text, expected.good)
    said = [word for item in items for word in item if any(map(str.isalpha, word)) and not re.search(r"\d", word)]
    return is_company(text) or (len(said) <= _LONGEST_DESCRIPTION and all(word[0].isupper() for word in said))


def is_figure(text: str) -> bool:
    """Say whether a text is a number, perhaps with a unit, or a tolerance."""
    number = parse_number(text)
    if number and (not number.unit or is_unit(number.unit)):
        return True
    stated = parse_specification(text)
    return (stated is not None and (not stated.unit or is_unit(stated.unit))) or bool(_CLIMATE.fullmatch(_normal(text)))


def is_measured(text: str) -> bool:
    """Say whether a text is what a machine writes for a setting or a result: numbers, with any sign for their unit.

    >>> is_measured("50 mm/min"), is_measured("152, 1.864"), is_measured("2 broken")
    (True, True, False)
    """
    numbers = [parse_number(piece) for piece in text.split(", ")]
    return all(x and (not x.unit or is_unit(x.unit) or _COMPOUND_UNIT.fullmatch(x.unit)) for x in numbers)


def is_nothing(text: str) -> bool:
    """Say whether a text counts no failure.

    >>> [is_nothing(x) for x in ("Nil", "0", "0 pcs", "0, 0, 0", "0.0 %", "0, 2", "05")]
    [True, True, True, True, True, False, False]
    """
    if key(text) in words("none") or text.casefold() in MISSING:
        return True
    if share := _OUT_OF.fullmatch(_normal(text)):
        return int(share[1]) == 0
    return bool(re.fullmatch(r"0[0., ]*(?:%|[^\W\d]{1,6}\.?)?", _normal(text)))


def count_in(text: str) -> int | None:
    """Give the whole number that a text is, with or without a word for pieces.

    >>> count_in("50PCS"), count_in("1,200 Nos."), count_in("8, 8, 8"), count_in("8, 6"), count_in("2.5")
    (50, 1200, 8, None, None)
    """
    share = _OUT_OF.fullmatch(_normal(text))
    each = {share[1], share[2]} if share else set(_normal(text).split(", "))
    found = _COUNT.fullmatch(each.pop()) if len(each) == 1 else None
    return int(re.sub(r"\D", "", found[1])) if found and not is_against(found[2]) else None


def is_among(value: str, good: Collection[str]) -> bool:
    """Say whether a value is one of these, but for its dates."""
    return plain(without_dates(value, BLANK)) in {plain(without_dates(own, BLANK)) for own in good}


def fits(value: str, expected: Expected) -> bool:
    """Say whether a value is one that its field or column may hold. Counts are compared with the lot elsewhere."""
    if is_among(value, expected.good):
        return True
    if value.casefold() in MISSING:
        return expected.kind not in MUST_BE_FILLED or (expected.kind == "failures" and bool(value))
    if len(value) > _LONGEST_VALUE or "?" in value or is_against(value):
        return False
    match expected.kind:
        case "status" | "fixed":
            return False
        case "due":
            return is_reference(value, expected.good) and (first_date(value) or date.min) >= today()
        case "name":
            return is_name(value, expected) and not _reads_as_a_statement(value)
        case "description":
            return _is_description(value, expected) and (is_company(value) or not _reads_as_a_statement(value))
        case "number":
            return all(map(is_figure, value.split(", "))) or is_reference(value, expected.good)
        case "failures":
            return is_nothing(value) and is_reference(
                _apart(value), [*map(_apart, expected.good), *words("none", "pieces")]
            )
        case "count" | "lot-size":
            return count_in(value) is not None and is_reference(
                _apart(value), [*map(_apart, expected.good), *words("pieces")]
            )
        case _:
            return is_reference(value, expected.good)


def _apart(count: str) -> str:
    """Put a space between a count and its word."""
    return re.sub(r"(?<=\d)(?=\D)", " ", count)
