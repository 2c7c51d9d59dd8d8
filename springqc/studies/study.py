"""A study's figures, and what they say of the measuring."""

import math
from typing import ClassVar, Literal

import numpy as np
from pydantic import TypeAdapter

from springqc.base.errors import InputError
from springqc.base.files import File, PathLike, read_file
from springqc.base.messages import Message, Place, sentences
from springqc.base.results import Sentence, WithMessages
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


class GaugeStudy(WithMessages):
    """Crossed gauge R&R. The figures are standard deviations, in the unit of the sheet."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("conclusion", "notes")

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
    conclusion: Sentence
    notes: list[Sentence]
    operators: list[str]
    parts: list[str]
    #: By operator, part and trial.
    values: list[list[list[float]]]


class TypeOneStudy(WithMessages):
    """One part of known size, measured again and again by one person."""

    _SENTENCES: ClassVar[tuple[str, ...]] = ("conclusion", "notes")

    method: Literal["type-1"] = "type-1"
    reference: float
    tolerance: float
    mean: float
    s: float
    bias: float
    Cg: float
    Cgk: float
    fitness: Fitness
    conclusion: Sentence
    notes: list[Sentence]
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
        raise InputError(
            Message(
                "study.impossible-tolerance",
                "the tolerance {tolerance} is impossible; give the width between the two limits",
                tolerance=tolerance,
            )
        )
    if method not in ("anova", "range"):
        raise InputError(
            Message("study.unknown-method", 'the method "{method}" is not known; use anova or range', method=method)
        )
    if reference is None:
        return _crossed(file, tolerance, method)
    if tolerance is None or not abs(reference) < 1e12:
        raise InputError(
            Message("study.type-1-incomplete", "a type-1 study needs the reference value and the tolerance; give both")
        )
    return _type_one(file, reference, tolerance)


def _no_spread(file: File) -> InputError:
    return InputError(
        Message(
            "study.no-spread",
            "repeated readings never differ, so the instrument is too coarse to study; use a finer instrument",
            Place(file.name),
        )
    )


_FITNESS: dict[Fitness, Message] = {
    "fit": Message("study.fit", "That is below {good} %, so it is fit for this job.", good=GOOD_BELOW),
    "marginal": Message(
        "study.marginal",
        "That is between {good} and {bad} %: it may be used if the customer agrees.",
        good=GOOD_BELOW,
        bad=BAD_ABOVE,
    ),
    "unfit": Message("study.unfit", "That is above {bad} %, so it is not fit for this job.", bad=BAD_ABOVE),
}


def _share_taken(share: float, of_tolerance: bool) -> Message:
    percent = f"{share:.1f}"
    if of_tolerance:
        return Message(
            "study.share-of-tolerance", "The measuring takes up {percent} % of the tolerance.", percent=percent
        )
    return Message(
        "study.share-of-variation", "The measuring takes up {percent} % of the variation in the study.", percent=percent
    )


def _main_cause(repeatability: float, reproducibility: float) -> Message:
    if repeatability >= reproducibility:
        return Message("study.from-instrument", "Most of it comes from the instrument or its fixture.")
    return Message("study.from-operators", "Most of it comes from the way each operator works.")


def _crossed_notes(found: reading.Crossing, ndc: int, interaction_p: float | None) -> list[Message]:
    notes = []
    if ndc < FEWEST_CATEGORIES:
        notes.append(
            Message(
                "study.few-categories",
                "It tells only {ndc} categories of these parts apart, too few to steer the process by.",
                ndc=ndc,
            )
        )
    if len(found.operators) * len(found.parts) < _USUAL_CELLS:
        notes.append(
            Message(
                "study.small", "The study is small, so its figures are rough. Three operators and ten parts are usual."
            )
        )
    if interaction_p is not None:
        notes.append(_interaction(interaction_p))
    return notes


def _interaction(p: float) -> Message:
    if p > gauges.POOLED_ABOVE:
        return Message(
            "study.interaction-pooled",
            "The interaction between operators and parts has p = {p}, and is pooled with the repeatability.",
            p=f"{p:.3f}",
        )
    return Message(
        "study.interaction-counts",
        "The interaction between operators and parts has p = {p}, and counts as reproducibility.",
        p=f"{p:.3f}",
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
    conclusion = sentences(
        _share_taken(share, bool(tolerance)),
        _FITNESS[fitness],
        _main_cause(v.repeatability, reproducibility) if fitness != "fit" else "",
    )
    notes = _crossed_notes(found, ndc, chance)
    return GaugeStudy(
        method=method, repeatability=math.sqrt(v.repeatability), reproducibility=math.sqrt(reproducibility), grr=grr,
        part=math.sqrt(v.part), total=total, ndc=ndc, percent_study=of_study, percent_tolerance=of_tolerance,
        tolerance=tolerance, interaction_p=chance, fitness=fitness, notes=notes, operators=found.operators,
        conclusion=conclusion, parts=found.parts,
        values=found.values.tolist(),
    )  # fmt: skip


def _capability(Cg: float, Cgk: float) -> Message:
    if Cgk >= CAPABLE_FROM:
        return Message(
            "study.capable",
            "Cg and Cgk both reach {least}, so the instrument is fit for this tolerance.",
            least=CAPABLE_FROM,
        )
    verdict = Message(
        "study.not-capable",
        "Cgk is below {least}, so the instrument is not fit for this tolerance.",
        least=CAPABLE_FROM,
    )
    if Cg >= CAPABLE_FROM:
        return sentences(verdict, Message("study.biased", "It repeats well, but reads off the reference; adjust it."))
    return sentences(verdict, Message("study.scattered", "Its readings spread too widely."))


def _type_one(file: File, reference: float, tolerance: float) -> TypeOneStudy:
    if len(set(values := reading.one_column(file))) == 1:
        raise _no_spread(file)
    mean, s = float(np.mean(values)), float(np.std(values, ddof=1))
    Cg, Cgk = gauges.gauge_capability(s, mean - reference, tolerance)
    notes = []
    if len(values) < _USUAL_REPEATS:
        notes.append(
            Message("study.few-repeats", "Fewer than {usual} readings give rough figures.", usual=_USUAL_REPEATS)
        )
    return TypeOneStudy(
        reference=reference, tolerance=tolerance, mean=mean, s=s, bias=mean - reference, Cg=Cg, Cgk=Cgk, values=values,
        fitness="fit" if Cgk >= CAPABLE_FROM else "unfit", conclusion=_capability(Cg, Cgk), notes=notes,
    )  # fmt: skip
