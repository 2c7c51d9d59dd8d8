"""Whether a drawing is sound: its stresses and frequencies, and the checks of the four design texts."""

from springqc.calculation.calculate import calculate, guide_notes, noted_limits
from springqc.calculation.result import Calculation, Check

__all__ = ["Calculation", "Check", "calculate", "guide_notes", "noted_limits"]
