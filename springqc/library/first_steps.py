"""What a new installation still needs before its first lot."""

from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import InputError
from springqc.base.files import make_folder, write_whole
from springqc.documents.company import beside, company_if_set
from springqc.records.accounts import Role
from springqc.records.names import key
from springqc.records.schema import lots, parts

StepName = Literal["company", "key", "parts", "lot"]
Standing = Literal["done", "skipped", "open"]

#: Who may take each step, and so who may skip it.
NEEDS: dict[StepName, Role] = {"company": "admin", "key": "admin", "parts": "approver", "lot": "inspector"}
#: Earlier releases put this part and a lot of it among the real records. They are no sign of real work.
_OLD_EXAMPLE = key("EXAMPLE-2530")
_ANY_PART = sa.select(parts.c.id).where(parts.c.part_key != _OLD_EXAMPLE).limit(1)
#: Past lots, which are closed, may well be brought in before anything else is set up.
_ANY_LOT = sa.select(lots.c.id).where(lots.c.part_key != _OLD_EXAMPLE, lots.c.state != "closed").limit(1)


class FirstSteps(NamedTuple):
    """How each step stands, in their order."""

    standings: dict[StepName, Standing]

    @property
    def next(self) -> StepName | None:
        """The first step that is neither done nor skipped."""
        return next((name for name, standing in self.standings.items() if standing == "open"), None)

    @property
    def are_over(self) -> bool:
        """Whether the works needs no more guidance: it has recorded a lot, or has no step left."""
        return self.standings["lot"] == "done" or self.next is None


def first_steps(connection: Connection) -> FirstSteps:
    """Work out from the settings and the records what is done, however it was done."""
    company = None
    # Details that cannot be read are still to be entered.
    with suppress(InputError):
        company = company_if_set()
    done: dict[StepName, bool] = {
        "company": company is not None,
        "key": bool(company and company.key),
        "parts": connection.scalar(_ANY_PART) is not None,
        "lot": connection.scalar(_ANY_LOT) is not None,
    }
    skipped = {name for name in get_args(StepName) if _note_of(name).is_file()}
    if "company" in skipped and not done["company"]:
        # A key is made out to the company.
        skipped.add("key")
    standings: dict[StepName, Standing] = {name: "skipped" if name in skipped else "open" for name in done}
    return FirstSteps(standings | {name: "done" for name in done if done[name]})


def skip(step: StepName) -> None:
    """Stop asking for a step. It can still be taken at any time."""
    note = _note_of(step)
    make_folder(note.parent)
    write_whole(note, b"")


def _note_of(step: StepName) -> Path:
    """Give the file that says that a step was skipped. In the records, it would bar restoring a backup into them."""
    return beside("skipped-steps") / step
