"""The main job in one call: a request in, the inspection out."""

import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias, TypeGuard

from springqc.base.files import File, PathLike, read_file
from springqc.base.folders import current_user
from springqc.doubts import Answers, Inquiry
from springqc.inspection.case import Case
from springqc.inspection.drawing import how_to_keep
from springqc.inspection.given_results import given_results
from springqc.inspection.history import History
from springqc.inspection.judge import NOT_FROM_HISTORY
from springqc.inspection.lab_results import Laboratory
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Severities
from springqc.measurements.lot import LotReader
from springqc.measurements.options import Given, ReadOptions
from springqc.measurements.readings import Readings
from springqc.part import Part
from springqc.tolerances import limits

Source: TypeAlias = "PathLike | Given"
Sources: TypeAlias = "Source | Iterable[Source]"


def case_of(request: Request, history: History) -> Case:
    """Read a request, with all that is known of its lot and its part."""
    request = history.added_to(request)
    return Case.of(request, request.answers.keeping(request.part.answers))


def evaluate(request: Request, history: History | None = None) -> Inspection:
    """Judge a lot. Nothing is looked up, and nothing is stored."""
    case = case_of(request, history or History())
    severity = request.lot.severity or "normal"
    result = case.judged(severity)
    case.check_answers(lambda other: other.judged(severity))
    return result.noting(NOT_FROM_HISTORY, *how_to_keep(result.doubts))


def _is_given(source: object) -> TypeGuard[Given]:
    """A program that has a DataFrame has imported pandas."""
    pandas = sys.modules.get("pandas")
    return isinstance(source, File) or (pandas is not None and isinstance(source, pandas.DataFrame))


def opened(sources: Sources) -> list[Given]:
    several: Any = [sources] if isinstance(sources, str | os.PathLike) or _is_given(sources) else sources
    return [item if _is_given(item) else read_file(item) for item in several]


def answers_of(answers: Mapping[str, str] | None, by: str | None) -> Answers:
    """A program's answers are its user's, unless it names someone."""
    return Answers(dict(answers), by or current_user()) if answers else Answers()


def read_lot(
    part: Part,
    sources: Sources,
    options: ReadOptions | None = None,
    *,
    answers: Mapping[str, str] | None = None,
    by: str | None = None,
) -> Readings:
    """Lot sheets, curve files or DataFrames, joined on the spring's id.

    What is not understood is in `doubts`, and the readings follow the likelier answer to it. Raises InputError for
    what has no answer.
    """
    given, found = opened(sources), limits(part)

    def read(known: Answers) -> tuple[Readings, Inquiry]:
        inquiry = Inquiry(part.subject, known.keeping(part.answers))
        return LotReader(part, found, options or ReadOptions(), inquiry).read(given), inquiry

    readings, inquiry = read(answers_of(answers, by))
    inquiry.check_used(lambda fewer: read(fewer)[1])
    return readings


def inspect(
    part: Part,
    sources: "Sources | Readings",
    lot_size: int,
    *,
    lot: str | None = None,
    supplier: str | None = None,
    severity: Severities = "normal",
    first: bool = False,
    options: ReadOptions | None = None,
    answers: Mapping[str, str] | None = None,
    by: str | None = None,
    heat: str | None = None,
    results: Mapping[str, str | float] | None = None,
) -> Inspection:
    """Judge a lot, without touching the records. `first` declares the first rows to be the sample.

    `answers` has an answer for each id in the `doubts` of an earlier result, and `by` names who gave them.
    `results` has a value for each test that belongs to no spring: a number in N or mm, or text as it is typed.
    """
    given = sources if isinstance(sources, Readings) else opened(sources)
    details = Lot(lot_size, lot, supplier, severity, first, heat)
    request = Request(part, details, given, options or ReadOptions(), answers_of(answers, by))
    return evaluate(replace(request, laboratory=Laboratory(given_results(results))))
