"""The register of instruments, as every front reaches it."""

import re
from datetime import date

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.records import instruments
from springqc.records.database import Database
from springqc.records.instruments import Calibration, Register, Registered

_PERCENTAGE = re.compile(r"[-+±]?([0-9]{1,2}(\.[0-9]{1,6})?|\.[0-9]{1,6})%")


def percentage(text: str) -> float:
    """Read an instrument's error. Its sign must be there, since 0.016 could be meant as 1.6 %.

    >>> percentage("0,8 %"), percentage("−1.6%")
    (0.8, -1.6)
    """
    plain = "".join(text.split()).replace(",", ".").replace("−", "-")
    if not _PERCENTAGE.fullmatch(plain):
        raise InputError(
            Message(
                "calibration.bad-error",
                'the error "{text}" is not a percentage below 100; give it with its per cent sign, such as 0.8%',
                text=text,
            )
        )
    return float(plain.removeprefix("±").removesuffix("%"))


def listed(database: Database) -> list[Registered]:
    with database.reading() as connection:
        return list(Register.of(connection).entries.values())


def calibrate(
    database: Database, name: str, day: date, by: str, *,
    due: date | None = None, certificate: str | None = None, failed: bool = False, error: str | None = None,
) -> Registered:  # fmt: skip
    """Record a calibration. `error` is the largest error that it found, as a percentage of the reading."""
    found = None if error is None else percentage(str(error))
    made = Calibration(day=day, passed=not failed, due=due, certificate=certificate, error_percent=found, by=by)
    return instruments.calibrate(database, name, made)
