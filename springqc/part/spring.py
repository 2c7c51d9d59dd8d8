"""The `[spring]` table, and the nominal values that follow from it."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import model_validator

from springqc.base.config import Lower, NotNegative, Positive, key_named
from springqc.base.messages import Action, Figure, Message
from springqc.base.rounding import clean, figure
from springqc.base.units import DrawnUnit
from springqc.base.validation import SeveralFaultsError
from springqc.part.coil import Coil
from springqc.spring import formulas
from springqc.spring.ends import ENDS, Ends, SolidLength
from springqc.spring.nominal import Nominal
from springqc.spring.wire import find_bar

#: A drawing's rate may differ from the computed one by this share, through its constants and its end coils.
RATE_FAR_OFF = 0.1
_GIVE_WIRE_TOLERANCE = Action(
    "action.give-wire-tolerance",
    "give wire_tolerance",
    "give the tolerance on the wire under “More about the spring”",
    "part",
)

_IN_WORDS = {
    "hot": Message("make.hot", "hot coiled"),
    "cold": Message("make.cold", "cold coiled"),
    "rolled": Message("make.rolled", "rolled bar"),
    "machined": Message("make.machined", "machined bar"),
    "closed-ground": Message("make.closed-ground", "closed-ground"),
    "tapered-ground": Message("make.tapered-ground", "tapered-ground"),
    "closed": Message("make.closed", "closed"),
    "open": Message("make.open", "open"),
    "figure-4": Message("make.figure-4", "figure-4"),
    "figure-5": Message("make.figure-5", "figure-5"),
}


class Spring(Coil):
    kind: Annotated[Literal["compression"], Lower] = "compression"
    coiling: Annotated[Literal["hot", "cold"], Lower]
    steel: Annotated[Literal["carbon", "silico-manganese", "chrome-alloy"], Lower] | None = None
    surface: Annotated[Literal["rolled", "machined"], Lower] | None = None
    ends: Annotated[str, Lower]
    free_length: Positive
    tip_thickness: Positive | None = None
    wire_tolerance: NotNegative | None = None
    min_test_length: Positive | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        faults = [*self._make_faults(), *self._missing(), *self._material_faults()]
        if faults := faults or self._diameter_faults() or self._geometry_faults():
            raise SeveralFaultsError(*faults)
        return self

    def _make_faults(self) -> list[Message]:
        faults = []
        if self.hot and self.surface is None:
            faults.append(
                Message(
                    "spring.no-surface",
                    '{key} is missing; hot-coiled springs need "rolled" or "machined".',
                    key=key_named("surface"),
                )
            )
        if not self.hot and self.surface is not None:
            faults.append(
                Message(
                    "spring.cold-surface", "{key} is for hot-coiled springs only; remove it.", key=key_named("surface")
                )
            )
        if self.ends not in ENDS[self.coiling]:
            faults.append(
                Message(
                    "spring.unknown-ends",
                    '{key} "{ends}" is not known for {coiling}-coiled springs; use one of {known}.',
                    key=key_named("ends"),
                    ends=self.ends,
                    coiling=self.coiling,
                    known=tuple(ENDS[self.coiling]),
                )
            )
        if (self.ends == "figure-5") != (self.tip_thickness is not None):
            faults.append(
                Message(
                    "spring.tip-and-ends",
                    '{key} goes with ends = "figure-5"; give both or neither.',
                    key=key_named("tip_thickness"),
                )
            )
        return faults

    def _geometry_faults(self) -> list[Message]:
        if self.n <= 0:
            return [
                Message(
                    "spring.no-active-coil",
                    "{total} {nt} leaves no active coil with {ends} ends; check it.",
                    total=key_named("total_coils"),
                    nt=figure(self.nt),
                    ends=self.ends,
                )
            ]
        if self.nt < self.n:
            return [
                Message(
                    "spring.total-below-active",
                    "{total} {nt} is below {active} {n}; check both.",
                    total=key_named("total_coils"),
                    nt=figure(self.nt),
                    active=key_named("active_coils"),
                    n=figure(self.n),
                )
            ]
        Lc = self.Lc
        if self.free_length <= Lc:
            return [
                Message(
                    "spring.solid-at-rest",
                    "{length} {L0} is not above the solid length {Lc}; check it, the coils and {wire}.",
                    length=key_named("free_length"),
                    L0=figure(self.free_length),
                    Lc=figure(Lc),
                    wire=key_named("wire_diameter"),
                )
            ]
        if self.min_test_length is not None and not Lc <= self.min_test_length < self.free_length:
            return [
                Message(
                    "spring.test-length-outside",
                    "min_test_length {Ln} must lie between the solid length {Lc} and {length} {L0}.",
                    Ln=figure(self.min_test_length),
                    Lc=figure(Lc),
                    length=key_named("free_length"),
                    L0=figure(self.free_length),
                )
            ]
        return []

    @property
    def hot(self) -> bool:
        return self.coiling == "hot"

    @property
    def L0(self) -> float:
        return self.free_length

    @property
    def end_type(self) -> Ends:
        return ENDS[self.coiling][self.ends]

    @property
    def n(self) -> float:
        return self.active_coils or clean((self.total_coils or 0) - self.end_type.inactive_coils)

    @property
    def nt(self) -> float:
        return self.total_coils or clean(self.n + self.end_type.inactive_coils)

    def _wire_tolerance(self) -> float | None:
        if self.wire_tolerance is not None:
            return self.wire_tolerance
        found = find_bar(self.surface, self.wire_diameter) if self.surface else self.wire
        return found.tolerance if found else None

    @property
    def solid_length(self) -> SolidLength:
        dmax = clean(self.wire_diameter + (self._wire_tolerance() or 0))
        return self.end_type.solid_length(dmax, self.surface == "machined", self.tip_thickness or 0)

    @property
    def Lc(self) -> float:
        return clean(self.solid_length.at(self.nt))

    @property
    def computed_rate(self) -> float:
        return formulas.rate(self.constants.G, self.wire_diameter, self.D, self.n)

    def nominal(self, Lc: float, dynamic: bool) -> Nominal:
        d, D, L0, Lc = self.wire_diameter, self.D, self.free_length, clean(Lc)
        R = self.rate or self.computed_rate
        Ln = self.min_test_length or clean(Lc + formulas.minimum_gaps(d, D, self.n, self.hot, dynamic))
        sn, sc = clean(L0 - Ln), clean(L0 - Lc)
        return Nominal(
            d=d, D=D, De=clean(D + d), Di=clean(D - d), w=clean(D / d), n=self.n, nt=self.nt, L0=L0,
            G=self.constants.G, R=R, dmax=self.solid_length.dmax, Lc=Lc, Sa=clean(Ln - Lc), Ln=Ln,
            sn=sn, sc=sc, Fn=R * sn, Fc=R * sc,
        )  # fmt: skip

    def notes(self) -> list[Message]:
        """What was assumed on the way to the nominal values."""
        notes = []
        d = self.wire_diameter
        if self._wire_tolerance() is None:
            notes.append(
                Message(
                    "spring.no-wire-tolerance",
                    "No tolerance on the wire is known, so dmax is d; {remedy}.",
                    remedy=_GIVE_WIRE_TOLERANCE,
                )
            )
        elif self.wire_tolerance is None and self.surface and (bar := find_bar(self.surface, d)) and bar.in_gap:
            notes.append(
                Message(
                    "spring.between-bands",
                    "d {d} mm lies between two bands of IS 7906-5 Table 1; the next larger band (±{tolerance} mm) is "
                    "used.",
                    d=figure(d),
                    tolerance=f"{bar.tolerance:g}",
                )
            )
        if self.rate and abs(self.rate / self.computed_rate - 1) > RATE_FAR_OFF:
            notes.append(
                Message(
                    "spring.rate-far-off",
                    "The drawing's rate {drawn} N/mm is far from the {computed} N/mm that the dimensions give; check "
                    "both.",
                    drawn=figure(self.rate),
                    computed=figure(self.computed_rate),
                )
            )
        return notes

    def describe(self, written: Mapping[str, str] | None = None, unit: DrawnUnit | None = None) -> str:
        """`written` has, by key, the sizes as the part file gives them. Those in another unit are printed so."""
        unit = unit or DrawnUnit("mm")
        sizes = {"wire_diameter": self.wire_diameter, "mean_diameter": self.D, "free_length": self.free_length}
        d, D, L0 = ((written or {}).get(key) or unit.say(size) for key, size in sizes.items())
        if all(text.endswith(f" {unit.symbol}") for text in (d, D, L0)):
            d, D = d.split()[0], D.split()[0]
        make = [_IN_WORDS[word] for word in (self.coiling, self.surface) if word]
        ends = Message("make.ends", "{kind} ends", kind=_IN_WORDS.get(self.ends, self.ends))
        return Message(
            "make.described", "{make}; d {d}, D {D}, L0 {L0}, n {n}",
            make=(*make, ends), d=Figure(d), D=Figure(D), L0=Figure(L0), n=figure(self.n),
        )  # fmt: skip
