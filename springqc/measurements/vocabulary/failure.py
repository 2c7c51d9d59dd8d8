"""Known statements of failure, in any language. They only ever add a question."""

import re
from functools import cache, lru_cache

from springqc.measurements.vocabulary import folded, key, phrases, tokens, words

#: Stands for a word of failure, while the words around it are looked at.
_FAILURE = "\0"
#: No phrase of failure has more words than this.
_LONGEST_PHRASE = 4
#: A longer text is not searched for denials, which would take long. Its words of failure all count.
_LONGEST_TEXT = 2000
_WORD = re.compile(r"[^\W\d_]+")
#: "NG-12" is an id.
_NUMBERED = re.compile(r"[-/]?\d")
_EMPTY_BOX = r"(?:[☐□⬜]|\[ ?\]|\( \))"
_ANY_BOX = r"(?:[☐□⬜☒☑■✓✔]|[\[(][ x]?[\])])"


def _with_failures_marked(text: str) -> str:
    for sign in () if text.isascii() else phrases("failure_inside"):
        if sign in text:
            text = re.sub(f"{re.escape(sign)}[а-яё]*", _FAILURE, text)
    found = list(_WORD.finditer(text))
    pieces = []
    done = 0
    for first, word in enumerate(found):
        if word.start() >= done and (end := _end_of_failure(text, found[first : first + _LONGEST_PHRASE])):
            pieces += [text[done : word.start()], _FAILURE]
            done = end
    return "".join(pieces) + text[done:]


def _end_of_failure(text: str, following: list[re.Match[str]]) -> int | None:
    """Give the end of the longest phrase of failure that begins with the first of these words."""
    for last in reversed(following):
        phrase = text[following[0].start() : last.end()]
        is_an_id = len(phrase) <= 2 and _NUMBERED.match(text, last.end())
        if re.sub(r"[ _.-]", "", phrase) in words("failure") and not is_an_id:
            return last.end()
    return None


def _any_of(name: str) -> str:
    found = {"[ _.-]*".join(parts) for phrase in phrases(name) if (parts := tokens(phrase))}
    return rf"(?<![^\W_])(?:{'|'.join(sorted(found, key=len, reverse=True))})(?![^\W_])"


def _inside(name: str) -> str:
    return f"(?:{'|'.join(map(re.escape, phrases(name)))})"


@cache
def _no_failure() -> re.Pattern[str]:
    """Match a word of failure that reports none: a denial, a requirement, a test's name, a choice or a count of 0."""
    also = r"(?:, | ?[&/] ?| (?:or|and|oder|und|e|o|y|ni|ou) )"
    further = f"(?:{also}{_FAILURE})*"
    nothing = rf"(?:0+|no|nein|ok|{_any_of('none')})"
    forms = (
        rf"{_any_of('negation')} (?:any )?(?:visible |surface |other )?{_FAILURE}{further}",
        rf"\bfree (?:from|of) (?:[^\W\d]+{also}){{1,6}}{_FAILURE}{further}",
        rf"{_inside('negation_inside')}(?:[^\W\d]{{1,4}}、){{0,6}}{_FAILURE}(?:、{_FAILURE})*",
        rf"{_FAILURE}[ -]{_any_of('of_a_test')}",
        rf"{_FAILURE} ?{_inside('of_a_test_inside')}",
        r"\blegend\b.*",
        rf"{_FAILURE}数?0(?=[件个個])|(?<![\w.,/-])0 {_FAILURE}",
        rf"{_FAILURE}s?(?: qty| quantity| pcs| count|数量?)?[ .]*[:=] *{nothing}(?= *(?:$|[,;|]|\. ))",
        rf"{_any_of('good')}\.? ?/ ?{_FAILURE}(?: ?/ ?{_FAILURE})*",
    )
    return re.compile("|".join(forms))


def _without_empty_boxes(text: str) -> str:
    """Take out each choice that is not ticked. Where the text ends in a box, the boxes follow their words."""
    if re.search(f"{_ANY_BOX}$", text):
        return re.sub(rf"(?:(?!{_ANY_BOX})[^,;.:])*{_EMPTY_BOX}", " ", text)
    return re.sub(rf"{_EMPTY_BOX}(?:(?!{_ANY_BOX})[^,;.:])*", " ", text)


@lru_cache(maxsize=4096)
def tells_of_failure(text: str) -> bool:
    """Say whether a text is a known statement of failure.

    >>> [tells_of_failure(x) for x in ("2 cracked", "Los GESPERRT", "两件有裂纹", "☐ frei ☒ gesperrt")]
    [True, True, True, True]
    >>> any(map(tells_of_failure, ("No cracks", "Rejected: 0", "Crack test", "OK/NG", "无裂纹", "☒ frei ☐ gesperrt")))
    False
    """
    marked = _with_failures_marked(folded(" ".join(text.replace(_FAILURE, " ").split())))
    if _FAILURE not in marked or len(marked) > _LONGEST_TEXT:
        return _FAILURE in marked
    return _FAILURE in _no_failure().sub(" ", _without_empty_boxes(marked))


def is_plain_verdict(text: str) -> bool:
    return key(text) in words("bad")


def is_against(text: str) -> bool:
    """Say whether a value is known to speak against a spring or a lot."""
    return is_plain_verdict(text) or tells_of_failure(text)
