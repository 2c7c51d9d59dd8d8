"""The values of an extension spring, by JIS B 2704 and the chapter."""

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.calculation.case import Case
from springqc.calculation.methods import CHAPTER, JIS, Method
from springqc.part.extension import ExtensionPart
from springqc.spring import formulas

#: The share of the initial stress that is kept, as wound and after annealing. JIS B 2704, 1.3.5.
_KEPT = {"patented": (1, 0.75), "oil-tempered": (1, 0.75), "stainless": (1, 0.8)}


class Extension(Case):
    def __init__(self, part: ExtensionPart, method: Method) -> None:
        if method not in (JIS, CHAPTER):
            raise InputError(
                Message(
                    "calc.method-for-compression",
                    "{method} is for compression springs; use the method jis or chapter",
                    part.place(),
                    method=method.name,
                )
            )
        if part.service.transverse_force:
            raise InputError(
                Message(
                    "calc.key-for-compression",
                    "is for compression springs; remove it",
                    part.place("service.transverse_force"),
                )
            )
        super().__init__(part, method)
        self.part, L0 = part, part.spring.L0
        lengths, tension = sorted(set(self.service.working_lengths)), self._initial_tension()
        if lengths and lengths[0] < L0:
            raise InputError(
                Message(
                    "calc.length-below-free",
                    "{length} is below the free length {L0}; give lengths, not deflections",
                    part.place("service.working_lengths"),
                    length=figure(lengths[0]),
                    L0=figure(L0),
                )
            )
        self.at_rest = self.load("L0", L0, 0, initial_tension=tension)
        self.working = [
            self.load(f"working {i}", length, clean(length - L0), True, tension) for i, length in enumerate(lengths, 1)
        ]
        own = {"initial_tension": tension}
        if self.working:
            own |= {"tau_n": self.working[-1].tau, "tau_kn": self.working[-1].tau_k}
        self.values = self.common_values(L0, self.n).model_copy(update=own)
        self.notes.append(
            Message(
                "calc.loops-left-out",
                "The loops are left out of every value, and their stress is not assessed: no text covers it.",
            )
        )

    def _initial_tension(self) -> float:
        spring = self.part.spring
        if spring.initial_tension is not None:
            return spring.initial_tension
        if spring.coiling == "hot" or self.method is CHAPTER or self.material.family not in _KEPT:
            self.notes.append(Message("calc.no-initial-tension", "No initial_tension is given, so none is assumed."))
            return 0
        self.notes.append(
            Message(
                "calc.estimated-tension",
                "The initial tension is the estimate of JIS B 2704 (1.3.5); give the drawing's own.",
            )
        )
        return formulas.initial_tension(self.material.G, self.d, self.D, _KEPT[self.material.family][spring.annealed])
