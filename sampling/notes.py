"""A note on a plan, which a caller can also put into other words."""

from typing import Any, Self


class Note(str):
    """An English sentence that keeps its code, its template and the facts in that template's braces."""

    code: str
    template: str
    facts: dict[str, str]

    def __new__(cls, code: str, template: str, /, **facts: str) -> Self:
        note = super().__new__(cls, template.format_map(facts))
        note.code = code
        note.template = template
        note.facts = facts
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, str]]:
        return (self.code, self.template), self.facts
