"""Buckling, and a spring pushed sideways. Lengths in mm, forces in N, stresses and moduli in MPa."""

from math import pi, sqrt, tan


def buckling_deflection(L0: float, D: float, G: float, E: float, seating: float = 1) -> float | None:
    """sK = L0 · 0.5 / (1 − g) · [1 − √(1 − (1 − g) / (0.5 + g) · (π D / (ν L0))²)] with g = G/E, in mm.

    None where the root is imaginary: the spring cannot buckle. EN 13906-1 (29); IS 7906-1 (24), whose print has g
    for 1 − g.

    >>> round(buckling_deflection(370, 130, 78500, 206000), 1), buckling_deflection(66.8, 31, 81500, 206000)
    (185.4, None)
    """
    g = G / E
    root = 1 - (1 - g) / (0.5 + g) * (pi * D / (seating * L0)) ** 2
    return None if root < 0 else L0 * 0.5 / (1 - g) * (1 - sqrt(root))


def transverse_ratio(L0: float, D: float, s: float, G: float, E: float) -> float | None:
    """η = RQ / R = ξ / (ξ − 1 + q tan(λ ξ q) / (λ (0.5 + g))) for parallel, guided ends.

    λ = L0/D, ξ = s/L0, g = G/E, q = √((0.5 + g)(g + (1 − ξ)/ξ)). None where the spring has lost all stiffness
    sideways. EN 13906-1 (23) and IS 7906-1 (18), each of which is garbled in print.

    >>> round(transverse_ratio(370, 130, 120, 78500, 206000), 6)
    0.156451
    """
    g, slenderness, xi = G / E, L0 / D, s / L0
    q = sqrt((0.5 + g) * (g + (1 - xi) / xi))
    buckles_at = buckling_deflection(L0, D, G, E)
    if buckles_at is not None and s >= buckles_at:
        return None
    return xi / (xi - 1 + q * tan(slenderness * xi * q) / (slenderness * (0.5 + g)))


def combined_stress(F: float, FQ: float, sQ: float, L: float, d: float, D: float) -> float:
    """τmax = 8 / (π d³) · [F (D + sQ) + FQ (L − d)], without k, in MPa. EN 13906-1 (26); IS 7906-1 (21).

    >>> round(combined_stress(1000, 100, 2, 110, 10, 48), 1)
    152.8
    """
    return 8 / (pi * d**3) * (F * (D + sQ) + FQ * (L - d))


def lift_off_force(F: float, sQ: float, L: float, D: float) -> float:
    """The ends stay on their seats while FQ ≤ F (D − sQ) / L, in N. EN 13906-1 (28); IS 7906-1 (23).

    >>> lift_off_force(1000, 2, 100, 52)
    500.0
    """
    return F * (D - sQ) / L
