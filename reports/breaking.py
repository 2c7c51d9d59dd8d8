"""Where a line may be broken: at spaces, between Chinese or Japanese characters, and never within a syllable."""

import re
import unicodedata
from collections.abc import Callable

#: The scripts that have no spaces, and may be broken after any character.
_IDEOGRAPH = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_NEVER_FIRST = "、。，．：；？！）］｝」』】〉》〕ー々ぁぃぅぇぉっゃゅょァィゥェォッャュョ.,:;?!)\\]”’%"
_NEVER_LAST = "（［｛「『【〈《〔(\\[“‘"
_BETWEEN_IDEOGRAPHS = re.compile(
    f"(?:(?<=[{_IDEOGRAPH}])|(?=[{_IDEOGRAPH}]))(?<=[^{_NEVER_LAST}])(?=[^{_NEVER_FIRST}])"
)
#: The combining class of the signs that tie two consonants together.
_VIRAMA = 9
_JOINERS = "\u200c\u200d"
#: No line holds more characters than this, so no more of a word are measured.
_LONGEST_LINE = 200
#: In mm. A text that was measured to fit must not be broken for an error of rounding.
_SLACK = 0.01
#: Shaping changes the width of a line by a few percent, so a line that is less full than this surely fits.
_NEARLY_FULL = 0.85


def syllables(word: str) -> list[str]:
    """Cut a word into the pieces that must stay whole.

    >>> syllables("स्प्रिंग")
    ['स्प्रिं', 'ग']
    """
    pieces: list[str] = []
    for character in word:
        is_mark = unicodedata.category(character).startswith("M") or character in _JOINERS
        if pieces and (is_mark or unicodedata.combining(pieces[-1][-1]) == _VIRAMA or pieces[-1][-1] in _JOINERS):
            pieces[-1] += character
        else:
            pieces.append(character)
    return pieces


def wrapped(paragraph: str, width: float, measure: Callable[[str], float], is_shaped: bool = False) -> list[str]:
    """Break a paragraph into lines. A word that is wider than a line is cut.

    A text that `is_shaped` is not as wide as the sum of its words, since its spaces and digits follow its script.

    >>> wrapped("ab 弹簧，钢丝。", 5, len)
    ['ab 弹', '簧，钢丝。']
    """
    lines = []
    line = ""
    used = 0.0
    space = measure(" ")
    for word in paragraph.split(" "):
        for number, piece in enumerate([word] if word.isascii() else _BETWEEN_IDEOGRAPHS.split(word)):
            has_space = bool(line) and number == 0
            longer = f"{line} {piece}" if has_space else line + piece
            needed = used + (space if has_space else 0) + measure(piece)
            if is_shaped and line and needed > _NEARLY_FULL * width:
                needed = measure(longer)
            if line and needed <= width + _SLACK:
                line = longer
                used = needed
                continue
            if line:
                lines.append(line)
            *whole_lines, line = _cut(piece, width, measure)
            lines += whole_lines
            used = measure(line)
    return [*lines, line]


def _cut(word: str, width: float, measure: Callable[[str], float]) -> list[str]:
    lines = []
    while measure(word[:_LONGEST_LINE]) > width + _SLACK:
        line, *rest = syllables(word[:_LONGEST_LINE])
        used = measure(line)
        for syllable in rest:
            used += measure(syllable)
            if used > width:
                break
            line += syllable
        if line == word:
            break
        lines.append(line)
        word = word[len(line) :]
    return [*lines, word]
