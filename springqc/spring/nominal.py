"""A spring's nominal values."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Nominal:
    """Unrounded, in mm and N, under the standards' symbols."""

    d: float
    D: float
    De: float
    Di: float
    w: float
    n: float
    nt: float
    L0: float
    G: float
    R: float
    dmax: float
    Lc: float
    Sa: float
    Ln: float
    sn: float
    sc: float
    Fn: float
    Fc: float

    @property
    def band(self) -> tuple[float, float]:
        """The forces between which the rate is checked: 0.3 Fn and 0.7 Fn (IS 7906-5, 10.2)."""
        return 0.3 * self.Fn, 0.7 * self.Fn

    @property
    def band_lengths(self) -> tuple[float, float]:
        """The lengths at the two ends of the band, longer first."""
        return self.L0 - 0.3 * self.sn, self.L0 - 0.7 * self.sn

    @property
    def test_ceiling(self) -> float:
        """The force that no test may exceed: 1.5 Fc (IS 7906-5, 10.3)."""
        return 1.5 * self.Fc

    def spans_band(self, s1: float, s2: float) -> bool:
        """Whether two deflections lie in the band, at least half of it apart, so that they give a rate."""
        low, high = sorted((s1 / self.sn, s2 / self.sn))
        return round(low, 9) >= 0.3 and round(high, 9) <= 0.7 and round(high - low, 9) >= 0.2
