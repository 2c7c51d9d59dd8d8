"""A study's figures, and what they say of the measuring."""

import math
from typing import ClassVar, Literal

import numpy as np
from pydantic import TypeAdapter

from springqc.base.errors import InputError, choices, some
from springqc.base.files import File, PathLike, read_file
from springqc.base.messages import Message, Place, sentences
from springqc.base.results import Sentence, WithMessages
from springqc.base.rounding import figure
from springqc.measurements.options import ReadOptions
from springqc.statistics import gauges
from springqc.studies.crossing import Crossing, crossing
from springqc.studies.one_column import one_column
from springqc.studies.slips import slipped
from springqc.studies.words import ROLES

Method = Literal["anova", "range"]
Fitness = Literal["fit", "marginal", "unfit"]

#: The usual bounds, in per cent of the tolerance or of the study's variation: fit below one, unfit above the other.
GOOD_BELOW, BAD_ABOVE = 10, 30
#: With fewer distinct categories the measuring cannot follow the process.
FEWEST_CATEGORIES = 5
CAPABLE_FROM = 1.33
#: The instrument must divide the tolerance into so many steps, as it must for a lot.
FEWEST_STEPS = 10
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
    #: The smallest step between two readings. Studies that were stored before it was checked have none.
    resolution: float | None = None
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
    #: The smallest step between two readings.
    resolution: float | None = None
    fitness: Fitness
    conclusion: Sentence
    notes: list[Sentence]
    values: list[float]


Study = GaugeStudy | TypeOneStudy


def from_json(text: str) -> Study:
    return TypeAdapter[Study](Study).validate_json(text)


def study(
    file: File | PathLike,
    tolerance: float | None = None,
    method: Method = "anova",
    reference: float | None = None,
    *,
    options: ReadOptions | None = None,
) -> Study:
    """Crossed gauge R&R; or with `reference`, type 1. `tolerance` is the width from the lower limit to the upper.

    Of the `options`, a study uses `sheet`, `decimal`, `encoding`, and the `columns` operator, part, trial and value.
    """
    options = options or ReadOptions()
    if unknown := [name for name in options.columns if name not in ROLES]:
        known = choices(unknown[0], ROLES)
        raise InputError(
            Message("study.unknown-role", 'a study has no column for "{name}"; {known}', name=unknown[0], known=known)
        )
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
        return _crossed(file, options, tolerance, method)
    if tolerance is None or not abs(reference) < 1e12:
        raise InputError(
            Message("study.type-1-incomplete", "a type-1 study needs the reference value and the tolerance; give both")
        )
    return _type_one(file, options, reference, tolerance)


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


_FEW_REPEATS = Message("study.few-repeats", "Fewer than {usual} readings give rough figures.", usual=_USUAL_REPEATS)


def _too_coarse(step: float, tolerance: float | None) -> Message | None:
    """Give the conclusion on a resolution that is too coarse, which hides the spread that a study is to find."""
    if tolerance is None or step * FEWEST_STEPS <= tolerance * (1 + 1e-9):
        return None
    return Message(
        "study.coarse",
        "The readings differ in steps of {step} or more. That resolution is coarser than a tenth of the tolerance "
        "of {tolerance}, so the instrument is not fit for this job.",
        step=figure(step),
        tolerance=figure(tolerance),
    )


def _odd_parts(file: File, found: Crossing, tolerance: float | None) -> list[Message]:
    """Note parts that are out of all proportion to the rest. Without a tolerance they would make any gauge fit."""
    typical = {part: float(found.values[0, i, 0]) for i, part in enumerate(found.parts)}
    odd = list(slipped([typical]))
    if not odd:
        return []
    if tolerance is None:
        raise InputError(
            Message(
                "study.slipped-part",
                "the readings of part {parts} are out of all proportion to those of the other parts; check their "
                "decimal mark, or give the tolerance",
                Place(file.name),
                parts=some(odd),
            )
        )
    return [
        Message(
            "study.odd-part",
            "The readings of part {parts} are out of all proportion to those of the other parts; check their decimal "
            "mark.",
            parts=some(odd),
        )
    ]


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


def _crossed_notes(found: Crossing, ndc: int, interaction_p: float | None) -> list[Message]:
    notes = []
    if ndc < FEWEST_CATEGORIES:
        notes.append(
            Message(
                "study.few-categories",
                "It tells only {ndc} categories of these parts apart, too few to steer the process by.",
                ndc=ndc,
            )
        )
    if len(found.operators) == 1:
        notes.append(
            Message(
                "study.one-operator",
                "The study has one operator, so it shows the repeatability alone. That is enough only where the "
                "operator has no influence, as on an automatic tester.",
            )
        )
        if found.values.size < _USUAL_REPEATS:
            notes.append(_FEW_REPEATS)
    elif len(found.operators) * len(found.parts) < _USUAL_CELLS:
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


def _variances(values: gauges.Crossed, method: Method) -> tuple[gauges.Variances, float | None]:
    """Give the components of variance, and the interaction's p where the method and the study have one."""
    if method == "range":
        return gauges.by_ranges(values), None
    if len(values) == 1:
        return gauges.of_one_operator(values), None
    return gauges.by_anova(values)


def _fitness(share: float) -> Fitness:
    if share < GOOD_BELOW:
        return "fit"
    return "marginal" if share <= BAD_ABOVE else "unfit"


def _crossed(file: File, options: ReadOptions, tolerance: float | None, method: Method) -> GaugeStudy:
    found = crossing(file, options)
    v, chance = _variances(found.values, method)
    reproducibility = v.operator + v.interaction
    grr = math.sqrt(v.repeatability + reproducibility)
    total = math.sqrt(sum(v))
    if grr <= 1e-12 * np.abs(found.values).max():
        raise _no_spread(file)
    of_study = 100 * grr / total
    of_tolerance = 600 * grr / tolerance if tolerance else None
    share = of_study if of_tolerance is None else of_tolerance
    ndc = max(1, int(1.41 * math.sqrt(v.part) / grr))
    step = gauges.smallest_step(found.values.ravel().tolist())
    fitness = _fitness(share)
    verdict = _FITNESS[fitness]
    if fitness != "fit" and len(found.operators) > 1:
        verdict = sentences(verdict, _main_cause(v.repeatability, reproducibility))
    if coarse := _too_coarse(step, tolerance):
        fitness = "unfit"
        verdict = coarse
    return GaugeStudy(
        method=method,
        repeatability=math.sqrt(v.repeatability),
        reproducibility=math.sqrt(reproducibility),
        grr=grr,
        part=math.sqrt(v.part),
        total=total,
        ndc=ndc,
        percent_study=of_study,
        percent_tolerance=of_tolerance,
        tolerance=tolerance,
        interaction_p=chance,
        resolution=step,
        fitness=fitness,
        conclusion=sentences(_share_taken(share, bool(tolerance)), verdict),
        notes=[*_crossed_notes(found, ndc, chance), *_odd_parts(file, found, tolerance), *found.notes],
        operators=found.operators,
        parts=found.parts,
        values=found.values.tolist(),
    )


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


def _type_one(file: File, options: ReadOptions, reference: float, tolerance: float) -> TypeOneStudy:
    values, notes = one_column(file, options)
    if len(set(values)) == 1:
        raise _no_spread(file)
    mean = float(np.mean(values))
    s = float(np.std(values, ddof=1))
    Cg, Cgk = gauges.gauge_capability(s, mean - reference, tolerance)
    step = gauges.smallest_step(values)
    coarse = _too_coarse(step, tolerance)
    if len(values) < _USUAL_REPEATS:
        notes.insert(0, _FEW_REPEATS)
    return TypeOneStudy(
        reference=reference,
        tolerance=tolerance,
        mean=mean,
        s=s,
        bias=mean - reference,
        Cg=Cg,
        Cgk=Cgk,
        resolution=step,
        fitness="fit" if Cgk >= CAPABLE_FROM and not coarse else "unfit",
        conclusion=coarse or _capability(Cg, Cgk),
        notes=notes,
        values=values,
    )
