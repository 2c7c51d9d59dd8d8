"""Judging one lot of a register, by the same readers and the same judge as any other lot."""

import zlib
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from springqc.base.errors import InputError, some
from springqc.base.heats import joined
from springqc.base.messages import Message, Place, sentences
from springqc.doubts import Answers
from springqc.inspection.case import Case
from springqc.inspection.history import History
from springqc.inspection.lab_results import Laboratory
from springqc.inspection.lots import case_of
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.library import inspections, lab_results
from springqc.library.past.questions import Questions, on_a_verdict
from springqc.measurements.formats.grid import Grid
from springqc.measurements.layouts import long
from springqc.measurements.layouts.headers import ID
from springqc.measurements.options import ReadOptions
from springqc.measurements.readings import NOT_OK, OK
from springqc.measurements.register.columns import is_told
from springqc.measurements.register.reading import PastLot
from springqc.measurements.targets import targets_of
from springqc.measurements.values.attributes import attribute_value, vocabulary
from springqc.measurements.vocabulary.failure import tells_of_failure
from springqc.part import Part
from springqc.records import forms, instruments, parts, stored
from springqc.records.database import Database
from springqc.records.imported import ImportedLot
from springqc.records.names import key, named, optional
from springqc.records.past_lots import JudgedLot
from springqc.records.submitting.storing import digest_of
from springqc.tolerances import Limits, limits

_IS_PAST = Message(
    "past.judged-now",
    "This past lot was judged when it was imported, under normal inspection. It counts for no switching.",
)
#: A lot that the register has failed may have had faults beside its readings.
_FAILED_THEN = Message("past.failed-then", "Its readings pass, but the register does not accept it.")


class _Drawing(NamedTuple):
    """A revision of a part, with all that the records know of it."""

    part: Part
    limits: Limits
    history: History
    remembered: dict[str, str]
    #: What a column may be assigned to.
    names: set[str]


def details_of(past: PastLot, first: bool) -> Lot:
    """Give what the register says of a lot beside its readings."""
    return Lot(
        past.size,
        named(past.one("lot"), "the lot's number"),
        optional(past.one("supplier"), "the supplier"),
        first=first,
        heat=optional(joined(past.each("heat")), "the heat"),
        order=optional(past.one("order"), "the order"),
        customer=optional(past.one("customer"), "the customer"),
        inspected_on=past.day,
    )


@dataclass
class Judge:
    """Judges the lots of one register. Each part is looked up once."""

    database: Database
    options: ReadOptions
    questions: Questions
    notes: list[Message] = field(default_factory=list)
    _drawings: dict[tuple[str, str], _Drawing] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        """What a column may be assigned to, in any of the parts so far."""
        return {name for drawing in self._drawings.values() for name in drawing.names}

    def judged(self, past: PastLot, lot: Lot, fingerprint: str) -> tuple[JudgedLot, ImportedLot]:
        drawing = self._drawing(past)
        sheet = past.sheet()
        options = replace(self.options, columns=self._assigned(drawing, sheet), remembered=drawing.remembered)
        laboratory = Laboratory(on_record=lab_results.lookup(self.database))
        request = Request(drawing.part, lot, [sheet], options, laboratory=laboratory, day_is_written=True)

        def judging(answers: Answers) -> tuple[Case, Inspection]:
            case = case_of(replace(request, answers=answers), drawing.history)
            return case, case.judged("normal")

        case, result = self.questions.answered(judging)
        theirs = _other_verdict(past.one("verdict"), result.verdict)
        if theirs:
            if result.verdict == "accept" and not self._means_accepted(theirs, past):
                result = result.without_its_verdict(_FAILED_THEN)
            warning = Message("past.other-verdict", 'The register\'s own verdict is "{verdict}".', verdict=theirs)
            result = result.model_copy(update={"warnings": [*result.warnings, warning]})
        header = past.table.header
        if unread := [header.texts[column] for column in header.unread]:
            note = Message(
                "past.unread", "Whoever imported it left these columns unread: {headers}.", headers=some(unread)
            )
            result = result.noting(note)
        judged = JudgedLot(
            part=drawing.part,
            limits=drawing.limits,
            lot=lot,
            day=past.day,
            inspectors=[named(name, "the inspector's name") for name in past.each("inspector")],
            fingerprint=fingerprint,
            digest=digest_of(case),
            verdict=result.verdict,
            packed_result=zlib.compress(result.noting(_IS_PAST).model_dump_json().encode(), 1),
            packed_readings=stored.packed(result.readings),
        )
        listed = ImportedLot(
            part=result.part,
            revision=result.revision,
            lot=lot.number or "",
            supplier=lot.supplier,
            lot_size=lot.size,
            inspected_on=past.day,
            verdict=result.verdict,
            reason=sentences(*result.reasons),
            register_says=theirs,
            doubts=result.open_doubts,
        )
        return judged, listed

    def _means_accepted(self, theirs: str, past: PastLot) -> bool:
        """Say whether a register's verdict agrees with readings that pass. A word that is not known is asked once."""
        if attribute_value(theirs, vocabulary()) == NOT_OK or tells_of_failure(theirs):
            return False
        where = Place(past.table.grid.at().file)
        return self.questions.inquiry.ask(where, "", on_a_verdict(theirs)).answer == "accepted"

    def _assigned(self, drawing: _Drawing, sheet: Grid) -> dict[str, str]:
        """Choose the assigned columns that concern a lot. Others may be for the register's other parts."""
        texts = {text for row in sheet.worded.values() for text in row} if self.options.columns else set()
        told = self.options.columns.items()
        return {name: x for name, x in told if name in drawing.names and any(is_told(x, text) for text in texts)}

    def _drawing(self, past: PastLot) -> _Drawing:
        number = past.one("part") or ""
        revision = past.one("revision")
        own = (key(number), key(revision))
        if own not in self._drawings:
            with self.database.reading() as connection:
                parts.latest(connection, number)
                part = self._revision(past, [x.part for x in parts.revisions(connection, number)], revision)
                history = History(
                    kept=parts.kept(connection, number),
                    registered=instruments.Register.of(connection).all_known,
                    forms=forms.shelf(connection),
                )
                remembered = inspections.remembered_columns(connection, part)
            found = limits(part)
            names = {*targets_of(part, found), ID, *long.ROLES}
            self._drawings[own] = _Drawing(part, found, history, remembered, names)
        return self._drawings[own]

    def _revision(self, past: PastLot, on_record: list[Part], revision: str | None) -> Part:
        """Choose the revision that the register names, or else the latest."""
        labels = list(dict.fromkeys(part.revision for part in on_record if part.revision))
        if revision is None:
            if len(labels) > 1:
                note = Message(
                    "past.latest-revision",
                    "{part} has the revisions {revisions}. Lots for which the register names none are judged by the "
                    "latest.",
                    part=on_record[-1].part,
                    revisions=some(labels),
                )
                self.notes.append(note)
            return on_record[-1]
        if found := [part for part in on_record if key(part.revision) == key(revision)]:
            return found[-1]
        fault = Message(
            "past.no-such-revision",
            'the revision "{revision}" of this part is not on record; add it, or correct the register',
            revision=revision,
        )
        raise InputError(fault.at(past.table.place(past.rows[:1], "revision")))


def _other_verdict(theirs: str | None, ours: str) -> str | None:
    """Give the register's verdict, unless it is known to mean the same as ours.

    >>> _other_verdict("OK", "accept"), _other_verdict("OK", "reject"), _other_verdict("on hold", "accept")
    (None, 'OK', 'on hold')
    """
    if not theirs or key(theirs) == ours:
        return None
    meaning = attribute_value(theirs, vocabulary())
    return None if (meaning, ours) in ((OK, "accept"), (NOT_OK, "reject")) else theirs
