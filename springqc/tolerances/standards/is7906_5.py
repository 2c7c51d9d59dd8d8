"""IS 7906 (Part 5): hot-coiled springs, after the September 2024 draft of the third revision."""

from springqc.base.errors import all_of
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.tables import band, table
from springqc.tolerances.characteristic import LimitBuilder
from springqc.tolerances.standard import ForceError, NoRuleError, Rule, Standard, by_clause, coiled

LARGEST_LOT = 5000
HARDNESS = {"carbon": (360, 420), "silico-manganese": (380, 460), "chrome-alloy": (400, 460)}

_TABLE_4 = Message(
    "open-reading.table-4",
    "Table 4 of IS 7906-5 has lost a column heading; rolled bar is given its wider, unconfirmed limits (e1 ≤ 0.03 L0, "
    "e2 ≤ 0.025 De).",
)


def _brackets(symbol: str, clause: str, formula: str) -> Message:
    return Message(
        "open-reading.brackets",
        "The brackets of {symbol} in IS 7906-5 ({clause}) are misprinted in the draft; it is read as {formula}.",
        symbol=symbol,
        clause=clause,
        formula=formula,
    )


class IS7906Part5(Standard):
    name = "IS 7906-5"
    has_readings = True
    force_error = ForceError(1, "10.1")

    @property
    def edition(self) -> str:
        return Message("edition.is7906-5", "IS 7906 (Part 5), draft third revision, September 2024")

    @property
    def rolled(self) -> bool:
        return self.spring.surface == "rolled"

    def is_for_its_coiling(self) -> bool:
        return self.spring.hot

    def outside_scope(self) -> list[Message]:
        cold = [] if self.spring.hot else [by_clause(coiled("cold"), "clause 1.1")]
        return cold + self.out_of_range("clause 1.2", d=(8, 60), De=(None, 460), L0=(None, 800), n=(3, None), w=(3, 12))

    def lot_outside_scope(self, lot_size: int) -> Message | None:
        if lot_size <= LARGEST_LOT:
            return None
        return Message(
            "is7906.lot-too-large",
            "a lot of {lot_size} is above {largest} and falls under Part 7, which springqc lacks (clause 1.3)",
            lot_size=lot_size,
            largest=LARGEST_LOT,
        )

    def _over_travel(self, symbol: str, s: float) -> tuple[str, str, float]:
        """The term that A_F and A_L0 share: in symbols, in numbers, and its value. The draft misprints its brackets."""
        v, c = self.nominal, self._coefficient
        L0, travel, coils = figure(v.L0), figure(s), f"(2/{figure(v.n)} + 1)"
        if self.part.tolerances.reading == "narrow":
            value = c * (v.L0 + s * (2 / v.n + 1))
            return f"{c} (L0 + {symbol} (2/n + 1))", f"{c} × ({L0} + {travel} × {coils})", value
        return f"{c} (L0 + {symbol})(2/n + 1)", f"{c} × ({L0} + {travel}) × {coils}", c * (v.L0 + s) * (2 / v.n + 1)

    def force_rule(self, s: float, F: float) -> Rule:
        (symbols, numbers, length), R = self._over_travel("s", s), self.nominal.R
        formula = f"A_F = {symbols} R = {numbers} × {figure(R)} = {figure(length * R)} N"
        return Rule(_at("7.8"), formula, length * R, open_reading=_brackets("A_F", "7.8", f"{symbols} R"))

    def rule(self, name: str) -> Rule:
        v, c = self.nominal, self._coefficient
        match name:
            case "L0":
                symbols, numbers, deviation = self._over_travel("sc", v.sc)
                formula = f"A_L0 = {symbols} = {numbers} = {figure(deviation)} mm"
                return Rule(_at("7.5"), formula, deviation, open_reading=_brackets("A_L0", "7.5", symbols))
            case "R":
                c = 0.065 if self.rolled else 0.045
                deviation = c * (2 / v.n + 1) * v.R
                numbers = f"{c} × (2/{figure(v.n)} + 1) × {figure(v.R)}"
                return Rule(_at("7.6"), f"A_R = {c} (2/n + 1) R = {numbers} = {figure(deviation)} N/mm", deviation)
            case "nt":
                return Rule(_at("7.3"), f"A_nt = {c} nt = {c} × {figure(v.nt)} = {figure(c * v.nt)}", c * v.nt)
            case "D" | "De" | "Di":
                return self._coil_diameter(name)
            case "e1" | "e2":
                return self._ends(name)
            case "bow":
                return self._bow()
            case "Lc":
                return self.solid_length_rule(per_spring=True)
            case "d" | "decarburization":
                return self._machined_bar(name)
            case "hardness":
                if (steel := self.spring.steel) is None:
                    raise NoRuleError(
                        Message(
                            "is7906.no-steel",
                            "the range depends on spring.steel ({steels}), which is not set",
                            steels=tuple(HARDNESS),
                        )
                    )
                low, high = HARDNESS[steel]
                return Rule(_at("6.2"), f"{steel} steel: {low} to {high} HB, on an inactive coil", None, low, high)
            case "tip":
                return Rule(_at("6.4"), f"tip ≤ 0.2 d = 0.2 × {figure(v.d)} = {figure(0.2 * v.d)} mm", upper=0.2 * v.d)
            case "almen":
                return Rule(_at("6.5"), "Almen arc height ≥ 0.4 mm", lower=0.4)
        return super().rule(name)

    @property
    def _coefficient(self) -> float:
        return 0.015 if self.rolled else 0.012

    def _coil_diameter(self, name: str) -> Rule:
        diameter, w = getattr(self.nominal, name), self.nominal.w
        row = band(table(__file__, "is7906_5_coil_diameter"), "upto_mm", diameter)
        if row is None:
            raise NoRuleError(Message("is7906.beyond-table", "Table 3 of IS 7906-5 ends at 460 mm"))
        surface = "rolled" if self.rolled else "machined"
        deviation = float(row[f"{surface}_{'upto8' if w <= 8 else 'over8'}"])
        formula = f"A_{name} = {deviation:g} mm for {name} {figure(diameter)}, w {figure(w, 4)}, {surface} bar"
        return Rule(_at("7.2, Table 3"), formula, deviation)

    def _ends(self, name: str) -> Rule:
        if not self.spring.end_type.ground:
            raise NoRuleError(Message("is7906.ground-only", "Table 4 of IS 7906-5 is for ground ends only (7.4)"))
        symbol, rolled, machined = ("L0", 0.03, 0.01) if name == "e1" else ("De", 0.025, 0.015)
        c, size = rolled if self.rolled else machined, getattr(self.nominal, symbol)
        formula = f"{name} ≤ {c} {symbol} = {c} × {figure(size)} = {figure(c * size)} mm"
        return Rule(_at("7.4, Table 4"), formula, upper=c * size, open_reading=_TABLE_4 if self.rolled else None)

    def _bow(self) -> Rule:
        listed = self.part.characteristics.get("e1")
        e1 = LimitBuilder(self, "e1", listed).rule() if listed and not listed.attribute else self._ends("e1")
        limit = e1.upper or 0
        formula = f"bow ≤ e1 / 2 = {figure(limit)} / 2 = {figure(limit / 2)} mm"
        return Rule(_at("7.11"), formula, upper=limit / 2, open_reading=e1.open_reading)

    def _machined_bar(self, name: str) -> Rule:
        d, clause = self.nominal.d, "7.1.2" if name == "d" else "6.2.3"
        if self.spring.surface != "machined":
            raise NoRuleError(
                Message("is7906.machined-only", "IS 7906-5 limits it on machined bar only ({clause})", clause=clause)
            )
        if name == "decarburization":
            return Rule(_at(clause), f"depth ≤ 0.01 d = 0.01 × {figure(d)} = {figure(0.01 * d)} mm", upper=0.01 * d)
        deviation = max(0.005 * d, 0.25)
        formula = f"A_d = max(0.005 d, 0.25) = max(0.005 × {figure(d)}, 0.25) = {figure(deviation)} mm"
        reading = Message(
            "open-reading.finished-bar",
            "The least tolerance on the finished bar (IS 7906-5, 7.1.2) is read as ±0.25 mm.",
        )
        return Rule(_at(clause), formula, deviation, open_reading=reading)

    def attribute_rule(self, name: str) -> Rule | None:
        v = self.nominal
        checks = {
            "hand": ("4.2", f"coiled {self.spring.hand}-handed"),
            "cracks": ("6.7", "no crack shows in magnetic crack detection"),
            "workmanship": ("7.10", "the surface has no harmful defect"),
            "pitch": (
                "7.12",
                f"no active coils touch at 85 % of the travel, length {figure(v.L0 - 0.85 * v.sc, 4)} mm",
            ),
            "set": ("10.1", "one more scragging leaves the free length unchanged"),
            "marking": ("11.1", "stamped with the maker's mark and the year"),
        }
        return Rule(_at(checks[name][0]), checks[name][1]) if name in checks else None

    def notes(self) -> list[Message]:
        listed = self.part.characteristics
        loads = sum(bool(item.given("length", "deflection", "force")) for item in listed.values())
        notes = self._over_specified(loads)
        if free := _LEFT_TO_MAKER.get((min(loads, 2), "R" in listed, "L0" in listed)):
            notes.append(
                Message(
                    "is7906.left-to-maker",
                    "IS 7906-5 (clause 8) leaves {sizes} to the maker, to bring the springs within these limits.",
                    sizes=free,
                )
            )
        if "cracks" in listed and self.rolled:
            notes.append(
                Message(
                    "is7906.cracks-not-asked",
                    "IS 7906-5 (6.7.1) asks no crack detection of rolled bar; it is judged as the part lists it.",
                )
            )
        if "marking" in listed and self.nominal.d < 15:
            notes.append(
                Message(
                    "is7906.marking-not-asked",
                    "IS 7906-5 (11.1) asks for stamping from d 15 mm only; it is judged as the part lists it.",
                )
            )
        if not self.spring.hot:
            notes.append(
                Message("is7906.cold-as-machined", "This cold-coiled spring is given the limits for machined bar.")
            )
        return notes

    def _over_specified(self, loads: int) -> list[Message]:
        """Note where the part tolerances more than the standard allows together."""
        listed = self.part.characteristics
        notes = []
        if len(diameters := [name for name in ("D", "De", "Di") if name in listed]) > 1:
            notes.append(
                Message(
                    "is7906.several-diameters",
                    "Over-specified: {diameters} are toleranced; IS 7906-5 (7.2) asks for one.",
                    diameters=all_of(diameters),
                )
            )
        if "L0" in listed and loads == 1:
            notes.append(
                Message(
                    "is7906.length-beside-load",
                    "With a load specified, IS 7906-5 (7.5) takes L0 as a guide; it is judged here because the part "
                    "lists it.",
                )
            )
        if "L0" in listed and loads > 1:
            notes.append(
                Message(
                    "is7906.length-beside-loads",
                    "With a load specified, IS 7906-5 (7.5) takes L0 as a guide; beside two loads it over-specifies "
                    "the spring, but it is judged here because the part lists it.",
                )
            )
        if "R" in listed and loads > 1:
            notes.append(
                Message(
                    "is7906.rate-beside-loads",
                    "Over-specified: beside R, IS 7906-5 (7.6) allows one toleranced force, not {loads}.",
                    loads=loads,
                )
            )
        if "R" in listed and "L0" in listed and loads:
            notes.append(
                Message(
                    "is7906.rate-length-and-load",
                    "Over-specified: beside L0, IS 7906-5 (7.5) allows R alone, not R and a force.",
                )
            )
        return notes


# By the number of loads, and whether R and L0 are toleranced.
_LEFT_TO_MAKER = {
    (1, False, False): "L0",
    (1, True, False): all_of(["L0, d", "n"]),
    (1, False, True): Message("is7906.free-beside-length", "n and d, or n and the coil diameter,"),
    (2, False, False): Message("is7906.free-beside-loads", "L0, n and d, or L0, n and the coil diameter,"),
    (0, True, True): all_of(["d", "n"]),
}


def _at(clause: str) -> str:
    return f"IS 7906-5, {clause}"


STANDARD = IS7906Part5
