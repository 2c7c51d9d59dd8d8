"""What is looked for in a lot's files: the part's characteristics, and the readings that they depend on."""

import re
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from springqc.base.units import DEGREE, DrawnUnit, is_degrees, parse_unit
from springqc.measurements.readings import NOT_OK, OK, Flags, Floats
from springqc.measurements.values.attributes import attribute_value, vocabulary
from springqc.measurements.values.numbers import parse_number, unit_factor
from springqc.measurements.vocabulary import key, synonyms
from springqc.measurements.vocabulary import words as words_of
from springqc.part import Part
from springqc.part.quantities import Units
from springqc.spring.nominal import Nominal
from springqc.tolerances import Limit, Limits, geometry
from springqc.tolerances.limit import Point
from springqc.tolerances.names import LEANS_OVER, NAMED
from springqc.tolerances.working_range import points_by

#: The words by which the name of a difference, or of one of its readings, says that the spring's height is measured.
_OF_A_HEIGHT = re.compile(r"[hl][0-9]*|height|length|sag|creep")


@dataclass(frozen=True)
class Target:
    name: str
    label: str
    unit: str
    typical: float | None = None
    one_sided: bool = False
    point: Point | None = None
    #: For an attribute: its words for OK and not OK.
    words: dict[str, float] | None = None
    #: None for a reading that only serves another, such as a force for the rate.
    limit: Limit | None = None
    possible: tuple[float, float] = (-inf, inf)
    #: Whether no spring of this drawing can lie outside `possible`. Otherwise such a reading is only unlikely.
    geometric: bool = False
    #: The part's units, which a number with no unit is in.
    units: Units = field(default_factory=Units)
    #: For a lean: degrees, over the length that it is measured on.
    angle: DrawnUnit | None = None
    #: Whether it is a free length that must be gauged, since a difference needs it as it was before any stroke.
    gauged: bool = False
    #: Further headers that mean it.
    other_names: tuple[str, ...] = ()

    @property
    def bare(self) -> DrawnUnit:
        """A name of the user's own has its own unit, whatever the part's are."""
        own = self.name not in NAMED and not self.point and self.limit and not self.limit.drawn_unit
        return DrawnUnit(self.unit) if own else self.units.in_place_of(self.unit)

    @property
    def drawn(self) -> DrawnUnit:
        """What its readings are shown in."""
        return self.limit.drawn if self.limit else self.bare

    def factor(self, unit: str) -> float | None:
        """What turns a figure with this unit, or with none, into ours. For degrees it is exact only at the limit."""
        if self.angle and is_degrees(unit):
            upper = (self.limit and self.limit.upper) or 1
            return upper / self.angle.from_ours(upper)
        return unit_factor(unit, self.unit) if unit else self.bare.size

    def point_factor(self, unit: str) -> float | None:
        """The same, for the length or the force at which it is taken."""
        base = "mm" if self.is_force else "N"
        return unit_factor(unit, base) if unit else self.units.in_place_of(base).size

    @property
    def is_force(self) -> bool:
        return self.point is not None and self.point.by != "force"

    @property
    def never_negative(self) -> bool:
        """Sizes with only an upper limit, which any negative reading would pass."""
        return self.name in NAMED and NAMED[self.name].upper_only and self.name != "tip" and self.words is None

    @property
    def any_unit(self) -> bool:
        """Whether the part file leaves its unit open."""
        return not self.unit and self.name not in NAMED

    def reads(self, text: str) -> bool:
        if self.words is not None:
            return attribute_value(text, self.words) in (OK, NOT_OK)
        number = parse_number(text)
        return number is not None and (not number.unit or bool(parse_unit(number.unit) or self.factor(number.unit)))

    def impossible(self, values: Floats) -> Flags:
        return (values < self.possible[0]) | (values > self.possible[1])

    def fails(self, values: Floats) -> Flags:
        """Near enough to decide whether a question is worth asking. The verdict is the judge's alone."""
        if self.words is not None:
            return np.asarray(values == NOT_OK)
        if self.limit is None:
            return np.zeros(len(values), dtype=bool)
        lower, upper, half = self.limit.lower, self.limit.upper, self.limit.step / 2
        return (values < (-inf if lower is None else lower - half)) | (
            values > (inf if upper is None else upper + half)
        )


Targets = dict[str, Target]


def targets_of(part: Part, limits: Limits) -> Targets:
    v, targets = limits.nominal, {}
    for name, limit in limits.characteristics.items():
        if limit.attribute:
            item = part.characteristics[name]
            words = vocabulary(item.conforming, item.nonconforming, name if key(name) in words_of("failure") else "")
            targets[name] = Target(name, limit.label, limit.unit, words=words, limit=limit)
            continue
        targets[name] = _by_dimensions(limit, v) if v else _by_limits(limit, limits)
    for name, point in limits.rate_from.items():
        targets.setdefault(name, _force_for_the_rate(name, point, limits))
    if v and any(limit.solid_length for limit in limits.characteristics.values()):
        targets.setdefault("nt", Target("nt", NAMED["nt"].label, "", v.nt))
    for limit in limits.characteristics.values():
        if limit.difference:
            targets = _with_the_readings_of(limit, targets, limits)
    return {name: replace(target, units=part.units) for name, target in targets.items()}


def _measured(limit: Limit, expected: float, found: tuple[float, float] | None, lean_over: float | None) -> Target:
    return Target(
        limit.name,
        limit.label,
        limit.unit,
        typical=limit.nominal or expected or limit.typical,
        one_sided=not (limit.nominal or expected) and limit.lower is None,
        point=limit.point,
        limit=limit,
        possible=geometry.possible(limit, found),
        geometric=found is not None,
        angle=DrawnUnit(DEGREE, lean_over) if lean_over else None,
    )


def _by_dimensions(limit: Limit, v: Nominal) -> Target:
    lean_over = getattr(v, LEANS_OVER[limit.name]) if limit.name in LEANS_OVER else None
    return _measured(limit, geometry.expected(limit, v), geometry.by_geometry(limit, v), lean_over)


def _by_limits(limit: Limit, limits: Limits) -> Target:
    """Give the target of a part with limits alone."""
    size = limits.characteristics.get(LEANS_OVER.get(limit.name, ""))
    aim = geometry.aim_of(limit)
    target = _measured(limit, aim, geometry.by_limits(limit, limits.characteristics), size.nominal if size else None)
    if aim and not (limit.lower and limit.upper):
        # One limit only suggests a size. A reading far on its good side is asked about, but may be true.
        return replace(target, geometric=False)
    return target


def _force_for_the_rate(name: str, point: Point, limits: Limits) -> Target:
    v = limits.nominal
    if v is None:
        return Target(name, point.describe(), "N", point=point, possible=geometry.force_by_the_rate(point, limits))
    force = v.R * point.deflection(v)
    possible = geometry.possible_force(force, v)
    return Target(name, point.describe(), "N", force, point=point, possible=possible, geometric=True)


def _with_the_readings_of(difference: Limit, targets: Targets, limits: Limits) -> Targets:
    """Add the two readings of a difference just before it, so that they are asked for and shown in that order."""
    like = _like_the_readings_of(difference, targets, limits)
    found = {}
    for name, target in targets.items():
        for reading in (difference.difference or ()) if name == difference.name else ():
            label = NAMED[reading].label if reading in NAMED else reading.replace("_", " ")
            found[reading] = targets.get(reading) or replace(like, name=reading, label=label)
        found[name] = target
    if "L0" in (difference.difference or ()):
        found["L0"] = replace(found["L0"], gauged=True)
    if difference.is_a_set and all(reading.startswith("L0") for reading in difference.difference or ()):
        for reading, when in zip(difference.difference or (), ("before", "after"), strict=True):
            found[reading] = replace(found[reading], other_names=_free_lengths(when))
    return found


def _free_lengths(when: str) -> tuple[str, ...]:
    """Give the headers of the free length before or after scragging, such as "Free height after scragging"."""
    lengths = ("L0", "height", *synonyms("L0"))
    return tuple(f"{length} {when} {what}" for length in lengths for what in ("", "scragging", "scrag", "setting"))


def _like_the_readings_of(difference: Limit, targets: Targets, limits: Limits) -> Target:
    """Give the size that both readings should have: that of what one is named after, as L0_after is after L0."""
    readings = difference.difference or ()
    names = [*readings, *(reading.partition("_")[0] for reading in readings)]
    if difference.is_a_set:
        names.append("L0")
    for name in names:
        known = targets.get(name)
        if known and known.unit == difference.unit and known.limit is not difference:
            # It has no test point, or a curve would give one figure for both readings.
            return replace(known, limit=None, point=None, angle=None, gauged=False, other_names=())
        if difference.unit == "mm" and (size := geometry.sizes_of(limits).get(name)):
            possible = size / geometry.SIZE_FACTOR, size * geometry.SIZE_FACTOR
            return Target("", "", "mm", size, possible=possible, geometric=True)
    if difference.is_a_set and (tested := _longest_test_length(limits)):
        # A part with limits alone may name no free length, which is then a few times its test length at most.
        possible = tested / geometry.SIZE_FACTOR, tested * geometry.SLIP / geometry.SIZE_FACTOR
        return Target("", "", "mm", tested, possible=possible)
    return Target("", "", difference.unit, possible=_possible_of_its_kind(difference, limits))


def _possible_of_its_kind(difference: Limit, limits: Limits) -> tuple[float, float]:
    """Give what any force or any height of this spring can be. Of another length, such as a gap, nothing is known."""
    if difference.unit == "N":
        return geometry.any_force(limits)
    names = " ".join([difference.name, *(difference.difference or ())])
    if any(_OF_A_HEIGHT.fullmatch(word) for word in re.split(r"[\W_]+", names.casefold())):
        return geometry.any_height(limits)
    return -inf, inf


def _longest_test_length(limits: Limits) -> float:
    listed = limits.characteristics.values()
    under_load = [geometry.aim_of(limit) for limit in listed if limit.point and limit.point.by == "force"]
    return max([*points_by("length", listed), *under_load], default=0)
