"""One characteristic's limit: the drawing's figures first, the standard's for the rest, rounded once."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial

from springqc.base.errors import choices
from springqc.base.messages import Action, Message
from springqc.base.rounding import decimals_for, decimals_typed, exact, figure, rounded
from springqc.base.units import DrawnUnit, is_degrees, parse_unit
from springqc.part import Characteristic
from springqc.part.description import texts_by_language, usual_text
from springqc.part.uncertainty import share_of
from springqc.spring.nominal import Nominal
from springqc.tolerances.differences import unit_of_difference
from springqc.tolerances.drawn import CharacteristicError, converted, drawn_unit, written_rule
from springqc.tolerances.groups import Span, inner_edges
from springqc.tolerances.limit import Limit, Point
from springqc.tolerances.names import NAMED, Named
from springqc.tolerances.standard import NoRuleError, Rule, Standard, varied

_DERIVED = Message(
    "limit.derived",
    "IS 7906-5 and EN 15800 tolerance the force at a length; the length under a load is given A_F / R, which neither "
    "states.",
)
_CHECK_THE_PART = Action("action.check-part", "check the part file", "check the part's form", "part")
#: A limit in degrees above this is the angle between the axis and the base, or a slip.
_STEEPEST = 45


@dataclass
class LimitBuilder:
    standard: Standard
    name: str
    item: Characteristic
    notes: list[Message] = field(default_factory=list)
    open_reading: Message | None = None

    def __post_init__(self) -> None:
        if self.item.grade:
            if not self.standard.has_grades:
                raise CharacteristicError(
                    Message("limit.no-grades", "{standard} has no grades; remove grade", standard=self.standard.name)
                )
            self.standard = varied(self.standard, grade=self.item.grade)
        if isinstance(self.item.uncertainty, str) and self._has_no_unit():
            # As in `min = 90, uncertainty = "1%"`: the one unit that its figures state is the characteristic's.
            self.item = self.item.model_copy(update={"unit": "%", "uncertainty": Decimal(self.item.uncertainty[:-1])})

    def _has_no_unit(self) -> bool:
        known = self.name in NAMED or self.standard.unit_of(self.name)
        return not (
            known or self.item.notation.unit or self.item.given("unit", "difference", "length", "deflection", "force")
        )

    def rule(self) -> Rule:
        """Unrounded and in our own unit, of a characteristic that has no test point."""
        named = self._named(None)
        drawn = drawn_unit(self.name, self.item, named, self.standard)
        return converted(self._rule(named, drawn, None, self._nominal(None)), drawn.to_ours)

    def build(self) -> Limit:
        if self.item.attribute:
            rule = self.standard.attribute_rule(self.name) or Rule("drawing", "OK or not OK")
            label = usual_text(self.item.description) or self.name.replace("_", " ").capitalize()
            return Limit(
                name=self.name, label=label, class_=self.item.class_, source=rule.source, formula=rule.formula,
                attribute=True, sample=self.item.sample, at_least=self.item.at_least,
                descriptions=texts_by_language(self.item.description),
            )  # fmt: skip
        point = self._point()
        named = self._named(point)
        drawn = drawn_unit(self.name, self.item, named, self.standard)
        computed = self._computed(point)
        computed = computed and drawn.from_ours(computed)
        nominal = None if named.upper_only and self.item.limits else self._nominal(computed)
        rule = self._rule(named, drawn, point, nominal)
        self.notes += rule.notes
        self.open_reading = rule.open_reading
        lower, upper = self._bounds(rule, nominal)
        nominal = self._plausible(nominal, self._by_dimensions(drawn) or computed, rule, (lower, upper))
        decimals = self._decimals(rule, lower, upper)
        uncertainty = self._uncertainty(lower, upper)
        guard = self._guard(lower, upper)
        low = None if lower is None else rounded(lower, decimals) + guard
        high = None if upper is None else rounded(upper, decimals) - guard
        if drawn.is_angle and not 0 <= (high or 0) < _STEEPEST:
            raise CharacteristicError(
                Message(
                    "limit.too-steep",
                    "{angle}° is not an angle by which a spring can lean; give the angle by which it may be out",
                    angle=str(high),
                )
            )
        if low is not None and high is not None and low >= high:
            cause = "uncertainty" if guard else "decimals"
            raise CharacteristicError(
                Message(
                    "limit.nothing-between",
                    "its {key} leaves nothing between the limits ({lower} to {upper}); check it",
                    key=cause,
                    lower=str(low),
                    upper=str(high),
                )
            )
        if drawn.is_angle:
            lean = self.standard.part.units.of("length").say(drawn.to_ours(float(high or 0)), 4)
            rule = replace(rule, formula=f"{rule.formula}; {'L0' if self.name == 'e1' else 'De'} tan {high}° = {lean}")
        return Limit(
            name=self.name,
            label=usual_text(self.item.description) or named.label,
            descriptions=texts_by_language(self.item.description),
            class_=self.item.class_,
            unit=drawn.symbol,
            nominal=nominal,
            deviation=rule.deviation,
            lower=None if low is None else float(low),
            upper=None if high is None else float(high),
            decimals=decimals,
            source=rule.source,
            formula=rule.formula,
            point=point,
            sample=self.item.sample,
            at_least=self.item.at_least,
            difference=self.item.difference,
            solid_length=rule.solid_length,
            uncertainty=None if uncertainty is None else float(uncertainty),
            uncertainty_percent=float(self.item.uncertainty[:-1]) if isinstance(self.item.uncertainty, str) else None,
            guard=float(guard),
            group_edges=inner_edges(self.item.groups, Span(low, high, decimals, guard)),
            group_names=list(self.item.groups) if isinstance(self.item.groups, dict) else [],
            written=self.item.limits or "",
            band=self.item.band,
        ).from_drawn(drawn, named.unit)

    def _nominal(self, computed: float | None) -> float | None:
        own = self.item.notation.nominal if self.item.nominal is None else self.item.nominal
        return computed if own is None else float(own)

    def _rule(self, named: Named, drawn: DrawnUnit, point: Point | None, nominal: float | None) -> Rule:
        """In the drawing's unit."""
        if self.item.limits:
            return written_rule(self.name, self.item, drawn, nominal)
        if rule := self._drawing_rule(named):
            return rule
        return converted(self._standard_rule(point, nominal and drawn.to_ours(nominal)), drawn.from_ours)

    def _point(self) -> Point | None:
        item = self.item
        self._check_band()
        if item.lengths and self.name != "R":
            raise CharacteristicError(
                Message("limit.lengths-for-rate", "lengths is for R only; use length for a force")
            )
        written = partial(self.standard.part.as_written, "characteristics", self.name)
        points = [Point(by, x, written(by)) for by in ("length", "deflection", "force") if (x := getattr(item, by))]
        if not points:
            return None
        point = points[0]
        if self.name in NAMED:
            raise CharacteristicError(
                Message(
                    "limit.name-taken",
                    "{name} is the {meaning}; use a name such as F1",
                    name=self.name,
                    meaning=NAMED[self.name].label.lower(),
                )
            )
        if nominal := self.standard.part.nominal:
            self._check_travel(point, nominal)
        return point

    def _check_band(self) -> None:
        if not self.item.band:
            return
        if self.name != "R":
            raise CharacteristicError(Message("limit.band-for-rate", "band is for R only; remove it"))
        if self.item.lengths:
            raise CharacteristicError(
                Message("limit.band-and-lengths", "band and lengths give two different rates; keep one")
            )
        if self.standard.part.spring:
            raise CharacteristicError(
                Message(
                    "limit.band-with-dimensions",
                    "band is for a part with limits alone, and this part's follows from its dimensions; remove it",
                )
            )

    def _check_travel(self, point: Point, v: Nominal) -> None:
        """Refuse a test point that lies outside the spring's travel, and note one that is near its end."""
        s = round(point.deflection(v), 9)
        typed = f"{point.by} {point.written or figure(point.value)}"
        length = self.standard.part.units.of("length").say
        if s <= 0:
            raise CharacteristicError(
                Message(
                    "limit.point-above-free",
                    "{point} is not below the free length {L0}; is it a deflection?",
                    point=typed,
                    L0=length(v.L0),
                )
            )
        if s > v.sc:
            raise CharacteristicError(
                Message(
                    "limit.point-below-solid",
                    "{point} would press the spring to {length}, below its solid length {Lc}; check it, and whether "
                    "the drawing gives a length or a deflection",
                    point=typed,
                    length=length(v.L0 - s),
                    Lc=length(v.Lc),
                )
            )
        if s > v.sn:
            self.notes.append(
                Message(
                    "limit.point-below-shortest",
                    "{name} is tested at {length}, below the shortest test length Ln {Ln}, where coils may touch and "
                    "raise the force.",
                    name=self.name,
                    length=length(v.L0 - s),
                    Ln=length(v.Ln),
                )
            )

    def _named(self, point: Point | None) -> Named:
        unit = self.item.unit
        if self.item.difference:
            ours = unit_of_difference(self.name, self.standard.part.characteristics)
            return Named(" less ".join(self.item.difference), ours)
        known = Named(point.describe(), "mm" if point.by == "force" else "N") if point else NAMED.get(self.name)
        if known is None:
            return Named(self.name.replace("_", " "), self.standard.unit_of(self.name) or unit or "")
        if self.name == "hardness" and unit and self.item.given("min", "max", "tolerance", "limits"):
            if parse_unit(unit) or is_degrees(unit):
                raise CharacteristicError(
                    Message(
                        "limit.hardness-unit",
                        "a hardness is not in {unit}; give its scale, such as HB or HRC",
                        unit=unit,
                    )
                )
            return known._replace(unit=unit)
        return known

    def _by_dimensions(self, drawn: DrawnUnit) -> float | None:
        """The rate, whatever the drawing says it is."""
        spring = self.standard.part.spring
        return drawn.from_ours(spring.computed_rate) if spring and self.name == "R" else None

    def _computed(self, point: Point | None) -> float | None:
        v = self.standard.part.nominal
        if v is None:
            return None
        if point:
            return v.L0 - point.deflection(v) if point.by == "force" else v.R * point.deflection(v)
        return getattr(v, self.name) if self.name in ("R", "L0", "De", "Di", "D", "d", "nt") else None

    def _drawing_rule(self, named: Named) -> Rule | None:
        item = self.item
        if named.upper_only:
            if item.min is not None or (item.tolerance and (self.name == "Lc" or item.nominal)):
                raise CharacteristicError(Message("limit.upper-only", "it has an upper limit only; give max"))
            if item.tolerance:
                return Rule("drawing", f"max {item.tolerance}", upper=float(item.tolerance))
        if item.tolerance:
            return Rule("drawing", f"± {item.tolerance}", float(item.tolerance))
        if keys := item.given("min", "max"):
            lower, upper = (None if bound is None else float(bound) for bound in (item.min, item.max))
            return Rule("drawing", ", ".join(f"{key} {getattr(item, key)}" for key in keys), None, lower, upper)
        return None

    def _standard_rule(self, point: Point | None, nominal: float | None) -> Rule:
        v = self.standard.part.nominal
        if v is None:
            raise CharacteristicError(
                Message(
                    "limit.needs-own-figures",
                    "it has no limits, and none can follow from the dimensions, since the part has no [spring]; give "
                    "the drawing's limits, or attribute = true",
                )
            )
        try:
            if point is None:
                if self.name not in NAMED and not self.standard.unit_of(self.name):
                    raise NoRuleError(self._unknown_name())
                return self.standard.rule(self.name)
            if point.by != "force":
                return self.standard.force_rule(point.deflection(v), nominal or 0)
            rule = self.standard.force_rule(point.deflection(v), point.value)
        except NoRuleError as error:
            if point or self.name in NAMED:
                fault = Message(
                    "limit.needs-figures", "{why}; give the drawing's tolerance, min or max", why=error.fault
                )
            else:
                fault = Message(
                    "limit.needs-figures-or-kind",
                    "{why}; give the drawing's tolerance, min or max; or length for a force; or attribute = true",
                    why=error.fault,
                )
            raise CharacteristicError(fault) from None
        deviation = (rule.deviation or 0) / v.R
        self.notes.append(_DERIVED)
        formula = f"{rule.formula}; A_F / R = {figure(deviation)} mm"
        return replace(rule, source=f"{rule.source} (derived)", formula=formula, deviation=deviation)

    def _unknown_name(self) -> Message:
        hint = choices(self.name, NAMED)
        if hint.code == "choice.nearest":
            return Message("limit.misspelt-name", "no standard knows this name ({hint})", hint=hint)
        return Message("limit.unknown-name", "no standard knows this name")

    def _bounds(self, rule: Rule, nominal: float | None) -> tuple[Decimal | None, Decimal | None]:
        if rule.deviation is None:
            return None if rule.lower is None else exact(rule.lower), None if rule.upper is None else exact(rule.upper)
        if nominal is None:
            raise CharacteristicError(
                Message("limit.tolerance-without-nominal", "tolerance needs a nominal; add it, or give min and max")
            )
        return exact(nominal) - exact(rule.deviation), exact(nominal) + exact(rule.deviation)

    def _plausible(
        self, nominal: float | None, computed: float | None, rule: Rule, bounds: tuple[Decimal | None, Decimal | None]
    ) -> float | None:
        """Note limits that leave out what the dimensions give. Returns the nominal worth printing."""
        lower, upper = bounds
        if self.item.notation.deviations and lower is not None and upper is not None:
            # Both deviations may lie on one side of the nominal value.
            lower, upper = min(lower, exact(nominal or 0)), max(upper, exact(nominal or 0))
        if computed is None or ((lower is None or exact(computed) >= lower) and (upper is None or computed <= upper)):
            return nominal
        if nominal is not None and rule.deviation:
            drawn = Message("limit.drawn-nominal", "nominal {nominal}", nominal=figure(nominal))
        else:
            drawn = Message("limit.drawn-limits", "limits ({limits})", limits=rule.formula)
        self.notes.append(
            Message(
                "limit.misses-dimensions",
                "{name}: the dimensions give {computed}, too far from the drawing's {drawn} for a spring made to them "
                "to pass; {remedy}.",
                name=self.name,
                computed=figure(computed),
                drawn=drawn,
                remedy=_CHECK_THE_PART,
            )
        )
        centred = rule.deviation or self.item.notation.deviations or self.item.nominal is not None
        return nominal if centred else None

    def _decimals(self, rule: Rule, lower: Decimal | None, upper: Decimal | None) -> int:
        keys = ("nominal", "tolerance", "min", "max")
        typed = [decimals_typed(getattr(self.item, key)) for key in self.item.given(*keys)] + [
            self.item.notation.decimals
        ]
        # A guard band must come out exact, or rounding would give part of it back.
        least = decimals_typed(self._guard(lower, upper).normalize())
        if (decimals := self.item.decimals) is not None:
            decimals = max(decimals, least)
            moved = [b for b in (lower, upper) if b is not None and rounded(b, decimals) != b]
            if moved and rule.source == "drawing" and decimals < max(typed):
                self.notes.append(
                    Message(
                        "limit.rounded-away",
                        "{name}: decimals = {decimals} rounds the drawing's limit {limit} to {rounded}.",
                        name=self.name,
                        decimals=decimals,
                        limit=figure(moved[0], 12),
                        rounded=str(rounded(moved[0], decimals)),
                    )
                )
            return decimals
        if lower is not None and upper is not None:
            default = decimals_for((upper - lower) / 2, 3)
        else:
            default = decimals_for(lower or upper or Decimal(0), 4)
        return max(default, least, *typed)

    def _uncertainty(self, lower: Decimal | None, upper: Decimal | None) -> Decimal | None:
        given = self.item.uncertainty
        return share_of(given, (lower, upper)) if isinstance(given, str) else given

    def _guard(self, lower: Decimal | None, upper: Decimal | None) -> Decimal:
        guarded = self.standard.part.tolerances.acceptance == "guarded"
        uncertainty = self._uncertainty(lower, upper)
        return uncertainty if guarded and uncertainty else Decimal(0)
