"""EN 15800: cold-coiled springs, grades 1 to 3. The nominal values are EN 13906-1's."""

from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.tables import band, table
from springqc.tolerances.standard import NoRuleError, Rule, Standard, by_clause, coiled

QUALITY_FACTOR = {1: 0.63, 2: 1.0, 3: 1.6}
END_FACTORS = {"e1": ("L0", {1: 0.03, 2: 0.05, 3: 0.08}), "e2": ("De", {1: 0.015, 2: 0.03, 3: 0.06})}


def shape_factor(d: float, D: float) -> float:
    """aF = 65.92 d^3.3 / D^1.6 × (−0.84 x³ + 3.781 x² − 4.244 x + 2.274) with x = w / 10, in N."""
    x = D / d / 10
    return float(65.92 * d**3.3 / D**1.6 * (-0.84 * x**3 + 3.781 * x**2 - 4.244 * x + 2.274))


def coil_factor(n: float) -> float:
    """kf = −1/(3 n²) + 8/(5 n) + 0.803.

    With aF it gives the published A_F of 25.38 N for d 3.6, D 28, n 5.5 at 327.711 N:

    >>> round(shape_factor(3.6, 28) * coil_factor(5.5) + 0.015 * 327.711, 2)
    25.38
    """
    return -1 / (3 * n**2) + 8 / (5 * n) + 0.803


class EN15800(Standard):
    name = "EN 15800"
    has_grades = True

    @property
    def grade(self) -> int:
        return self.part.tolerances.grade or 2

    @property
    def edition(self) -> str:
        return Message("edition.en15800", "EN 15800, grade {grade}, with EN 13906-1:2013", grade=self.grade)

    @property
    def _source(self) -> str:
        return f"EN 15800, grade {self.grade}"

    def is_for_its_coiling(self) -> bool:
        return not self.spring.hot

    def outside_scope(self) -> list[Message]:
        hot = [by_clause(coiled("hot"), "scope, clause 1")] if self.spring.hot else []
        ranges = self.out_of_range(
            "scope, clause 1", d=(0.07, 16), D=(0.63, 200), L0=(None, 630), n=(2, None), w=(4, 20)
        )
        return hot + ranges

    def _factors(self) -> tuple[float, float, float]:
        aF, kf = shape_factor(self.nominal.d, self.nominal.D), coil_factor(self.nominal.n)
        if aF <= 0 or kf <= 0:
            raise NoRuleError(
                Message("en15800.far-outside", "the formula of EN 15800 gives no tolerance this far outside its scope")
            )
        return aF, kf, QUALITY_FACTOR[self.grade]

    def force_rule(self, s: float, F: float) -> Rule:
        aF, kf, Q = self._factors()
        deviation = (aF * kf + 0.015 * F) * Q
        numbers = f"({figure(aF)} × {figure(kf)} + 0.015 × {figure(F)}) × {Q:g}"
        return Rule(self._source, f"A_F = (aF kf + 0.015 F) Q = {numbers} = {figure(deviation)} N", deviation)

    def rule(self, name: str) -> Rule:
        match name:
            case "L0":
                aF, kf, Q = self._factors()
                deviation = aF * kf * Q / self.nominal.R
                numbers = f"{figure(aF)} × {figure(kf)} × {Q:g} / {figure(self.nominal.R)}"
                return Rule(self._source, f"A_L0 = aF kf Q / R = {numbers} = {figure(deviation)} mm", deviation)
            case "D" | "De" | "Di":
                return self._coil_diameter(name)
            case "e1" | "e2":
                if not self.spring.end_type.ground:
                    raise NoRuleError(Message("en15800.ground-only", "EN 15800 limits it for ground ends only"))
                symbol, factors = END_FACTORS[name]
                c, size = factors[self.grade], getattr(self.nominal, symbol)
                formula = f"{name} ≤ {c} {symbol} = {c} × {figure(size)} = {figure(c * size)} mm"
                return Rule(self._source, formula, upper=c * size)
            case "Lc":
                return self.solid_length_rule()
        return super().rule(name)

    def _coil_diameter(self, name: str) -> Rule:
        D, w = self.nominal.D, self.nominal.w
        row = band(table(__file__, "en15800_coil_diameter"), "D_upto_mm", D)
        if row is None or D < 0.63 or not 4 <= w <= 20:
            raise NoRuleError(
                Message("en15800.beyond-table", "the table of EN 15800 covers D 0.63 to 200 mm and w 4 to 20")
            )
        deviation = float(row[f"g{self.grade}_w{'4to8' if w <= 8 else '8to14' if w <= 14 else '14to20'}"])
        return Rule(self._source, f"A_{name} = {deviation:g} mm for D {figure(D)}, w {figure(w, 4)}", deviation)

    def notes(self) -> list[Message]:
        v = self.nominal
        notes = [
            Message(
                "en15800.standing",
                "The figures of EN 15800 are cross-checked against public transcriptions, not the standard's text.",
            )
        ]
        if self.grade == 1 and {"e1", "e2"} & set(self.part.characteristics) and (v.w > 12 or v.L0 / v.D > 5):
            notes.append(
                Message(
                    "en15800.grade-1-ends",
                    "Grade 1 for e1 and e2 is meant for w up to 12 and L0/D up to 5; this spring has w {w} and L0/D "
                    "{slenderness}. Agree these limits with the maker.",
                    w=figure(v.w, 3),
                    slenderness=figure(v.L0 / v.D, 3),
                )
            )
        return notes


STANDARD = EN15800
