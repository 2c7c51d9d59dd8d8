"""Checking a certificate from the file alone, and against the records where they are at hand."""

import csv
import io
import json
import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from pypdf import PdfReader

from springqc.base.errors import InputError, some
from springqc.base.files import CERTIFICATE_MARK, File, is_dossier
from springqc.base.messages import Message, Place, sentences
from springqc.base.results import Result, Sentence, WithMessages
from springqc.certificates.trust import Distrust, origin
from springqc.documents.certificate import FORMAT, STATEMENT_FILE, Statement, digest_of
from springqc.documents.certificate.figures import Figures, figures_of, group_figures_of
from springqc.inspection import groups
from springqc.inspection.judge import judge
from springqc.inspection.lab_tests import are_borne_out, with_tests
from springqc.inspection.result import Inspection
from springqc.measurements.formats.grid import unescaped
from springqc.measurements.readings import NOT_OK, OK, Readings
from springqc.tolerances import Limit, Limits
from springqc.tolerances.limit import Drawing

if TYPE_CHECKING:
    from springqc.records.database import Database

logging.getLogger("pypdf").setLevel(logging.CRITICAL)

Standing = Literal["stands", "on hold", "outdated", "withdrawn", "replaced", "changed"]


class Step(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("detail",)

    name: Literal["contents", "signature", "verdict", "records"]
    status: Literal["pass", "fail", "not-assessed"]
    detail: Sentence


_NO_RESULTS = Message("verify.no-results", "A declaration of type 2.1 has no readings that could be judged again.")
#: Every certificate of this format, or of a later one, has the figures of its table in its statement.
_FIRST_WITH_FIGURES = 3


class Verification(Result):
    valid: bool
    certificate: Statement | None = None
    signed: bool = False
    signer: str | None = None
    trusted: bool = False
    #: Why the signature does not prove who made it.
    distrust: Distrust | None = None
    #: By the issuer's records; None where they are not at hand, or do not know it.
    standing: Standing | None = None
    #: Whether the records have its lot on hold, whatever else they say of it.
    lot_on_hold: bool = False
    checks: list[Step]

    @property
    def proven(self) -> bool:
        """Whether a trusted signature, or the issuer's own records, show who made it."""
        return self.trusted or self.standing == "stands"

    @property
    def on_hold(self) -> bool:
        """Whether its lot's hold is all that speaks against it."""
        return self.standing == "on hold" and sum(check.status == "fail" for check in self.checks) == 1


def verify(file: File, database: "Database | None" = None, trust: Sequence[Path] = ()) -> Verification:
    """Raises InputError for a file that is no certificate of ours."""
    try:
        reader = PdfReader(io.BytesIO(file.data))
        own = json.loads(reader.attachments[STATEMENT_FILE][0], object_hook=_without_messages)
        statement = Statement.model_validate(own)
        data = [] if statement.type == "2.1" else [reader.attachments[x][0] for x in ("result.json", "readings.csv")]
    # A damaged file can fail anywhere in the parser, and in any way.
    except Exception as error:
        if is_dossier(file.data):
            fault = Message(
                "verify.dossier",
                "this is a dossier; save each certificate from its attachments in a PDF viewer, and verify that",
                Place(file.name),
            )
            raise InputError(fault) from error
        if not any(mark.encode() in file.data for mark in (CERTIFICATE_MARK, STATEMENT_FILE)):
            raise InputError(
                Message(
                    "verify.no-certificate",
                    "this is not a springqc certificate; give the PDF as it was issued, not a print or scan",
                    Place(file.name),
                )
            ) from error
        return Verification(
            valid=False,
            checks=[
                Step(
                    name="contents",
                    status="fail",
                    detail=Message(
                        "verify.damaged", "The file is damaged or was changed: its attachments cannot be read."
                    ),
                )
            ],
        )
    if statement.format > FORMAT and (not data or digest_of(*data) == statement.digest):
        raise InputError(
            Message(
                "verify.newer",
                "this certificate was issued by a newer springqc; upgrade to verify it",
                Place(file.name),
            )
        )
    found = origin(file.data, statement, trust)
    signature = Step(name="signature", status=found.status, detail=found.detail)
    on_record, stands = _on_record(file, statement, database)
    held = stands not in (None, "changed") and database is not None and _lot_is_held(statement, database)
    if held and stands != "on hold":
        also = Message("verify.also-on-hold", "Its lot is on hold too.")
        on_record = on_record.model_copy(update={"detail": sentences(on_record.detail, also)})
    unjudged = Step(name="verdict", status="not-assessed", detail=_NO_RESULTS)
    checks = [signature, _judged_again(statement, *data) if data else unjudged, on_record]
    return Verification(
        valid=all(check.status != "fail" for check in checks),
        certificate=statement,
        signed=found.signed,
        signer=found.signer,
        trusted=found.distrust is None,
        distrust=found.distrust,
        standing=stands,
        lot_on_hold=held,
        checks=checks,
    )


def _judged_again(statement: Statement, result_json: bytes, readings_csv: bytes) -> Step:
    if digest_of(result_json, readings_csv) != statement.digest:
        return Step(
            name="verdict",
            status="fail",
            detail=Message(
                "verify.other-digest", "The attached readings or result are not those of the certificate's digest."
            ),
        )
    try:
        stated = Inspection.model_validate(json.loads(result_json, object_hook=_without_messages))
        listed = {
            name: Limit(**{field: getattr(item, field) for field in Limit.model_fields})
            for name, item in stated.characteristics.items()
        }
        limits = Limits(
            **{name: getattr(stated, name) for name in Drawing.model_fields},
            characteristics=listed,
            rate_from=stated.rate_from,
            notes=[],
        )
        readings = _readings(stated, readings_csv)
        again = judge(limits, stated.scheme, readings, first=stated.first)
        again = with_tests(again, stated.tests)
        tests_agree = are_borne_out(stated)
        figures = figures_of(again, statement.left_out(again))
    except (ValueError, KeyError, IndexError, RecursionError, InputError):
        unreadable = Message("verify.unreadable", "The attached readings or result cannot be read.")
        return Step(name="verdict", status="fail", detail=unreadable)
    removed = statement.left_out(again)
    good = again.lot_size - len(removed)
    verdict = "reject" if statement.concession else "accept"
    agrees = (again.verdict, again.nonconforming) == (stated.verdict, stated.nonconforming)
    enough = statement.quantity == good if statement.whole else 0 < statement.quantity <= good
    if not (agrees and enough and tests_agree) or again.verdict != verdict or stated.open_doubts:
        refuted = Message("verify.not-borne-out", "The attached readings do not bear out the certificate.")
        return Step(name="verdict", status="fail", detail=sentences(refuted, *again.reasons))
    if fault := _against_its_springs(statement, stated, again, set(readings.ids.tolist()) - removed):
        return Step(name="verdict", status="fail", detail=fault)
    if fault := _against_its_figures(statement, figures) or _against_its_group_figures(statement, again):
        return Step(name="verdict", status="fail", detail=fault)
    if statement.concession:
        detail = Message(
            "verify.conceded",
            "The readings of {number} springs were judged again by the attached limits and plan: not conforming, as "
            "its concession {reference} says.",
            number=again.springs,
            reference=statement.concession,
        )
    else:
        detail = Message(
            "verify.accepted",
            "The readings of {number} springs were judged again by the attached limits and plan: accepted.",
            number=again.springs,
        )
    return Step(name="verdict", status="pass", detail=detail)


def _against_its_springs(statement: Statement, stated: Inspection, again: Inspection, good: set[str]) -> Message | None:
    """Check that the springs which a certificate lists are good ones, as many as it says, and in their groups."""
    springs = statement.springs
    if not springs and statement.group is None:
        return None
    if not len(springs) == len(set(springs)) == statement.quantity:
        return Message("verify.other-count", "The springs that it lists do not make up its quantity.")
    if bad := [spring for spring in springs if spring not in good]:
        return Message(
            "verify.bad-spring", "The attached readings do not show spring {springs} to be good.", springs=some(bad)
        )
    printed = groups.by_spring(stated)
    found = groups.by_spring(again)
    wrong = [x for x in springs if printed.get(x) != found.get(x) or statement.group not in (None, *found.get(x, ()))]
    if wrong:
        return Message(
            "verify.other-group", "The attached readings put spring {springs} in another group.", springs=some(wrong)
        )
    return None


def _against_its_figures(statement: Statement, figures: list[Figures]) -> Message | None:
    """Check the numbers that a certificate prints. One from before format 3 may have none stored."""
    printed = statement.figures or []
    if printed == figures or (statement.figures is None and statement.format < _FIRST_WITH_FIGURES):
        return None
    return _other_figures(printed, figures)


def _against_its_group_figures(statement: Statement, again: Inspection) -> Message | None:
    if statement.group_figures is None:
        return None
    figures = group_figures_of(again, statement.springs)
    return None if statement.group_figures == figures else _other_figures(statement.group_figures, figures)


def _other_figures(printed: list[Figures], figures: list[Figures]) -> Message:
    other = [row.name for row in (*figures, *printed) if row not in figures or row not in printed]
    return Message(
        "verify.other-figures",
        "The attached readings do not give the figures that it states for {names}.",
        names=some(list(dict.fromkeys(other or [row.name for row in printed]))),
    )


def _without_messages(data: dict[str, Any]) -> dict[str, Any]:
    """Drop a result's messages unread. The file may be anyone's, so only its figures and sentences count.

    A characteristic or a spring of that name is no list, and stays.
    """
    return {name: value for name, value in data.items() if not (name == "messages" and isinstance(value, list))}


def _readings(stated: Inspection, data: bytes) -> Readings:
    """Our own table, by position: the listed characteristics first, then what they depend on."""
    header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
    names = [
        *stated.characteristics,
        *(re.sub(r" \((?:N|mm)\)$", "", text) for text in header[1 + len(stated.characteristics) :]),
    ]
    words = {"OK": OK, "NOK": NOT_OK, "": np.nan}
    values = {
        name: np.array([words[row[i]] if row[i] in words else float(row[i].lstrip("<>")) for row in rows])
        for i, name in enumerate(names, 1)
        if name not in stated.derived
    }
    return Readings(
        np.array([unescaped(row[0]) for row in rows], dtype=object),
        values,
        faults=stated.faults,
        bounded=stated.bounded,
    )


def _on_record(file: File, statement: Statement, database: "Database | None") -> tuple[Step, Standing | None]:
    unknown = Step(
        name="records",
        status="not-assessed",
        detail=Message(
            "verify.no-records",
            "The issuer's records are not at hand, so a later revision, a hold or a voiding would not show.",
        ),
    )
    if database is None:
        return unknown, None
    from springqc.certificates.issuing import issued
    from springqc.records.lots.life import Life
    from springqc.records.schema import certificates

    def failed(problem: Message, standing: Standing) -> tuple[Step, Standing]:
        detail = Message("verify.by-the-records", "By the records, {problem}.", problem=problem)
        return Step(name="records", status="fail", detail=detail), standing

    c = certificates.c
    with database.reading() as connection:
        alike = issued(connection, (c.number == statement.number) | (c.digest == statement.digest))
        # Another maker's certificate may have the same number.
        ours = [x for x in alike if x.statement.digest == statement.digest or x.statement.issuer == statement.issuer]
        if not ours:
            return unknown, None
        if (same := next((item for item in ours if item.pdf == file.data), None)) is None:
            return failed(Message("verify.changed", "it differs from the file that was issued"), "changed")
        if (last := [item for item in ours if item.serial == same.serial][-1]) is not same:
            return failed(
                Message(
                    "verify.replaced",
                    "it was replaced by {title} ({reason})",
                    title=last.statement.title,
                    reason=last.statement.correction or "",
                ),
                "replaced",
            )
        delivery = next(x for x in Life.with_inspection(connection, same.inspection).deliveries if x.id == same.id)
    if delivery.objection:
        return failed(delivery.objection, delivery.standing)
    detail = Message("verify.stands", "It is the file that was issued, byte for byte, and it still stands.")
    return Step(name="records", status="pass", detail=detail), "stands"


def _lot_is_held(statement: Statement, database: "Database") -> bool:
    """Say whether the lot of a certificate that was issued from these records is on hold."""
    from springqc.certificates.issuing import issued
    from springqc.records.lots.life import Life
    from springqc.records.schema import certificates

    c = certificates.c
    with database.reading() as connection:
        own = issued(connection, c.number == statement.number, c.digest == statement.digest)
        return Life.with_inspection(connection, own[0].inspection).state == "held"
