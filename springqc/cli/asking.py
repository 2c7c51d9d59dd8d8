"""Putting an inspection's questions to whoever sits at the terminal."""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from springqc.base.errors import count
from springqc.base.folders import current_user
from springqc.cli.output import progress, tell
from springqc.cli.shelf import with_stored_forms, with_stored_results
from springqc.doubts import Doubt
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Request
from springqc.inspection.result import Inspection

if TYPE_CHECKING:
    from springqc.records.database import Database
    from springqc.records.submitting.steps import Outcome, Submission

_WORKING = "Reading and judging the lot"


def is_attended(may_ask: bool) -> bool:
    return may_ask and sys.stdin.isatty() and sys.stdout.isatty()


def evaluated(request: Request, db: str | None, may_ask: bool) -> Inspection:
    """Judge a lot without recording it."""
    with progress(_WORKING):
        request = with_stored_forms(with_stored_results(request, db), db)
        result = evaluate(request)
    if is_attended(may_ask):
        _, result = _asked(request, result, evaluate)
    return result


def submitted(database: "Database", step: "Submission", by: str | None, may_ask: bool) -> "Outcome":
    """Submit a step. On a terminal its questions are asked before anything is recorded."""
    from springqc.records.submitting.steps import NeedsAnswers
    from springqc.records.submitting.submit import submit

    attended = is_attended(may_ask)
    with progress(_WORKING):
        outcomes = [submit(database, step, by, despite_questions=not attended)]
    if not attended or not isinstance(outcomes[0], NeedsAnswers):
        return outcomes[0]

    def again(request: Request) -> Inspection:
        outcomes.append(submit(database, replace(step, request=request), by, despite_questions=False))
        return outcomes[-1].inspection

    request, _ = _asked(step.request, outcomes[0].inspection, again)
    if isinstance(outcomes[-1], NeedsAnswers):
        return submit(database, replace(step, request=request), by)
    return outcomes[-1]


def _asked(request: Request, result: Inspection, again: Callable[[Request], Inspection]) -> tuple[Request, Inspection]:
    """Ask each open question in turn. Gives the request with the answers, and what came of it."""
    if not result.open_doubts or result.verdict == "reject":
        return request, result
    passed: set[str] = set()
    try:
        if not _agrees(f"{count(len(result.open_doubts), 'question')} must be answered before the lot is judged."):
            return request, result
        # An answer may raise a question, or do away with one.
        while doubt := next((doubt for doubt in result.open_doubts if doubt.id not in passed), None):
            passed.add(doubt.id)
            if answer := _answer_to(doubt):
                by = request.answers.by or _name()
                request = request.answering({**request.answers.given, doubt.id: answer}, by)
                result = again(request)
    except EOFError:
        tell("")
    return request, result


def _line(prompt: str) -> str:
    print(prompt, end="", file=sys.stderr, flush=True)
    return input().strip()


def _name() -> str:
    return _line(f"Your name, for the record [{current_user()}]: ") or current_user()


def confirming_name(question: str, by: str | None) -> str | None:
    """Ask for a confirmation, and give the name of whoever gave it. Enter alone confirms nothing."""
    try:
        if _line(f"\n{question} [y/N] ").casefold() in ("y", "yes"):
            return by or _name()
    except EOFError:
        tell("")
    return None


def _agrees(text: str) -> bool:
    return _line(f"{text} Answer now? [Y/n] ").casefold() in ("", "y", "yes")


def _answer_to(doubt: Doubt) -> str | None:
    """No answer is the default: Enter leaves the question open."""
    tell(f"\n{' '.join(doubt.where.split())}\n{doubt.question}")
    for number, answer in enumerate(doubt.answers, 1):
        tell(f"  {number}. {answer}: {doubt.effects[answer]}")
    choices = {str(number): answer for number, answer in enumerate(doubt.answers, 1)}
    choices = {answer.casefold(): answer for answer in doubt.answers} | choices
    while typed := _line(f"Type 1 to {len(doubt.answers)}, or press Enter to leave it open: ").casefold():
        if typed in choices:
            return choices[typed]
    return None
