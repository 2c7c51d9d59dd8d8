"""Several springs as one, and the spring of two rates (IS 7906-1, clause 11). In N, mm and N/mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from springqc.base.errors import InputError
from springqc.base.messages import Message


def _check(*values: float) -> None:
    if not values or not all(0 < value < inf for value in values):
        raise InputError(
            Message(
                "combination.not-positive",
                "rates, lengths and travels must be above 0; found [{values}]",
                values=values,
            )
        )


def in_series(*rates: float) -> float:
    """1/R = 1/R₁ + 1/R₂ + …: one spring on top of the other. IS 7906-1, 11.1.

    >>> in_series(30, 60)
    20.0
    """
    _check(*rates)
    return 1 / sum(1 / rate for rate in rates)


def nested(*rates: float) -> float:
    """R = R₁ + R₂ + …: one spring inside the other, all under load.

    >>> nested(218, 82)
    300
    """
    _check(*rates)
    return sum(rates)


def nested_forces(length: float, springs: Sequence[tuple[float, float]]) -> list[float]:
    """Fᵢ = Rᵢ (L0ᵢ − L) for each (rate, free length); a spring that the plate has not reached carries nothing.

    >>> nested_forces(310, [(218, 370), (82, 340), (40, 300)])
    [13080, 2460, 0]
    """
    _check(length, *(value for spring in springs for value in spring))
    return [rate * max(0, free_length - length) for rate, free_length in springs]


@dataclass(frozen=True)
class TwoRate:
    """Two springs in series, or two pitches in one, of which the first closes after `travel` mm of its own.

    The rate then rises to the second's alone. IS 7906-1, 11.2.

    >>> spring = TwoRate(closing_rate=30, travel=10, remaining_rate=60)
    >>> spring.rates, spring.knee
    ((20.0, 60), (15.0, 300))
    >>> spring.force(20), spring.deflection(600)
    (600.0, 20.0)
    """

    closing_rate: float
    travel: float
    remaining_rate: float

    def __post_init__(self) -> None:
        _check(self.closing_rate, self.travel, self.remaining_rate)

    @property
    def rates(self) -> tuple[float, float]:
        """Before and after the knee."""
        return in_series(self.closing_rate, self.remaining_rate), self.remaining_rate

    @property
    def knee(self) -> tuple[float, float]:
        """The deflection and force at which the rate changes."""
        force = self.closing_rate * self.travel
        return self.deflection(force), force

    def deflection(self, force: float) -> float:
        """s = min(F/R₁, travel) + F/R₂."""
        return min(force / self.closing_rate, self.travel) + force / self.remaining_rate

    def force(self, deflection: float) -> float:
        """F = max(Rs s, R₂ (s − travel)), with Rs the rate in series."""
        return float(max(self.rates[0] * deflection, self.remaining_rate * (deflection - self.travel)))


@dataclass(frozen=True)
class PreloadedSeries:
    """Two springs in series, of which the second is caged under `preload` and moves only above it.

    The rate then falls from the first's alone to that of both. IS 7906-1, 11.1.

    >>> pair = PreloadedSeries(free_rate=60, caged_rate=30, preload=300)
    >>> pair.rates, pair.knee
    ((60, 20.0), (5.0, 300))
    >>> pair.force(10), pair.deflection(400)
    (400.0, 10.0)
    """

    free_rate: float
    caged_rate: float
    preload: float

    def __post_init__(self) -> None:
        _check(self.free_rate, self.caged_rate, self.preload)

    @property
    def rates(self) -> tuple[float, float]:
        """Before and after the knee."""
        return self.free_rate, in_series(self.free_rate, self.caged_rate)

    @property
    def knee(self) -> tuple[float, float]:
        """The deflection and force at which the rate changes."""
        return self.deflection(self.preload), self.preload

    def deflection(self, force: float) -> float:
        """s = F/R₁ + max(0, F − preload)/R₂."""
        return force / self.free_rate + max(0, force - self.preload) / self.caged_rate

    def force(self, deflection: float) -> float:
        """F = min(R₁ s, preload + Rs (s − s at the knee)), with Rs the rate in series."""
        return float(min(self.free_rate * deflection, self.preload + self.rates[1] * (deflection - self.knee[0])))
