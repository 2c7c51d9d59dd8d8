"""Any spring in its service, under one method: what the values and the checks both start from."""

from dataclasses import replace

from springqc.base.errors import all_of
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.calculation.methods import Method
from springqc.calculation.result import Load, Values
from springqc.part import Part
from springqc.part.extension import ExtensionPart
from springqc.spring import formulas
from springqc.spring.materials import Material, find_material

#: The material of EN 13906-1 that lends a family the constants which its own source does not give.
_LIKE = {"patented": "EN 10270-1", "oil-tempered": "EN 10270-2", "hot-rolled": "EN 10089", "stainless": "1.4301"}
_CONSTANTS = {
    "E": "E",
    "density": Message("calc.density", "density"),
    "temperature_coefficient": Message("calc.temperature-coefficient", "fall of G with temperature"),
}


class Case:
    def __init__(self, part: Part | ExtensionPart, method: Method) -> None:
        self.service, self.method = part.service, method
        spring = part.dimensions()
        self.d, self.D, self.n = spring.wire_diameter, spring.D, spring.n
        self.w = clean(self.D / self.d)
        self.k = method.k(self.w)
        self.notes: list[Message] = []
        self.material = self._completed(spring.constants)
        G, r, temperature = self.material.G, self.material.temperature_coefficient, self.service.temperature
        self.G_t = G if temperature is None or r is None else formulas.modulus_at(G, r, temperature)
        if temperature is not None and r is None:
            self.notes.append(
                Message(
                    "calc.no-temperature-coefficient",
                    "We lack this material's fall of G with temperature; all values are at 20 °C.",
                )
            )
        self.R = spring.rate or formulas.rate(G, self.d, self.D, self.n)
        self.R_t = self.R * self.G_t / G
        density = self.material.density
        self.fe = formulas.natural_frequency(self.d, self.D, self.n, self.G_t, density) if density else None
        speed = self.service.impact_speed
        #: The impact stress, without k; None where it cannot be known.
        self.impact = 0 if not speed else formulas.impact_stress(speed, self.G_t, density) if density else None
        self.at_rest = self.load("L0", spring.L0, 0)

    def _completed(self, own: Material) -> Material:
        like = find_material(_LIKE.get(own.family, ""))
        wanted = [key for key in _CONSTANTS if key != "temperature_coefficient" or self.service.temperature is not None]
        lacking = [key for key in wanted if getattr(own, key) is None]
        if like is None or not lacking:
            return own
        names = all_of(_CONSTANTS[key] for key in lacking)
        self.notes.append(
            Message(
                "calc.borrowed-constants",
                "We lack the {constants} of {material}; the figures of {other} stand in.",
                constants=names,
                material=own.name,
                other=like.name,
            )
        )
        return replace(own, **{key: getattr(like, key) for key in lacking})

    def load(self, name: str, length: float, s: float, working: bool = False, initial_tension: float = 0) -> Load:
        """A working length is reached at the working temperature, any other at 20 °C."""
        F = initial_tension + (self.R_t if working else self.R) * s
        tau, W = formulas.stress(F, self.d, self.D), formulas.work(F, s, initial_tension)
        return Load(name=name, working=working, length=length, s=s, F=F, tau=tau, tau_k=self.k * tau, W=W)

    def common_values(self, L0: float, coils: float) -> Values:
        density, fe = self.material.density, self.fe
        return Values(
            w=self.w, k=self.k, L0=L0, D=self.D, G=self.material.G, G_t=self.G_t, R=self.R, R_t=self.R_t,
            E=self.material.E, fe=fe,
            mass=formulas.mass(self.d, self.D, coils, density) if density else None,
            tau_impact=self.impact or None,
            surge=[formulas.surge_frequency(fe, mode) for mode in (1, 2, 3)] if fe else [],
            surge_one_end_free=[formulas.surge_frequency(fe, mode, True) for mode in (1, 2, 3)] if fe else [],
        )  # fmt: skip

    def describe_service(self) -> str:
        service = self.service
        amounts = {
            "{} °C": service.temperature,
            "{} cycles": service.cycles,
            "transverse force {} N": service.transverse_force,
            "impact at {} m/s": service.impact_speed,
            "excited at {} Hz": service.excitation_frequency,
        }
        flags = {"guided": service.guided, "shot peened": service.shot_peened}
        words = [f"{service.loading} load", *(word for word, is_set in flags.items() if is_set)]
        words += [text.format(figure(amount)) for text, amount in amounts.items() if amount is not None]
        return ", ".join(words)
