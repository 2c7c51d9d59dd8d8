"""Acceptance sampling. Pure functions and tables; knows nothing of what is being sampled."""

from sampling.attributes import (
    Plan,
    Stage,
    agreed_plan,
    double_plan,
    full_inspection,
    single_plan,
    zero_acceptance,
)
from sampling.tables import SamplingError, Severity

__all__ = [
    "Plan",
    "SamplingError",
    "Severity",
    "Stage",
    "agreed_plan",
    "double_plan",
    "full_inspection",
    "single_plan",
    "zero_acceptance",
]
