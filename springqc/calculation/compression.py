"""The values of a compression spring."""

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.calculation.case import Case
from springqc.calculation.methods import Method
from springqc.calculation.result import Load, Transverse, Values
from springqc.part import Characteristic, Part
from springqc.spring import formulas, stability
from springqc.tolerances.limit import Point
from springqc.tolerances.standard import NoRuleError, standard_of


class Compression(Case):
    def __init__(self, part: Part, method: Method) -> None:
        super().__init__(part, method)
        self.part = part
        self.spring = part.dimensions()
        self.nominal = v = part.nominal_with(method.solid_length(self.spring))
        self.notes += self.spring.notes()
        if v.Lc != self.spring.Lc:
            self.notes.append(
                Message(
                    "calc.other-solid-length",
                    "{method} gives a solid length of {own} mm; the limits use {used} mm.",
                    method=method.name,
                    own=figure(v.Lc),
                    used=figure(self.spring.Lc),
                )
            )
        self.working = self._working()
        self.at_Ln, self.at_solid = self._at("Ln", v.Ln), self._at("Lc", v.Lc)
        self.tested = [
            self._at(name, clean(v.L0 - Point(by, value).deflection(v)))
            for name, item in part.characteristics.items()
            for by in ("length", "deflection", "force")
            if (value := getattr(item, by))
        ]
        if slack := [load.name for load in self.tested if load.s < 0]:
            raise InputError(
                Message(
                    "calc.point-above-free",
                    "its length is above free_length; check it",
                    part.place(f"characteristics.{slack[0]}"),
                )
            )
        #: The lengths that the spring must stand in service.
        self.used = self.working or [self.at_Ln]
        self.values = self._values()

    def _working(self) -> list[Load]:
        v, lengths = self.nominal, sorted(set(self.service.working_lengths), reverse=True)
        if wrong := [length for length in lengths if not v.Lc <= length <= v.L0]:
            raise InputError(
                Message(
                    "calc.length-outside",
                    "{length} must lie between the solid length {Lc} and free_length {L0}; give lengths, not "
                    "deflections",
                    self.part.place("service.working_lengths"),
                    length=figure(wrong[0]),
                    Lc=figure(v.Lc),
                    L0=figure(v.L0),
                )
            )
        return [self._at(f"working {i}", length, True) for i, length in enumerate(lengths, 1)]

    def _at(self, name: str, length: float, working: bool = False) -> Load:
        v, E, FQ = self.nominal, self.material.E, self.service.transverse_force
        load = self.load(name, length, clean(v.L0 - length), working)
        eta = stability.transverse_ratio(v.L0, v.D, load.s, v.G, E) if E and 0 < load.s < v.L0 else None
        if not eta:
            return load
        RQ, transverse = eta * load.F / load.s, None
        if FQ and (working or (name == "Ln" and not self.service.working_lengths)):
            tau = stability.combined_stress(load.F, FQ, FQ / RQ, length, v.d, v.D)
            lift_off = stability.lift_off_force(load.F, FQ / RQ, length, v.D)
            transverse = Transverse(sQ=FQ / RQ, tau_max=tau, tau_k_max=self.k * tau, lift_off=lift_off)
        return load.model_copy(update={"eta": eta, "RQ": RQ, "transverse": transverse})

    def _coil_extremes(self) -> tuple[float, float]:
        """How far below and above its nominal the coil diameter of a conforming spring may lie."""
        v, listed = self.nominal, self.part.characteristics
        symbol = next((name for name in ("De", "Di", "D") if name in listed), "De")
        item, computed = listed.get(symbol, Characteristic()), getattr(v, symbol)
        centre = computed if item.nominal is None else float(item.nominal)
        try:
            deviation = float(item.tolerance or standard_of(self.part).rule(symbol).deviation or 0)
        except NoRuleError:
            deviation = 0
            if item.min is None or item.max is None:
                self.notes.append(
                    Message(
                        "calc.no-diameter-tolerance",
                        "Where the coil diameter has no tolerance, sleeve and mandrel allow for none.",
                    )
                )
        lowest = centre - deviation if item.min is None else float(item.min)
        highest = centre + deviation if item.max is None else float(item.max)
        return lowest - computed, highest - computed

    def _values(self) -> Values:
        v, pitch = self.nominal, self.method.pitch(self.spring, self.nominal.sc)
        dDe = formulas.diameter_growth(pitch, v.d, v.D)
        E, (below, above) = self.material.E, self._coil_extremes()
        sK = stability.buckling_deflection(v.L0, v.D, v.G, E, self.service.seating) if E else None
        own = {
            "Lc": v.Lc, "Ln": v.Ln, "sn": v.sn, "sc": v.sc, "pitch": pitch, "dDe": dDe,
            "tau_n": self.at_Ln.tau, "tau_kn": self.at_Ln.tau_k,
            "tau_c": self.at_solid.tau, "tau_kc": self.at_solid.tau_k,
            "sleeve": v.De + max(dDe, 0) + above,
            "mandrel": v.Di + below,
            "seating": self.service.seating, "sK": sK,
        }  # fmt: skip
        return self.common_values(v.L0, v.nt).model_copy(update=own)
