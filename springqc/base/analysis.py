"""A heat's chemical analysis, as the mill states it. Its figures stay text, so that they keep their digits."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from springqc.base.errors import InputError
from springqc.base.messages import Message

_SYMBOLS = """
    H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo
    Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl
    Pb Bi Th U
"""
_ELEMENTS = {symbol.casefold(): symbol for symbol in _SYMBOLS.split()}
#: No spring's metal comes near these percentages. Some mills print hundredths or thousandths, such as C 52 or P 12.
_MOST_PERCENT = {"C": Decimal("2.5"), "P": Decimal(1), "S": Decimal(1), "H": Decimal("0.1")}
_WHOLE = Decimal(100)
_PPM_IN_A_PERCENT = 10_000
_FIGURE = re.compile(r"(?P<below><|≤|<=)?\s*(?P<number>[0-9]{1,6}|[0-9]{0,6}[.,][0-9]{1,8})\s*(?P<unit>%|ppm)?", re.I)
_BEFORE_A_PAIR = re.compile(r"[\s,;]+(?=[^\s,;=]+\s*=)")


def pairs_in(texts: Iterable[str]) -> dict[str, str]:
    """Take apart texts that each have one or more pairs of an element and its figure.

    >>> pairs_in(["C=0,52, MN = 0.80; S=<0.005", "Cr="])
    {'C': '0,52', 'Mn': '0.80', 'S': '<0.005', 'Cr': ''}
    """
    pairs = []
    for text in texts:
        for piece in filter(None, _BEFORE_A_PAIR.split(text.strip().rstrip(",;"))):
            symbol, equals, figure = piece.partition("=")
            if not equals:
                raise InputError(
                    Message(
                        "analysis.no-pair", '"{text}" is not an element with its percentage; write C=0.52', text=piece
                    )
                )
            pairs.append((symbol, figure.strip()))
    return _by_element(pairs)


def changed(analysis: Mapping[str, str], changes: Mapping[str, object]) -> dict[str, str]:
    """Give an analysis with these figures put in. An empty figure takes its element out.

    >>> changed({"C": "0.52", "Cr": "1.0"}, {"mn": "0,80 %", "Cr": "", "H": "1.5ppm", "B": "< .0005"})
    {'C': '0.52', 'Mn': '0.80', 'H': '1.5 ppm', 'B': '<0.0005'}
    """
    given = _by_element((symbol, "" if figure is None else str(figure).strip()) for symbol, figure in changes.items())
    tidy = {element: _tidied(element, figure) for element, figure in {**analysis, **given}.items() if figure}
    total = sum(map(_least_percent, tidy.values()), Decimal(0))
    if total > _WHOLE:
        raise InputError(
            Message(
                "analysis.over-the-whole",
                "the analysis adds up to {total} %, which is more than the whole; check its figures",
                total=f"{total:f}",
            )
        )
    return tidy


def written(analysis: Mapping[str, str]) -> str:
    """Write an analysis as it is typed.

    >>> written({"C": "0.52", "Mn": "0.80"})
    'C=0.52 Mn=0.80'
    """
    return " ".join(f"{element}={figure}" for element, figure in analysis.items())


def _by_element(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for symbol, figure in pairs:
        element = _ELEMENTS.get(symbol.strip().casefold())
        if element is None:
            raise InputError(
                Message(
                    "analysis.no-element",
                    '"{text}" is not the symbol of an element; use one such as C, Si, Mn or Cr',
                    text=symbol.strip(),
                )
            )
        if found.setdefault(element, figure) != figure:
            raise InputError(
                Message("analysis.twice", "the analysis has two figures for {element}; give one", element=element)
            )
    return found


def _tidied(element: str, figure: str) -> str:
    match = _FIGURE.fullmatch(figure)
    is_ppm = figure.casefold().endswith("ppm")
    # In 1,200 ppm the comma may as well group the thousands.
    if match is None or (is_ppm and re.fullmatch(r"[1-9]\d*,\d{3}", match["number"])):
        raise InputError(
            Message(
                "analysis.no-figure",
                '"{text}" is not a percentage of {element}; write it as 0.52, as <0.005 or as 15 ppm',
                text=figure,
                element=element,
            )
        )
    sign = (match["below"] or "").replace("<=", "≤")
    number = Decimal(match["number"].replace(",", "."))
    tidy = f"{sign}{number:f} ppm" if is_ppm else f"{sign}{number:f}"
    most = _MOST_PERCENT.get(element, _WHOLE)
    if _percent(tidy) > most:
        raise InputError(
            Message(
                "analysis.impossible",
                "{element}={text} is impossible, since no spring's metal has more than {most} % of it; give the "
                "percentage with its decimal point",
                element=element,
                text=figure,
                most=str(most),
            )
        )
    return tidy


def _percent(tidy: str) -> Decimal:
    number = Decimal(tidy.lstrip("<≤").removesuffix(" ppm"))
    return number / _PPM_IN_A_PERCENT if tidy.endswith("ppm") else number


def _least_percent(tidy: str) -> Decimal:
    return Decimal(0) if tidy.startswith(("<", "≤")) else _percent(tidy)
