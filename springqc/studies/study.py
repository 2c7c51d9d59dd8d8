"""A study's figures, and what they say of the measuring."""

import math
from typing import Literal

import numpy as np
from pydantic import TypeAdapter

from springqc.base.errors import InputError
from springqc.base.files import File, PathLike, read_file
from springqc.base.results import Result
from springqc.statistics import gauges
from springqc.studies import reading

Method = Literal["anova", "range"]
Fitness = Literal["fit", "marginal", "unfit"]

#: The usual bounds, in per cent of the tolerance or of the study's variation: fit below one, unfit above the other.
GOOD_BELOW, BAD_ABOVE = 10, 30
#: With fewer distinct categories the measuring cannot follow the process.
FEWEST_CATEGORIES = 5
CAPABLE_FROM = 1.33
#: Below these the figures are rough.
_USUAL_CELLS, _USUAL_REPEATS = 15, 25


class GaugeStudy(Result):
    """Crossed gauge R&R. The figures are standard deviations, in the unit of the sheet."""

    method: Method
    repeatability: float
    #: With the interaction between operators and parts.
    reproducibility: float
    grr: float
    part: float
    total: float
    #: The number of distinct categories.
    ndc: int
    percent_study: float
    #: Of 6 σ.
    percent_tolerance: float | None
    tolerance: float | None
    interaction_p: float | None
    fitness: Fitness
    conclusion: str
    notes: list[str]
    operators: list[str]
    parts: list[str]
    #: By operator, part and trial.
    values: list[list[list[float]]]


class TypeOneStudy(Result):
    """One part of known size, measured again and again by one person."""

    method: Literal["type-1"] = "type-1"
    reference: float
    tolerance: float
    mean: float
    s: float
    bias: float
    Cg: float
    Cgk: float
    fitness: Fitness
    conclusion: str
    notes: list[str]
    values: list[float]


Study = GaugeStudy | TypeOneStudy


def from_json(text: str) -> Study:
    return TypeAdapter[Study](Study).validate_json(text)


def study(
    file: File | PathLike, tolerance: float | None = None, method: Method = "anova", reference: float | None = None
) -> Study:
    """Crossed gauge R&R; or with `reference`, type 1. `tolerance` is the width from the lower limit to the upper."""
    file = file if isinstance(file, File) else read_file(file)
    if tolerance is not None and not 0 < tolerance < 1e12:
        raise InputError(f"the tolerance {tolerance} is impossible; give the width between the two limits")
    if method not in ("anova", "range"):
        raise InputError(f'the method "{method}" is not known; use anova or range')
    if reference is None:
        return _crossed(file, tolerance, method)
    if tolerance is None or not abs(reference) < 1e12:
        raise InputError("a type-1 study needs the reference value and the tolerance; give both")
    return _type_one(file, reference, tolerance)


def _no_spread(file: File) -> InputError:
    return InputError(
        f"{file.name}: repeated readings never differ, so the instrument is too coarse to study; use a finer instrument"
    )


def _crossed(file: File, tolerance: float | None, method: Method) -> GaugeStudy:
    found = reading.crossing(file)
    v, chance = gauges.by_anova(found.values) if method == "anova" else (gauges.by_ranges(found.values), None)
    reproducibility = v.operator + v.interaction
    grr, total = math.sqrt(v.repeatability + reproducibility), math.sqrt(sum(v))
    if grr <= 1e-12 * np.abs(found.values).max():
        raise _no_spread(file)
    of_study, of_tolerance = 100 * grr / total, 600 * grr / tolerance if tolerance else None
    share, ndc = of_study if of_tolerance is None else of_tolerance, max(1, int(1.41 * math.sqrt(v.part) / grr))
    fitness: Fitness = "fit" if share < GOOD_BELOW else "marginal" if share <= BAD_ABOVE else "unfit"
    says = {
        "fit": f"That is below {GOOD_BELOW} %, so it is fit for this job.",
        "marginal": f"That is between {GOOD_BELOW} and {BAD_ABOVE} %: it may be used if the customer agrees.",
        "unfit": f"That is above {BAD_ABOVE} %, so it is not fit for this job.",
    }[fitness]
    cause = "the instrument or its fixture" if v.repeatability >= reproducibility else "the way each operator works"
    conclusion = (
        f"The measuring takes up {share:.1f} % of the {'tolerance' if tolerance else 'variation in the study'}. {says}"
    )
    notes = [f"It tells only {ndc} categories of these parts apart, too few to steer the process by."] * (
        ndc < FEWEST_CATEGORIES
    )
    if len(found.operators) * len(found.parts) < _USUAL_CELLS:
        notes.append("The study is small, so its figures are rough. Three operators and ten parts are usual.")
    if chance is not None:
        kept = "is pooled with the repeatability" if chance > gauges.POOLED_ABOVE else "counts as reproducibility"
        notes.append(f"The interaction between operators and parts has p = {chance:.3f}, and {kept}.")
    return GaugeStudy(
        method=method, repeatability=math.sqrt(v.repeatability), reproducibility=math.sqrt(reproducibility), grr=grr,
        part=math.sqrt(v.part), total=total, ndc=ndc, percent_study=of_study, percent_tolerance=of_tolerance,
        tolerance=tolerance, interaction_p=chance, fitness=fitness, notes=notes, operators=found.operators,
        conclusion=conclusion + f" Most of it comes from {cause}." * (fitness != "fit"), parts=found.parts,
        values=found.values.tolist(),
    )  # fmt: skip


def _type_one(file: File, reference: float, tolerance: float) -> TypeOneStudy:
    if len(set(values := reading.one_column(file))) == 1:
        raise _no_spread(file)
    mean, s = float(np.mean(values)), float(np.std(values, ddof=1))
    Cg, Cgk = gauges.gauge_capability(s, mean - reference, tolerance)
    if Cgk >= CAPABLE_FROM:
        conclusion = f"Cg and Cgk both reach {CAPABLE_FROM}, so the instrument is fit for this tolerance."
    else:
        why = (
            "It repeats well, but reads off the reference; adjust it"
            if Cg >= CAPABLE_FROM
            else "Its readings spread too widely"
        )
        conclusion = f"Cgk is below {CAPABLE_FROM}, so the instrument is not fit for this tolerance. {why}."
    return TypeOneStudy(
        reference=reference, tolerance=tolerance, mean=mean, s=s, bias=mean - reference, Cg=Cg, Cgk=Cgk, values=values,
        fitness="fit" if Cgk >= CAPABLE_FROM else "unfit", conclusion=conclusion,
        notes=[f"Fewer than {_USUAL_REPEATS} readings give rough figures."] * (len(values) < _USUAL_REPEATS),
    )  # fmt: skip
