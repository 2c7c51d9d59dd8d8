"""The lot that readings are for, and whether it may have them."""

from sqlalchemy import Connection

from springqc.base.messages import Message
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.lots.refusals import obstacle
from springqc.records.lots.states import ALLOWED

_JUDGED = Message(
    "lot.judged",
    "it has its verdict. It may be resubmitted only after every spring was re-examined and the bad ones dealt with",
)


def life_on_record(connection: Connection, part: str, lot: str | None, supplier: str | None) -> Life | None:
    row = register.own(connection, part, lot, supplier) if lot else None
    return Life.of(connection, row) if row else None


def check_may_be_judged(life: Life, reexamined_by: str | None) -> None:
    if life.state == "open":
        return
    if "reexamine" not in life.next:
        raise life.refusal("inspect", obstacle(life, "reexamine") if "reexamine" in ALLOWED[life.state] else None)
    if not reexamined_by:
        raise life.refusal("inspect", _JUDGED)
