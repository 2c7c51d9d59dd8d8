"""The words of a study's sheet, in the languages in which such sheets are commonly found."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from springqc.measurements.layouts.headers import is_unit, split_header, without_unit
from springqc.measurements.vocabulary import key, tokens, words

Role = Literal["operator", "part", "trial", "value"]
ROLES: tuple[Role, ...] = ("operator", "part", "trial", "value")

_OPERATOR = (
    r"(operator|appraiser|inspector|technician|analyst|tester|assessor|observer|person|worker|rater)s?|oper|op|tech"
    r"|pru?e?fer|bediener|werker|operateur|controleur|operador|operario|evaluador|avaliador|inspetor|operatore"
    r"|operatoer"
    r"|測定者|検査員|作業者|操作员|操作者|评价人|测量者|측정자|작업자|оператор"
)
_PART = r"parts?|springs?|pieces?|teile?|feder|pru?e?fling|pieza|parte|peca|pezzo|parca|部品|零件|부품|деталь"
#: These name the parts only where no column has one of the words above.
_SAMPLE = r"(sample|specimen|item|unit|prototype|batch|serial)s?|prot|dut|sn|muestra|amostra|echantillon|样品|試料"
_TRIAL = (
    r"(trial|run|repeat|replicate|replication|repetition|rep|round|attempt)s?|try|durchgang|versuch|wiederholung"
    r"|messreihe|essai|ensayo|intento|replica|repeticion|repeticao|prueba|prova|tentativa|回数|次数|반복"
)
_VALUE = (
    r"(measured)?(value|measurement|measure|result|reading|response|observation)s?|meas|measured|data|y"
    r"|(mess)?werte?|messung|mesure|valeur|medida|medicion|medicao|valor|lectura|misura|測定値|测量值|측정값"
)
_NUMBER = r"(no|nr|n|num|number|nummer|id|name)?"
_ROLES: dict[Role, re.Pattern[str]] = {
    "operator": re.compile(rf"({_OPERATOR}){_NUMBER}"),
    "part": re.compile(rf"{_NUMBER}({_PART}|{_SAMPLE}){_NUMBER}"),
    "trial": re.compile(rf"({_TRIAL}){_NUMBER}"),
    "value": re.compile(_VALUE),
}
_CALCULATED = re.compile(
    r"average|averages|avg|mean|median|range|total|sum|stdev|stddev|deviation|variance|xbar|rbar|tolerance"
    r"|repeatability|reproducibility|mittelwert|mittel|spannweite|summe|toleranz|moyenne|etendue|promedio|media"
    r"|rango|amplitude|平均|平均值|平均値|範囲|极差|평균|범위|среднее|размах"
)
#: These may as well be an operator's name or a part's letter.
_PERHAPS_CALCULATED = re.compile(r"[rx][abcp]?|s|sd|std|ave|max|min|ev|av|pv|tv|grr|rr|ndc|usl|lsl|ucl|lcl|cgk?|bias")
_BESIDE_THE_POINT = re.compile(
    r"(run|std)?order|date|datum|time|timestamp|day|remarks?|comments?|notes?|temp(erature)?|humidity|index|row"
    r"|reference(value)?|ref|nominal|target|usl|lsl"
)
_ENDS_IN_NUMBER = re.compile(r"(.*?)[\s_#.:/-]*(\d+)\.?")
_BEGINS_WITH_NUMBER = re.compile(r"(\d+)(?:st|nd|rd|th|\.)\s*(\D+)")
_WORDS = re.compile(r"[^\W\d_]+|\d+")


class Numbered(NamedTuple):
    """A label that ends in a number, such as "Trial 2"."""

    stem: str
    number: int


def _plain(text: str) -> str:
    """Give a word without its case, its punctuation and the accents of Latin letters."""
    letters = unicodedata.normalize("NFD", key(text))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def without_its_unit(header: str) -> str:
    """Give a header without what stands in brackets, and without a unit at its end."""
    name = re.sub(r"[(\[].*", "", header).strip()
    before, _, last = name.replace("_", " ").rpartition(" ")
    return before if before and len(last) > 1 and is_unit(last) else name


def unit_of(header: str) -> str:
    """Give the unit that a header states, if any."""
    return without_unit(split_header(header)).unit


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    """Say what a column holds, by its header.

    >>> role_of("Opérateur"), role_of("Part No."), role_of("Measurement (mm)"), role_of("Trial 1")
    ('operator', 'part', 'value', None)
    """
    word = _plain(without_its_unit(header))
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(word)), None)


def roles_in(text: str) -> set[Role]:
    """Give the role of each word in a text such as "Appraiser / Trial #"."""
    return {role for word in _WORDS.findall(text) if (role := role_of(word))}


def is_only_a_sample(header: str) -> bool:
    """Tell whether a header names the parts by a word that often means something else."""
    return not re.search(_PART, _plain(header))


def is_calculated(label: str) -> bool:
    """Tell whether a label names a figure that was calculated from readings, such as "Part average"."""
    pieces = [label, *_WORDS.findall(label)]
    return any(_CALCULATED.fullmatch(_plain(word)) for word in pieces)


def may_be_calculated(label: str) -> bool:
    """Tell whether a label names a calculated figure, or is a short word that often does."""
    return is_calculated(label) or bool(_PERHAPS_CALCULATED.fullmatch(_plain(label)))


def is_beside_the_point(header: str) -> bool:
    """Tell whether a column holds neither readings nor their labels, such as the date."""
    return may_be_calculated(header) or bool(_BESIDE_THE_POINT.fullmatch(_plain(without_its_unit(header))))


def names_a_characteristic(label: str) -> bool:
    """Tell whether a label says what was measured, as "Free length" and "Load (N)" do."""
    quantities = words("force", "length") | {"dia", "rate", "width", "thickness"}
    return bool(unit_of(label)) or any(len(word) > 1 and word in quantities for word in tokens(label))


def has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)


def numbered(label: str) -> Numbered | None:
    """Split a label into its words and its number.

    >>> numbered("Trial #2 (mm)"), numbered("2nd trial"), numbered("A")
    (Numbered(stem='Trial', number=2), Numbered(stem='trial', number=2), None)
    """
    text = without_its_unit(label[:100])
    if found := _ENDS_IN_NUMBER.fullmatch(text):
        return Numbered(found[1], int(found[2]))
    if found := _BEGINS_WITH_NUMBER.fullmatch(text):
        return Numbered(found[2], int(found[1]))
    return None


def names_a_trial(stem: str) -> bool:
    """Tell whether a number after these words counts the trials, as in "Trial 1", "M1" or a bare "1"."""
    return role_of(stem) in ("trial", "value") or stem.casefold() in ("", "m", "t", "r", "x", "test")


def without_trial_word(stem: str) -> str:
    """Give the operator in the words before a trial's number.

    >>> without_trial_word("Op1_Trial"), without_trial_word("A"), without_trial_word("Trial")
    ('Op1', 'A', '')
    """
    last = re.search(r"[A-Z]?[a-z]+$|[^\W\d_]+$", stem)
    if last and (role_of(last[0]) in ("trial", "value") or (last.start() and last[0] == "T")):
        return stem[: last.start()].strip(" _-/,.:")
    return stem


def names_an_operator(label: str) -> bool:
    """Tell whether a label says that it is an operator's, as "Appraiser B" and "Op1" do."""
    pieces = _WORDS.findall(label)
    is_titled = bool(pieces) and role_of(pieces[0]) == "operator" and role_of(label) is None
    return (is_titled and roles_in(label) == {"operator"}) or bool(re.fullmatch(r"Op(erator)?[A-Z]|O\d", label))
