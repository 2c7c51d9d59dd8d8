"""All of a part's limits, with its scope checked and its notes gathered."""

from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import combinations

from springqc.base.errors import InputError, RefusedError, clauses
from springqc.base.messages import Action, Message
from springqc.base.rounding import figure
from springqc.doubts import Answers, Inquiry
from springqc.part import Characteristic, Part
from springqc.spring.nominal import Nominal
from springqc.tolerances import geometry
from springqc.tolerances.characteristic import LimitBuilder
from springqc.tolerances.doubts import settle
from springqc.tolerances.drawn import CharacteristicError
from springqc.tolerances.limit import Limit, Limits, Point
from springqc.tolerances.standard import Standard, standard_of, varied

_AGREE = Action(
    "action.name-agreement",
    'name the agreement under [tolerances], as in agreed = "order 4711"; or use standard = "drawing"',
    "name the agreement under “More about the tolerances”, or choose the standard “drawing”",
    "part",
)


@dataclass(frozen=True)
class _PartAsItIs:
    """A part as a cache's key. Its text would not do, since a changed copy of a part has the same."""

    content: str
    part: Part = field(compare=False)


def limits(part: Part) -> Limits:
    """A part's nominal values and limits.

    Raises InputError for a limit that cannot be set, and RefusedError for a part outside its standard's scope.
    """
    kept = _kept_limits(_PartAsItIs(part.content(), part))
    # Each caller gets lists and tables of its own, so that none can change the next lot's limits.
    return kept.model_copy(update={name: held.copy() for name, held in kept if isinstance(held, list | dict)})


@lru_cache(maxsize=64)
def _kept_limits(key: _PartAsItIs) -> Limits:
    """Work the limits out once for all lots of a part. They are a tenth of what a server spends on a lot."""
    part = key.part
    standard = standard_of(part)
    spring = part.spring
    nominal = part.nominal
    notes = [*_agreed(standard, standard.outside_scope()), *(spring.notes() if spring else ())]
    found: dict[str, Limit] = {}
    readings = _nominal_readings(part)
    faults = []
    for name, item in part.characteristics.items():
        try:
            builder = LimitBuilder(standard, name, item)
            found[name] = _with_the_narrow_reading(builder.build(), builder)
            if spring is None:
                _check_is_a_size(found[name])
        except CharacteristicError as error:
            faults.append(error.fault.at(part.place(f"characteristics.{name}")))
            continue
        notes += builder.notes
        readings.append(builder.open_reading)
    if "id" in map(str.casefold, part.characteristics):
        faults.append(
            Message("limit.named-id", '"id" names the spring; the inside diameter is Di', part.place("characteristics"))
        )
    if part.tolerances.acceptance == "guarded" and not faults and not any(limit.guard for limit in found.values()):
        faults.append(
            Message(
                "limit.guard-without-uncertainty",
                "guarded needs an uncertainty on a characteristic",
                part.place("tolerances.acceptance"),
            )
        )
    if faults:
        raise InputError(faults)
    open_readings = [reading for reading in dict.fromkeys(readings) if reading]
    notes += standard.notes()
    notes += [Message("limit.open-reading", "Open reading: {reading}", reading=reading) for reading in open_readings]
    settle(part, found, inquiry := Inquiry(part.subject, Answers(kept=part.answers)))
    tests = {name: _as_a_test(found.pop(name), item) for name, item in part.characteristics.items() if item.per}
    return Limits(
        part=part.part,
        revision=part.revision,
        description=part.description,
        drawing=part.drawing,
        customer_part=part.customer_part,
        material_grade=part.material_grade,
        material=spring.material_title if spring else None,
        spring=part.describe() if spring else None,
        drawn_units=part.units,
        standard=standard.edition,
        agreed=part.tolerances.agreed,
        rounding=part.tolerances.rounding,
        acceptance=part.tolerances.acceptance,
        nominal=nominal,
        open_readings=open_readings,
        characteristics=found,
        tests=tests,
        rate_from=_rate_from(part, found, nominal),
        notes=list(dict.fromkeys(notes)),
        doubts=inquiry.listed(),
    )


def _as_a_test(limit: Limit, item: Characteristic) -> Limit:
    return limit.model_copy(update={"per": item.per, "valid_months": item.valid_months})


def _check_is_a_size(limit: Limit) -> None:
    """Refuse deviations in place of limits, where no dimensions say what they deviate from."""
    if geometry.is_sized_by_its_limits(limit) and ((limit.lower or 0) < 0 or (limit.typical or 0) <= 0):
        raise CharacteristicError(
            Message(
                "limit.no-size",
                "it cannot be {limits}; give the limits themselves, or the nominal value with its deviations",
                limits=limit.stated(),
            )
        )


def _with_the_narrow_reading(limit: Limit, builder: LimitBuilder) -> Limit:
    standard = builder.standard
    if not standard.has_readings or not builder.open_reading or limit.deviation is None:
        return limit
    item = builder.item.model_copy(update={"decimals": limit.decimals, "uncertainty": None})
    # The groups end at the limit that applies, and so would not fit the narrow one.
    ungrouped = item.model_copy(update={"groups": None})
    narrow = LimitBuilder(varied(standard, reading="narrow"), limit.name, ungrouped).build()
    if narrow.deviation == limit.deviation:
        return limit
    return limit.model_copy(update={"narrow": (narrow.lower, narrow.upper)})


def check_lot_size(part: Part, lot_size: int) -> list[Message]:
    """Refuse a lot that the standard does not cover, or return the note on its agreed use."""
    if not 1 <= lot_size <= 10**9:
        raise InputError(
            Message(
                "scope.impossible-lot-size",
                "lot size {lot_size} is impossible; give the number of springs in the whole lot",
                lot_size=lot_size,
            )
        )
    standard = standard_of(part)
    fault = standard.lot_outside_scope(lot_size)
    return _agreed(standard, [fault] if fault else [])


def _agreed(standard: Standard, faults: list[Message]) -> list[Message]:
    if not faults:
        return []
    part = standard.part
    if part.tolerances.agreed:
        return [
            Message(
                "scope.agreed",
                "Outside the scope of {standard}: {what}. Used as agreed: {agreement}.",
                standard=standard.name,
                what=clauses(faults),
                agreement=part.tolerances.agreed,
            )
        ]
    raise RefusedError(
        Message(
            "scope.not-agreed",
            "outside the scope of {standard}: {what}. If the purchaser agreed to its use, {remedy}",
            part.place(),
            standard=standard.name,
            what=clauses(faults),
            remedy=_AGREE,
        )
    )


def _nominal_readings(part: Part) -> list[Message | None]:
    """Open readings behind nt and Lc, which bear on a verdict only through these characteristics."""
    spring = part.spring
    if spring is None or not {"Lc", "L0", "nt", "R"} & set(part.characteristics):
        return []
    readings = [spring.end_type.open_reading]
    if spring.surface == "machined" and spring.wire_tolerance is None and spring.wire_diameter in (8, 10, 20, 30, 40):
        readings.append(
            Message(
                "open-reading.table-2",
                "A band of IS 7906-5 Table 2 is read as including its upper bound, and the first also 8 mm.",
            )
        )
    return readings


def _rate_from(part: Part, found: dict[str, Limit], v: Nominal | None) -> dict[str, Point]:
    if "R" not in found or found["R"].attribute:
        return {}
    forces = {name: limit.point for name, limit in found.items() if limit.point and limit.point.by != "force"}
    unit = part.units.of("length")
    if lengths := part.characteristics["R"].lengths:
        if v is None and lengths[0] == lengths[1]:
            place = part.place("characteristics.R.lengths")
            raise InputError(Message("limit.same-lengths", "must be two different lengths", place))
        if v and not v.spans_band(v.L0 - lengths[0], v.L0 - lengths[1]):
            raise InputError(
                Message(
                    "limit.rate-lengths",
                    "both must lie in the 0.3 to 0.7 Fn band, from {longest} to {shortest}, at least {apart} apart",
                    part.place("characteristics.R.lengths"),
                    longest=figure(unit.from_ours(v.band_lengths[0])),
                    shortest=unit.say(v.band_lengths[1]),
                    apart=unit.say(0.2 * v.sn),
                )
            )
        names = {point: name for name, point in forces.items()}
        written = partial(part.as_written, "characteristics", "R", "lengths")
        points = sorted((Point("length", x, written(str(i))) for i, x in enumerate(lengths)), key=lambda x: -x.value)
        return {names.get(point, f"F@{figure(unit.from_ours(point.value))}"): point for point in points}
    if v is None:
        # On a line that bends, any two forces give another rate, so the drawing must say which.
        return {}
    ordered = sorted(forces.items(), key=lambda force: force[1].deflection(v))
    # A length and a deflection differ by the spring's own free length, so only like is paired with like.
    pairs = [
        (b[1].deflection(v) - a[1].deflection(v), dict((a, b)))
        for a, b in combinations(ordered, 2)
        if a[1].by == b[1].by and v.spans_band(a[1].deflection(v), b[1].deflection(v))
    ]
    return max(pairs, key=lambda pair: pair[0])[1] if pairs else {}
