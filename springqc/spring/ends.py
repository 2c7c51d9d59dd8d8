"""End types: how many coils they take out of action, and the solid length they give."""

from dataclasses import dataclass

from springqc.base.messages import Message
from springqc.base.rounding import figure


@dataclass(frozen=True)
class SolidLength:
    """Lc = (nt + extra_coils) × factor × dmax + tip, in mm."""

    extra_coils: float
    dmax: float
    factor: float = 1
    tip: float = 0

    def at(self, nt: float) -> float:
        """
        >>> round(SolidLength(-0.3, 25.25).at(9.5), 2)
        232.3
        """
        return (nt + self.extra_coils) * self.factor * self.dmax + self.tip

    def formula(self, nt: str, dmax: str) -> str:
        coils = f"({nt} {'+' if self.extra_coils > 0 else '−'} {abs(self.extra_coils):g})" if self.extra_coils else nt
        factor = f"{self.factor:g} × " if self.factor != 1 else ""
        return f"{factor}{coils} × {dmax}" + (f" + {figure(self.tip)}" if self.tip else "")


@dataclass(frozen=True)
class Ends:
    inactive_coils: float
    ground: bool
    extra_coils: float
    clause: str
    factor: float = 1
    open_reading: Message | None = None

    def solid_length(self, dmax: float, machined: bool, tip: float) -> SolidLength:
        return SolidLength(-0.4 if machined and self.ground else self.extra_coils, dmax, self.factor, tip)


_IS = "IS 7906-5, 7.7"
ENDS = {
    "hot": {
        "closed-ground": Ends(1.5, True, -0.3, _IS),
        "tapered-ground": Ends(1.5, True, -0.3, _IS),
        "open": Ends(
            1,
            False,
            1,
            _IS,
            open_reading=Message("open-reading.figure-3", "Figure 3 of IS 7906-5 is read as open ends."),
        ),
        "figure-4": Ends(
            1.5,
            False,
            -1.15,
            _IS,
            open_reading=Message("open-reading.figure-4", "Figure 4 of IS 7906-5 is read as two pigtail ends."),
        ),
        "figure-5": Ends(
            1.67,
            False,
            0,
            _IS,
            factor=1.01,
            open_reading=Message(
                "open-reading.figure-5",
                "Figure 5 of IS 7906-5 is read as a taper and a tangent tail, and the minus sign in its solid length "
                "as a misprint.",
            ),
        ),
    },
    "cold": {
        "closed-ground": Ends(2, True, 0, "EN 13906-1, 9.10"),
        "closed": Ends(2, False, 1.5, "EN 13906-1, 9.10"),
    },
}
