"""The doubts of an inspection: those that wait for an answer, and those that had one."""

from collections.abc import Sequence

from reports import Block, Bullets, Heading, Paragraph, Table
from springqc.base.messages import Message
from springqc.documents.answer_labels import answer_label
from springqc.doubts import Doubt


def open_questions(doubts: Sequence[Doubt], options: bool = True) -> list[Block]:
    """With `options`, each answer is shown as it is pasted into the command."""
    blocks: list[Block] = []
    for number, doubt in enumerate((doubt for doubt in doubts if doubt.open), 1):
        heading = Message("shown.question", "Question {number}: {where}", number=number, where=doubt.where)
        names = {x: f"--answer {doubt.id}={x}" if options else answer_label(x) for x in doubt.effects}
        effects = [
            Message("shown.effect", "{answer}  →  {effect}", answer=names[answer], effect=effect)
            for answer, effect in doubt.effects.items()
        ]
        blocks += [Heading(heading), Paragraph(doubt.question), Bullets(effects)]
    if blocks and options:
        blocks.append(Paragraph("Run the same command again with one of these for each question, and with --by NAME."))
    return blocks


def _asked(doubt: Doubt) -> Message:
    return Message("shown.asked", "{where}: {question}", where=doubt.where, question=doubt.question)


def answered(doubts: Sequence[Doubt]) -> list[Block]:
    rows = [
        [
            _asked(doubt),
            Message(
                "shown.answer",
                "{answer}: {effect}",
                answer=answer_label(doubt.answer),
                effect=doubt.effects[doubt.answer],
            ),
            doubt.by or "",
        ]
        for doubt in doubts
        if doubt.answer is not None
    ]
    return [Heading("Questions and answers"), Table(["Question", "Answer", "By"], rows, "lll")] if rows else []


def answered_briefly(doubts: Sequence[Doubt]) -> list[Block]:
    """For a terminal, whose tables do not fold in a pipe."""
    items = [
        Message(
            "shown.answered",
            "{asked} Answered {answer} by {by}: {effect}",
            asked=_asked(doubt),
            answer=doubt.answer,
            by=doubt.by or "",
            effect=doubt.effects[doubt.answer],
        )
        for doubt in doubts
        if doubt.answer is not None
    ]
    return [Heading("Questions and answers"), Bullets(items)] if items else []
