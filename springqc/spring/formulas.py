"""The physics that all four design texts share. Lengths in mm, forces in N, stresses and moduli in MPa."""

from math import cbrt, pi, sqrt


def rate(G: float, d: float, D: float, n: float) -> float:
    """R = G d⁴ / (8 D³ n), in N/mm. EN 13906-1 (6); IS 7906-1 (5).

    >>> round(rate(78500, 25, 130, 8), 3)
    218.082
    """
    return G * d**4 / (8 * D**3 * n)


def minimum_gaps(d: float, D: float, n: float, hot: bool, dynamic: bool = False) -> float:
    """Sa, the sum of the gaps left at the shortest test length, in mm. EN 13906-1 (14); IS 7906-1 (13).

    Hot coiled: 0.02 n (D + d), doubled under dynamic load. Cold coiled: n (0.0015 D²/d + 0.1 d), times 1.5.

    >>> round(minimum_gaps(25, 130, 8, hot=True), 1), round(minimum_gaps(8, 60, 9.5, hot=False), 2)
    (24.8, 14.01)
    """
    if hot:
        return 0.02 * n * (D + d) * (2 if dynamic else 1)
    return n * (0.0015 * D**2 / d + 0.1 * d) * (1.5 if dynamic else 1)


def active_coils(G: float, d: float, D: float, R: float) -> float:
    """n = G d⁴ / (8 D³ R). EN 13906-1 (11); IS 7906-1 (10); JIS B 2704 (7); the chapter's formula 6.

    >>> round(active_coils(81500, 8, 60, 1850 / 90), 3), round(active_coils(78600, 4, 40, 6), 2)
    (9.398, 6.55)
    """
    return G * d**4 / (8 * D**3 * R)


def rate_between(F1: float, F2: float, stroke: float) -> float:
    """R = (F2 − F1) / sh, in N/mm. The chapter's formula 1.

    >>> rate_between(200, 250, 8)
    6.25
    """
    return (F2 - F1) / stroke


def stress(F: float, d: float, D: float) -> float:
    """τ = 8 D F / (π d³), without k, in MPa. EN 13906-1 (7); IS 7906-1 (6); JIS B 2704 (3).

    >>> round(stress(31000, 25, 130), 1)
    656.8
    """
    return 8 * D * F / (pi * d**3)


def wire_diameter(F: float, D: float, tau: float) -> float:
    """d = ∛(8 F D / (π τ)), in mm. EN 13906-1 (10); IS 7906-1 (9); JIS B 2704 (6).

    >>> round(wire_diameter(1850, 60, 620), 3)
    7.696
    """
    return cbrt(8 * F * D / (pi * tau))


def bergstraesser(w: float) -> float:
    """The stress correction factor k = (w + 0.5) / (w − 0.75). EN 13906-1 (1).

    >>> bergstraesser(7)
    1.2
    """
    return (w + 0.5) / (w - 0.75)


def wahl(w: float) -> float:
    """The stress correction factor k = (4w − 1) / (4w − 4) + 0.615 / w. IS 7906-1 (1); JIS B 2704 (9).

    >>> round(wahl(10), 4)
    1.1448
    """
    return (4 * w - 1) / (4 * w - 4) + 0.615 / w


def work(F: float, s: float, initial_tension: float = 0) -> float:
    """W = (F + Fi) s / 2, in N mm. EN 13906-1 (3); with initial tension, JIS B 2704 (8).

    >>> work(1850, 90), work(300, 10, initial_tension=100)
    (83250.0, 2000.0)
    """
    return (F + initial_tension) * s / 2


def mass(d: float, D: float, coils: float, density: float) -> float:
    """m = ρ (π d² / 4) π D n, in kg, with ρ in kg/dm³: the coils as rings, with nothing ground off.

    >>> round(mass(25, 130, 9.5, 7.85), 2)
    14.95
    """
    return density * 1e-6 * pi * d**2 / 4 * pi * D * coils


def pitch(sc: float, d: float, n: float, ground: bool = True) -> float:
    """m = (sc + n d) / n, or (sc + (n + 1.5) d) / n for unground ends, in mm. EN 13906-1 (19).

    The first is also JIS B 2704 (14).

    >>> pitch(60, 4, 8), pitch(60, 4, 8, ground=False)
    (11.5, 12.25)
    """
    return (sc + (n if ground else n + 1.5) * d) / n


def pitch_from_length(L0: float, d: float, n: float, ground: bool = True) -> float:
    """m = (L0 − d) / n, or (L0 − 2.5 d) / n for unground ends, in mm. IS 7906-1 (14).

    >>> pitch_from_length(370, 25, 8), pitch_from_length(100, 4, 8, ground=False)
    (43.125, 11.25)
    """
    return (L0 - (1 if ground else 2.5) * d) / n


def diameter_growth(m: float, d: float, D: float) -> float:
    """ΔDe = 0.1 (m² − 0.8 m d − 0.2 d²) / D at the solid length, in mm. EN 13906-1 (19); IS 7906-1 (14).

    >>> round(diameter_growth(10, 5, 50), 3)
    0.11
    """
    return 0.1 * (m**2 - 0.8 * m * d - 0.2 * d**2) / D


def free_length(solid: float, s: float, clash_allowance: float) -> float:
    """L = N d + x₂ (1 + Ca), in mm, where N d is the solid length. The chapter's formula 8.

    >>> free_length(9 * 4, 50, 0.2)
    96.0
    """
    return solid + s * (1 + clash_allowance)


def natural_frequency(d: float, D: float, n: float, G: float, density: float) -> float:
    """fe = 3560 d / (n D²) √(G / ρ), in Hz, with ρ in kg/dm³ and both ends guided. EN 13906-1 (20); IS 7906-1 (15).

    For steel this is JIS B 2704's 3.56 × 10⁵ d / (n D²):

    >>> round(natural_frequency(1, 1, 1, 78500, 7.85))
    356000
    """
    return 3560 * d / (n * D**2) * sqrt(G / density)


def surge_frequency(fe: float, mode: int, one_end_free: bool = False) -> float:
    """f = 2 a fe, in Hz: a = i / 2 with both ends fixed or both free, else (2i − 1) / 4. JIS B 2704 (13).

    >>> surge_frequency(100, 2), surge_frequency(100, 2, one_end_free=True)
    (200, 150.0)
    """
    return fe * (mode - 0.5 if one_end_free else mode)


def modulus_at(G20: float, r: float, temperature: float) -> float:
    """G = G₂₀ (1 − r (t − 20)), in MPa, with t in °C. EN 13906-1 (2).

    >>> round(modulus_at(78500, 0.25e-3, 120), 1)
    76537.5
    """
    return G20 * (1 - r * (temperature - 20))


def impact_stress(speed: float, G: float, density: float) -> float:
    """τSt = v √(2 × 10⁻³ ρ G), in MPa, with v in m/s and ρ in kg/dm³. EN 13906-1 (30); IS 7906-1 (25).

    >>> round(impact_stress(2, 78500, 7.85), 2)
    70.21
    """
    return speed * sqrt(2e-3 * density * G)


def initial_tension(G: float, d: float, D: float, kept: float = 1) -> float:
    """Pi = π d³ τi / (8 D) with τi = G / (100 w), in N; `kept` is the share that annealing leaves. JIS B 2704 (12).

    Annealed piano wire has 229 d⁴/D², annealed stainless wire 216 d⁴/D²:

    >>> int(initial_tension(78000, 1, 1, 0.75)), int(initial_tension(69000, 1, 1, 0.8))
    (229, 216)
    """
    return pi * d**3 / (8 * D) * kept * G / (100 * D / d)
