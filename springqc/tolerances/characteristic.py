"""One characteristic's limit: the drawing's figures first, the standard's for the rest, rounded once."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from springqc.errors import choices
from springqc.part import Characteristic
from springqc.rounding import decimals_for, decimals_typed, exact, figure, rounded
from springqc.tolerances.limit import Limit, Point
from springqc.tolerances.names import NAMED, Named
from springqc.tolerances.standard import NoRuleError, Rule, Standard

_DERIVED = "IS 7906-5 and EN 15800 tolerance the force at a length; the length under a load is given A_F / R"


class CharacteristicError(Exception):
    """What is wrong with one entry of `[characteristics]`."""


@dataclass
class LimitBuilder:
    standard: Standard
    name: str
    item: Characteristic
    notes: list[str] = field(default_factory=list)
    open_reading: str = ""

    def build(self) -> Limit:
        if self.item.attribute:
            rule = self.standard.attribute_rule(self.name) or Rule("drawing", "OK or not OK")
            label = self.item.description or self.name.replace("_", " ").capitalize()
            return Limit(
                name=self.name, label=label, class_=self.item.class_, source=rule.source, formula=rule.formula,
                attribute=True, sample=self.item.sample,
            )  # fmt: skip
        point = self._point()
        named = self._named(point)
        computed = self._computed(point)
        nominal = computed if self.item.nominal is None else float(self.item.nominal)
        rule = self._drawing_rule(named) or self._standard_rule(point, nominal)
        self.open_reading = rule.open_reading
        lower, upper = self._bounds(rule, nominal)
        nominal = self._plausible(nominal, computed, rule, (lower, upper))
        decimals = self._decimals(rule, lower, upper)
        guard = self._guard()
        low = None if lower is None else rounded(lower, decimals) + guard
        high = None if upper is None else rounded(upper, decimals) - guard
        if low is not None and high is not None and low >= high:
            cause = "uncertainty" if guard else "decimals"
            raise CharacteristicError(f"its {cause} leaves nothing between the limits ({low} to {high}); check it")
        return Limit(
            name=self.name,
            label=self.item.description or named.label,
            class_=self.item.class_,
            unit=named.unit,
            nominal=nominal,
            deviation=rule.deviation,
            lower=None if low is None else float(low),
            upper=None if high is None else float(high),
            decimals=decimals,
            source=rule.source,
            formula=rule.formula,
            point=point,
            sample=self.item.sample,
            solid_length=rule.solid_length,
            uncertainty=None if self.item.uncertainty is None else float(self.item.uncertainty),
            guard=float(guard),
            group_edges=self._group_edges(low, high, decimals),
        )

    def _group_edges(self, low: Decimal | None, high: Decimal | None, decimals: int) -> list[float]:
        if not (groups := self.item.groups):
            return []
        if low is None or high is None:
            raise CharacteristicError("groups needs both limits; give tolerance, or min and max")
        return [float(rounded(low + (high - low) * i / groups, decimals)) for i in range(1, groups)]

    def _point(self) -> Point | None:
        item, v = self.item, self.standard.nominal
        if item.lengths and self.name != "R":
            raise CharacteristicError("lengths is for R only; use length for a force")
        points = [Point(by, value) for by in ("length", "deflection", "force") if (value := getattr(item, by))]
        if not points:
            return None
        point = points[0]
        if self.name in NAMED:
            raise CharacteristicError(f"{self.name} is the {NAMED[self.name].label.lower()}; use a name such as F1")
        s = round(point.deflection(v), 9)
        typed = f"{point.by} {figure(point.value)}"
        if s <= 0:
            raise CharacteristicError(f"{typed} is not below the free length {figure(v.L0)}; is it a deflection?")
        if s > v.sc:
            raise CharacteristicError(
                f"{typed} would press the spring to {figure(v.L0 - s)} mm, below its solid length {figure(v.Lc)} mm; "
                "check it, and whether the drawing gives a length or a deflection"
            )
        if s > v.sn:
            self.notes.append(
                f"{self.name} is tested at {figure(v.L0 - s)} mm, below the shortest test length Ln "
                f"{figure(v.Ln)} mm, where coils may touch and raise the force."
            )
        return point

    def _named(self, point: Point | None) -> Named:
        unit = self.item.unit
        known = Named(point.describe(), "mm" if point.by == "force" else "N") if point else NAMED.get(self.name)
        if known is None:
            return Named(self.name.replace("_", " "), unit or "")
        if unit in (None, known.unit):
            return known
        if self.name == "hardness" and self.item.given("min", "max", "tolerance"):
            return known._replace(unit=str(unit))
        raise CharacteristicError(f"its limits are in {known.unit or 'coils'}, not {unit}; remove unit")

    def _computed(self, point: Point | None) -> float | None:
        v = self.standard.nominal
        if point:
            return v.L0 - point.deflection(v) if point.by == "force" else v.R * point.deflection(v)
        return getattr(v, self.name) if self.name in ("R", "L0", "De", "Di", "D", "d", "nt") else None

    def _drawing_rule(self, named: Named) -> Rule | None:
        item = self.item
        if named.upper_only:
            if item.min is not None or (item.tolerance and (self.name == "Lc" or item.nominal)):
                raise CharacteristicError("it has an upper limit only; give max")
            if item.tolerance:
                return Rule("drawing", f"max {item.tolerance}", upper=float(item.tolerance))
        if item.tolerance:
            return Rule("drawing", f"± {item.tolerance}", float(item.tolerance))
        if keys := item.given("min", "max"):
            lower, upper = (None if bound is None else float(bound) for bound in (item.min, item.max))
            return Rule("drawing", ", ".join(f"{key} {getattr(item, key)}" for key in keys), None, lower, upper)
        return None

    def _standard_rule(self, point: Point | None, nominal: float | None) -> Rule:
        v = self.standard.nominal
        try:
            if point is None:
                if self.name not in NAMED:
                    hint = choices(self.name, NAMED)
                    raise NoRuleError("no standard knows this name" + (f" ({hint})" if "?" in hint else ""))
                return self.standard.rule(self.name)
            if point.by != "force":
                return self.standard.force_rule(point.deflection(v), nominal or 0)
            rule = self.standard.force_rule(point.deflection(v), point.value)
        except NoRuleError as error:
            other = "" if point or self.name in NAMED else "; or length for a force; or attribute = true"
            raise CharacteristicError(f"{error}; give the drawing's tolerance, min or max{other}") from None
        deviation = (rule.deviation or 0) / v.R
        self.notes.append(f"{_DERIVED}, which neither states.")
        formula = f"{rule.formula}; A_F / R = {figure(deviation)} mm"
        return replace(rule, source=f"{rule.source} (derived)", formula=formula, deviation=deviation)

    def _bounds(self, rule: Rule, nominal: float | None) -> tuple[Decimal | None, Decimal | None]:
        if rule.deviation is None:
            return None if rule.lower is None else exact(rule.lower), None if rule.upper is None else exact(rule.upper)
        if nominal is None:
            raise CharacteristicError("tolerance needs a nominal; add it, or give min and max")
        return exact(nominal) - exact(rule.deviation), exact(nominal) + exact(rule.deviation)

    def _plausible(
        self, nominal: float | None, computed: float | None, rule: Rule, bounds: tuple[Decimal | None, Decimal | None]
    ) -> float | None:
        """Note limits that leave out what the dimensions give. Returns the nominal worth printing."""
        if self.name == "R":
            computed = self.standard.part.spring.computed_rate
        lower, upper = bounds
        if computed is None or ((lower is None or exact(computed) >= lower) and (upper is None or computed <= upper)):
            return nominal
        drawn = f"nominal {figure(nominal)}" if nominal is not None and rule.deviation else f"limits ({rule.formula})"
        self.notes.append(
            f"{self.name}: the dimensions give {figure(computed)}, too far from the drawing's {drawn} for a spring "
            "made to them to pass; check the part file."
        )
        return nominal if rule.deviation or self.item.nominal is not None else None

    def _decimals(self, rule: Rule, lower: Decimal | None, upper: Decimal | None) -> int:
        keys = ("nominal", "tolerance", "min", "max")
        typed = [decimals_typed(getattr(self.item, key)) for key in self.item.given(*keys)]
        # A guard band must come out exact, or rounding would give part of it back.
        least = decimals_typed(self._guard().normalize())
        if (decimals := self.item.decimals) is not None:
            decimals = max(decimals, least)
            moved = [b for b in (lower, upper) if b is not None and rounded(b, decimals) != b]
            if moved and rule.source == "drawing" and decimals < max(typed):
                self.notes.append(
                    f"{self.name}: decimals = {decimals} rounds the drawing's limit {figure(moved[0], 12)} to "
                    f"{rounded(moved[0], decimals)}."
                )
            return decimals
        if lower is not None and upper is not None:
            default = decimals_for((upper - lower) / 2, 3)
        else:
            default = decimals_for(lower or upper or Decimal(0), 4)
        return max(default, least, *typed)

    def _guard(self) -> Decimal:
        guarded = self.standard.part.tolerances.acceptance == "guarded"
        return self.item.uncertainty if guarded and self.item.uncertainty else Decimal(0)
