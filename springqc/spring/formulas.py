"""The physics that all four design texts share. Lengths in mm, forces in N, stresses and moduli in MPa."""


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
