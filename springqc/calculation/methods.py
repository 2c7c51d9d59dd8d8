"""Where the four design texts differ."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.part.spring import Spring
from springqc.spring import formulas

_EN_CLAUSES = {
    "scope": "Table 1", "solid_stress": "10.1", "Ln": "9.9", "buckling": "9.14", "resonance": "6.8.1",
    "fatigue": "10.3", "shot_peening": "10.3", "relaxation": "10.2", "lift_off": "9.13", "peak_stress": "9.13, 9.15",
}  # fmt: skip
_IS_CLAUSES = {
    "scope": "1.2, 5.4", "solid_stress": "9.1", "Ln": "8.9", "buckling": "8.14", "resonance": "5.7.1",
    "fatigue": "9.3", "shot_peening": "9.3.3", "relaxation": "9.2", "lift_off": "8.13", "peak_stress": "8.13, 8.15",
}  # fmt: skip


@dataclass(frozen=True)
class Method:
    key: str
    name: str
    k: Callable[[float], float]
    clauses: Mapping[str, str] = field(default_factory=dict)

    def clause(self, check: str) -> str:
        """A check that this text lacks is EN's."""
        return f"{self.name}, {self.clauses[check]}" if check in self.clauses else EN.clause(check)

    def solid_length(self, spring: Spring) -> float:
        """By the text's own formula where it has one for these ends, else the part's."""
        nt, d, dmax, ground = spring.nt, spring.wire_diameter, spring.solid_length.dmax, spring.end_type.ground
        if self is EN and spring.hot and (ground or spring.ends == "open"):
            return (nt - 0.3 if ground else nt + 1.1) * dmax
        if self is JIS and spring.ends not in ("figure-4", "figure-5"):
            return nt * dmax if ground else (nt + 1) * d
        return nt * d if self is CHAPTER and ground else spring.Lc

    def pitch(self, spring: Spring, sc: float) -> float:
        if self is IS:
            return formulas.pitch_from_length(
                spring.free_length, spring.wire_diameter, spring.n, spring.end_type.ground
            )
        return formulas.pitch(sc, spring.wire_diameter, spring.n, spring.end_type.ground or self is JIS)


EN = Method("en", "EN 13906-1", formulas.bergstraesser, _EN_CLAUSES)
IS = Method("is", "IS 7906-1", formulas.wahl, _IS_CLAUSES)
JIS = Method("jis", "JIS B 2704", formulas.wahl, {"resonance": "1.3.6"})
CHAPTER = Method("chapter", "Helical springs chapter", formulas.wahl)
METHODS = (EN, IS, JIS, CHAPTER)


def method_named(name: str) -> Method:
    """
    >>> method_named("IS 7906 (Part 1)").key, method_named("jis").name
    ('is', 'JIS B 2704')
    """

    def key(text: str) -> str:
        return re.sub(r"part|\W", "", text.casefold())

    for method in METHODS:
        if key(name) in (method.key, key(method.name), key(method.name.removesuffix("-1"))):
            return method
    raise InputError(
        Message(
            "calc.unknown-method",
            'the method "{method}" is not known; use one of {known}',
            method=name,
            known=tuple(method.key for method in METHODS),
        )
    )
