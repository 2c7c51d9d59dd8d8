"""What any front answers."""

from dataclasses import dataclass, field
from typing import Any

from tests.whole.fronts.html import Html


@dataclass
class Reply:
    #: False for a refusal.
    done: bool
    #: All that it says, for the diary.
    text: str
    data: Any = None
    page: Html | None = None
    #: Where a page leads on to.
    leads_to: str = ""
    #: By its id, the answers that each open question offers.
    questions: dict[str, list[str]] = field(default_factory=dict)


def questions_in(data: Any) -> dict[str, list[str]]:
    doubts = data.get("doubts", []) if isinstance(data, dict) else []
    return {doubt["id"]: list(doubt["effects"]) for doubt in doubts if doubt["answer"] is None}
