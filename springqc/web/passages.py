"""A long question, laid out for reading: a paragraph for each sentence, and a line for each thing that it lists."""

from collections.abc import Sequence
from typing import NamedTuple

from springqc.base.messages import Argument, Message, worded


class Passage(NamedTuple):
    text: str
    #: What the text goes on to list.
    listed: Sequence[str] = ()


def passages(question: Message) -> list[Passage]:
    """Give a question's sentences in the page's words."""
    if question.code != "sentences":
        return _of_a_sentence(question)
    return [passage for sentence in question.arguments.values() for passage in _of_a_sentence(sentence)]


def _of_a_sentence(sentence: Argument) -> list[Passage]:
    if not isinstance(sentence, Message) or sentence.place:
        return [Passage(worded(sentence, "page"))]
    words = {name: worded(argument, "page") for name, argument in sentence.arguments.items()}
    for name, argument in sentence.arguments.items():
        before, ends_with_it, after = sentence.template.partition(f": {{{name}}}.")
        if ends_with_it and len(items := _items(argument)) > 1:
            listing = Passage(f"{before.format_map(words)}:", [worded(item, "page") for item in items])
            return [listing, Passage(after.format_map(words).strip())] if after else [listing]
    return [Passage(sentence.worded("page"))]


def _items(argument: Argument) -> Sequence[Argument]:
    if isinstance(argument, tuple):
        return argument
    if isinstance(argument, Message) and argument.code == "list":
        return _items(argument.arguments["items"])
    if isinstance(argument, Message) and argument.code == "joined.clauses":
        return [*_items(argument.arguments["first"]), argument.arguments["second"]]
    return [argument]
