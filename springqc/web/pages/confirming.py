"""Confirming a sheet's form on its picture. The corrections are in the page's address, so that Back undoes one."""

import json
from typing import Annotated, Literal, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Request, Response
from fastapi import Form as Sent
from pydantic import TypeAdapter, ValidationError

from springqc.base.config import validate
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.library.worksheets import answering, teaching
from springqc.library.worksheets.previewing import preview
from springqc.library.worksheets.teaching import Proposal
from springqc.measurements.forms.model import Form, plain
from springqc.records.database import Database
from springqc.web.api import Text
from springqc.web.common import Actor, Inspector, Records, go, page
from springqc.web.form_picture import pictures_of
from springqc.web.form_words import READINGS_OF, choices

router = APIRouter(prefix="/work")

Needed = Annotated[str, Sent()]
Section = Literal["columns", "rows", "fields"]


class Correction(NamedTuple):
    section: Section
    label: str
    #: One of the page's choices.
    choice: str

    @property
    def entry(self) -> dict[str, str]:
        """The entry of a form that it stands for."""
        if self.section != "columns":
            return {"label": self.label, "holds": self.choice}
        if self.choice.startswith(READINGS_OF):
            return {"header": self.label, "holds": "reading", "characteristic": self.choice.removeprefix(READINGS_OF)}
        return {"header": self.label, "holds": self.choice}

    def replaces(self, earlier: "Correction") -> bool:
        """A label means one thing, and a characteristic or the id has one column."""
        has_one_column = self.choice == "id" or self.choice.startswith(READINGS_OF)
        return plain(self.label) == plain(earlier.label) or (has_one_column and self.choice == earlier.choice)


_CORRECTIONS = TypeAdapter(list[Correction])


class Draft(NamedTuple):
    """A worksheet's file, with what the person has corrected in its form so far."""

    worksheet: int
    file: str
    corrections: list[Correction]

    @property
    def start(self) -> Form:
        entries: dict[str, list[dict[str, str]]] = {}
        for correction in self.corrections:
            entries.setdefault(correction.section, []).append(correction.entry)
        return validate(Form, entries, "the corrections")

    def address(self, step: str = "", **more: str) -> str:
        query = {"file": self.file, **more}
        if self.corrections:
            query["corrections"] = json.dumps(self.corrections, ensure_ascii=False, separators=(",", ":"))
        return f"/work/{self.worksheet}/form{step}?{urlencode(query)}"

    def without(self, correction: Correction) -> "Draft":
        return self._replace(corrections=[other for other in self.corrections if other != correction])


async def _draft(_: Inspector, id: int, file: str, corrections: str = "[]") -> Draft:
    try:
        return Draft(id, file, _CORRECTIONS.validate_json(corrections))
    except ValidationError as error:
        raise InputError(
            Message("form.address", "this address is damaged; open the sheet's form again from the lot's files")
        ) from error


Drafted = Annotated[Draft, Depends(_draft)]


def _proposal(database: Database, draft: Draft) -> Proposal:
    return teaching.propose(preview(database, draft.worksheet), draft.file, draft.start)


@router.get("/{id}/form")
def show(request: Request, database: Records, draft: Drafted, at: str = "") -> Response:
    """`at` is the cell that was corrected last, to which the keyboard returns."""
    proposal = _proposal(database, draft)
    worksheet = proposal.found.worksheet
    if not worksheet.waits:
        return go(f"/work/{worksheet.id}/files")
    return page(
        request,
        "confirming",
        worksheet=worksheet,
        proposal=proposal,
        lesson=proposal.lesson,
        draft=draft,
        pictures=pictures_of(proposal, draft.start),
        choices=choices(worksheet.targets),
        at=at,
    )


@router.post("/{id}/form/correct")
def correct(
    draft: Drafted,
    section: Annotated[Section, Sent()],
    choice: Needed,
    label: Annotated[str, Sent()] = "",
    at: Annotated[str, Sent()] = "",
) -> Response:
    # A browser sends each line break of a header as two characters.
    new = Correction(section, label.replace("\r\n", "\n"), choice)
    kept = [earlier for earlier in draft.corrections if not new.replaces(earlier)]
    return go(draft._replace(corrections=[*kept, new]).address(at=at))


@router.post("/{id}/form/answer")
def answer(by: Actor, database: Records, draft: Drafted, doubt: Needed, answer: Text = None) -> Response:
    if answer is None:
        answering.answer(database, draft.worksheet, doubt, None, by)
    else:
        teaching.answer_obstacle(database, _proposal(database, draft), doubt, answer, by)
    return go(draft.address())


@router.post("/{id}/form/confirm")
def confirm(by: Actor, database: Records, draft: Drafted, digest: Needed, seen: Needed, name: Needed) -> Response:
    teaching.confirm(database, _proposal(database, draft), digest, seen, name, by)
    return go(f"/work/{draft.worksheet}/files")
