"""From a header as someone typed it to the characteristic and the unit that it means."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.measurements.forms.model import NO_FORM, Form
from springqc.measurements.remedies import assign
from springqc.measurements.targets import Target, Targets
from springqc.measurements.values.numbers import parse_number, unit_factor
from springqc.measurements.vocabulary import key, synonyms, words

ID = "id"
#: Of several headers for one name only the highest count: a row number or another test point, a known name, the
#: form's, and one that was told for this lot or this part.
WEAK, KNOWN, ON_THE_FORM, TOLD = range(4)

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_POINT = re.compile(
    r"(?:@|(?<![a-z])(?:at|bei|under|unter)(?![a-z])|\((?=\s*(?:[a-z]\d?\s*=\s*)?[\d.]+ ?(?:mm|k?N)\)))[\s_]*"
    r"(?:(?:length|height|deflection|länge)\s*|[a-z]\d?\s*=\s*)?(\d+(?:[.,]\d+)?)"
    r"\s*(mm|cm|in|\"|k?N|kgf?|lbf|tf?)?(?![a-z\d])(?: (?:height|length))?",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"(?i)\b(?:measured|actual|act|observed|reading|value|ist|istwert|gemessen|(?:at|bei) ?[LF]\d|ok ?/ ?n(?:ok|g))\b"
)
_SPECIFICATION = re.compile(
    r"(?<=[\s(\[])(?:[\d.,]*\s*(?:±|\+/?-)\s*[\d.,]+|\d[\d.,]+\s*(?:-|–|to|bis)\s*\d[\d.,]+"
    r"|(?:max|min|[<>≤≥])\.?\s*[\d.,]+(?=[)\]]))%?"
)
_FIGURE = re.compile(r'(?<![A-Za-z\d.,])(\d+(?:[.,]\d+)?) ?("|毫米|[A-Za-zА-я]*)')
#: A smaller whole number in a header counts the forces, as in "Load 2".
_SMALLEST_POINT = 10
_ENDS_IN_A_POINT = re.compile(r"\s(?:\d{2,}|\d+[.,]\d+)$")
_TRAILING = re.compile(r"(?:\s+in\s+|[\s_/,-]+)(?=(\S+)$)")


class Parts(NamedTuple):
    name: str
    unit: str = ""
    #: What stands in brackets and is neither a unit nor a tolerance.
    unknown: str = ""
    at: tuple[float, str] | None = None
    #: Limits that the header states, as in "L0 (370 ± 9.5)".
    specification: str = ""


def is_unit(text: str) -> bool:
    return bool(
        parse_unit(text)
        or re.fullmatch(r"(?i)hbw?|bhn|hr[abc]|hv\d*|coils|turns|nos|%|°|deg(?:rees?)?|mpa|s|sec", text.strip())
    )


@lru_cache(maxsize=4096)
def split_header(header: str) -> Parts:
    """
    >>> split_header("Load 1 at 310 mm (kgf)")
    Parts(name='Load 1', unit='kgf', unknown='', at=(310.0, 'mm'), specification='')
    """
    text, at = " ".join(unicodedata.normalize("NFKC", header[:200]).split()), None
    if point := _POINT.search(text):
        at = (float(point[1].replace(",", ".")), "in" if point[2] == '"' else point[2] or "")
        text = text[: point.start()] + "(" * point[0].startswith("(") + " " + text[point.end() :]
    stated = _SPECIFICATION.search(text)
    text = re.sub(r"@ ?[LF]\d", "", _SPECIFICATION.sub("", text))
    text = _FILLER.sub("", text) if _FILLER.sub("", text).strip(" ()") else text
    unit, unknown = "", []
    for inside in (re.sub(r"^in (?=\S)", "", found.strip(" ,")) for found in _BRACKETS.findall(text)):
        if is_unit(inside) and (not unit or unit_factor(inside, unit) == 1):
            unit = unit or inside
        elif inside not in ("", "-", "."):
            unknown.append(inside)
    return Parts(_BRACKETS.sub(" ", text).strip(), unit, " ".join(unknown), at, stated[0].strip() if stated else "")


def without_unit(parts: Parts) -> Parts:
    """With a unit that follows the name without brackets, as in `F1_kN` or `Kraft in N`, taken off it."""
    for split in _TRAILING.finditer(parts.name):
        # In "Carga a 55 mm" the unit is the test point's.
        is_of_a_point = _ENDS_IN_A_POINT.search(parts.name[: split.start()]) and " in " not in split[0]
        if (
            split.start()
            and not is_of_a_point
            and is_unit(split[1])
            and (not parts.unit or unit_factor(split[1], parts.unit) == 1)
        ):
            return parts._replace(name=parts.name[: split.start()], unit=split[1])
    return parts


class Match(NamedTuple):
    name: str
    unit: str = ""
    #: Why the header cannot be taken at its word.
    fault: Message | None = None
    rank: int = KNOWN


def same_header(a: str, b: str) -> bool:
    a, b = (" ".join(text.split()) for text in (a, b))
    return a == b or a.casefold() == b.casefold() != "d"


@dataclass
class Matcher:
    targets: Targets
    told: Mapping[str, str]
    form: Form = NO_FORM
    #: Other words that the file may hold, by which its code page is known.
    further_names: Sequence[str] = ()
    _keys: dict[str, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, target in self.targets.items():
            keys = {key(target.label), *synonyms(name), *map(key, target.other_names)}
            if target.point and (numbered := re.fullmatch(r"[a-z]+(\d+|n)", key(name))):
                keys |= {word + numbered[1] for word in (words("force") if target.is_force else words("length"))}
            for word in keys:
                self._keys.setdefault(word, set()).add(name)
        # Only their case tells d from D.
        for word in {key(name) for name in self.targets}:
            self._keys[word] = {name for name in self.targets if key(name) == word} - {"d", "D"}

        # Curve files come by the hundred, all with the same headers.
        self.match = lru_cache(4096)(self._match)

    @property
    def own_names(self) -> list[str]:
        """What the part file and the user call the columns."""
        labels = (target.label for target in self.targets.values())
        return [*self.told.values(), *self.targets, *labels, *self.further_names]

    def was_given(self, header: str) -> bool:
        """Say whether a person has said what a header stands for, so that it counts even if it begins with a digit."""
        return header in self.told.values() or (not header.isdecimal() and self.form.column(header) is not None)

    def _match(self, header: str, unit: str = "", sample: str = "") -> Match | None:
        """`unit` is from a units row, and `sample` is the column's first reading."""
        if not header:
            return None
        parts = split_header(header)
        bare = without_unit(parts)
        for name, told in self.told.items():
            if any(same_header(told, text) for text in (header, parts.name, bare.name)):
                return self._checked(name, bare._replace(unknown="", at=None), unit)._replace(rank=TOLD)
        if column := self.form.column(header):
            name = ID if column.holds == "id" else column.characteristic or ""
            if name == ID or name in self.targets:
                unit = unit if unit or bare.unit else column.unit
                return self._checked(name, bare._replace(unknown="", at=None), unit)._replace(rank=ON_THE_FORM)
            if column.holds == "unrelated":
                return None
        if header in self.targets:
            return self._checked(header, Parts(header), unit)
        for candidate in (parts, bare):
            if found := self._name(candidate, candidate.unit or unit, sample):
                return self._checked(found, candidate, unit)
        return None

    def _name(self, parts: Parts, unit: str, sample: str) -> str | None:
        word = key(parts.name)
        if word == ID and (given := parse_unit(unit)) and given.dimension == "length":
            return "Di" if "Di" in self.targets else None
        if parts.name in self.targets:
            return parts.name
        if word == "d":
            return self._diameter(sample, unit)
        tokens = parts.name.replace(",", " ").split()
        halves = [
            self._named(" ".join(tokens[:i])) & self._named(" ".join(tokens[i:])) for i in range(1, min(len(tokens), 6))
        ]
        names = self._keys.get(word) or set[str]().union(*halves)
        if not names and parts.at and word in words("force", "length"):
            names = {
                name
                for name, t in self.targets.items()
                if t.is_force == (word in words("force")) and is_at(t, parts.at)
            }
        elif not names and word in words("force") - {"f"} and parts.unit:
            names = self._named(word)
        if len(names) == 1:
            return next(iter(names))
        return ID if word in words("spring_id", "row_number") and not parts.unit else None

    def _named(self, text: str) -> set[str]:
        """What half of a header such as "Free length L0" or "Load F1" may stand for."""
        if key(text) == "dia":
            return {"De", "Di", "D", "d"} & set(self.targets)
        if key(text) in words("force", "length"):
            return {name for name, t in self.targets.items() if t.is_force == (key(text) in words("force"))}
        return {text} & set(self.targets) or self._keys.get(key(text), set())

    def _diameter(self, sample: str, unit: str) -> str | None:
        """A `D` is the part's `d`, or the reverse, only where the readings are of that size."""
        listed = [self.targets[name] for name in ("d", "D") if name in self.targets]
        if len(listed) == 1 and listed[0].typical and (number := parse_number(sample)):
            factor = listed[0].factor(number.unit or unit) or 1
            if any(0.7 < value * factor / listed[0].typical < 1.4 for value in number[:2]):
                return listed[0].name
        return None

    def _checked(self, name: str, parts: Parts, row_unit: str) -> Match:
        if name == ID:
            return Match(ID, rank=WEAK if key(parts.name) in words("row_number") else KNOWN)
        target, unit = self.targets[name], parts.unit or row_unit
        if target.words is not None:
            return Match(name)
        if parts.unknown and not self._named(parts.unknown) & {name} and not _is_its_clause(parts.unknown, target):
            if unit or target.factor(parts.unknown) is None:
                why = Message(
                    "header.unknown-unit",
                    '"{unit}" is not a known unit; correct it, or if it is no unit, {remedy}',
                    unit=parts.unknown,
                    remedy=assign(name),
                )
                return Match(name, unit, why)
            unit = parts.unknown
        if parts.at and not is_at(target, parts.at):
            why = Message(
                "header.other-point",
                "the part has {name} as: {label}; check which was measured",
                name=name,
                label=target.label,
            )
            return Match(name, unit, why, WEAK)
        if unit and not target.any_unit and target.factor(unit) is None:
            return Match(name, unit, _wrong_unit(unit, target))
        if parts.unit and row_unit and unit_factor(row_unit, parts.unit) != 1:
            why = Message(
                "header.two-units",
                'the header says "{unit}" and the units row "{other}"; keep one',
                unit=parts.unit,
                other=row_unit,
            )
            return Match(name, unit, why)
        return Match(name, unit)


def _is_its_clause(text: str, target: Target) -> bool:
    """Say whether a header's brackets only repeat the numbers in those of the part's description, as "(6.3, 10.1)"."""
    return text == split_header(target.label).unknown and not any(map(str.isalpha, text))


def _wrong_unit(unit: str, target: Target) -> Message:
    if target.unit:
        return Message(
            "header.wrong-unit",
            '"{unit}" cannot be converted to {wanted}; correct the unit of {name}',
            unit=unit,
            wanted=target.unit,
            name=target.name,
        )
    return Message(
        "header.needless-unit",
        '"{unit}" is not its unit in the part file; correct the unit of {name}',
        unit=unit,
        name=target.name,
    )


def point_in(header: str, target: Target) -> tuple[float, str] | None:
    """Give the test point that a header states in any language: a number that is no index and no limit."""
    if target.point is None or split_header(header).at:
        return split_header(header).at
    text = _SPECIFICATION.sub("", unicodedata.normalize("NFKC", header[:200]))
    for found in _FIGURE.finditer(text):
        value = float(found[1].replace(",", "."))
        unit = "in" if found[2] == '"' else found[2]
        if value < _SMALLEST_POINT and not value % 1:
            continue
        if not parse_unit(unit):
            return value, ""
        if target.point_factor(unit):
            return value, unit
    return None


def is_at(target: Target, at: tuple[float, str]) -> bool:
    if target.point is None:
        return False
    if not at[1] and target.point.written.startswith(f"{figure(at[0])} "):
        return True
    factor = target.point_factor(at[1])
    return factor is not None and math.isclose(
        at[0] * factor, target.point.value, rel_tol=1e-5 if factor == 1 else 1e-4
    )
