"""Whole English and German texts that say nothing against a lot. No text is understood word by word."""

import re

from springqc.measurements.values.numbers import MISSING
from springqc.measurements.vocabulary import folded, key, tokens, whole_text, words
from springqc.measurements.vocabulary.failure import is_against

#: A company's name or a title has no more words than this.
_LONGEST_TITLE = 8
#: No known phrase is longer than this.
_LONGEST_PHRASE = 200
_RULE = re.compile(r"[-_=.*`~\s]+")
_BETWEEN_TITLES = re.compile(r" [-–|] |, ")


def is_known_phrase(text: str, springs: int = 0) -> bool:
    """Say whether a text is one that is known as a whole. Of 8 `springs`, "6 OK" leaves the others in doubt.

    >>> [is_known_phrase(x, 8) for x in ("i.O.", "All 8 within limits", "No cracks found", "6 OK", "Load below min")]
    [True, True, True, False, False]
    """
    if "?" in text or text.rstrip("*") not in ("", text) or len(text) > _LONGEST_PHRASE:
        return False
    if text.casefold() in MISSING or _RULE.fullmatch(text):
        return True
    if key(text) in words("good", "none", "phrase"):
        return not is_against(text)
    spelt = " ".join(re.findall(r"[^\W_]+", folded(text)))
    counted = re.sub(rf"\b{springs}\b", "N", spelt)
    return bool(whole_text("phrase").fullmatch(spelt) or whole_text("all_good").fullmatch(counted))


def says_all_are_good(text: str) -> bool:
    """Say whether one entry passes every spring.

    >>> says_all_are_good("All OK"), says_all_are_good("OK")
    (True, False)
    """
    said = tokens(text)
    return said[:1] in (["all"], ["alle"]) and not re.search(r"[\d?]", text) and is_known_phrase(text)


def is_title(text: str) -> bool:
    """Say whether a text is a document's title, a company's name, or both.

    >>> [is_title(x) for x in ("Example Springs Ltd - Final inspection", "Endprüfung", "Lot awaiting inspection")]
    [True, True, False]
    """
    return not is_against(text) and all(_names_a_document(x) or is_company(x) for x in _BETWEEN_TITLES.split(text))


def _names_a_document(text: str) -> bool:
    said = tokens(text)
    if not said or re.search(r"[\d?]", text):
        return False
    return said[-1] in words("title") and set(said) <= words("title", "title_word")


def is_company(text: str) -> bool:
    """Say whether a text is a name in capitals that ends in a company's legal form.

    >>> [is_company(x) for x in ("For Example Springs Pvt. Ltd.", "Mollificio Esempio S.p.A.", "Nothing works")]
    [True, True, False]
    """
    said = [word for word in text.split() if any(map(str.isalpha, word))]
    if not 0 < len(said) <= _LONGEST_TITLE or key(said[-1]) not in words("company"):
        return False
    return all(word.lstrip("(")[:1].isupper() or key(word) in words("little_word") for word in said)


def is_a_direction(text: str, sheet: str) -> bool:
    """Say whether a text is a sentence on a sheet of instructions."""
    return key(sheet) in words("instructions") and not words("little_word").isdisjoint(tokens(text))
