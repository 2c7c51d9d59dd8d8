"""`Records`: what the commands on recorded lots do, as methods."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, Self

from springqc.base.config import validate
from springqc.base.errors import InputError, RefusedError, count
from springqc.base.files import PathLike, read_file, write_whole
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.certificates import issuing
from springqc.documents.certificate import Details, Statement
from springqc.documents.label import bin_label, label_in
from springqc.doubts import Doubt
from springqc.inspection.given_results import given_results
from springqc.inspection.lab_results import Laboratory
from springqc.inspection.lots import Sources, answers_of, opened
from springqc.inspection.request import Lot, Request
from springqc.inspection.result import Inspection
from springqc.languages import Languages
from springqc.languages.gaps import untranslated
from springqc.library import amending, disposing, forms, inspections, lab_results, shipping
from springqc.library import instruments as register
from springqc.library.papers import Papers
from springqc.library.part_list import PartList
from springqc.library.past.importing import Import, import_lots
from springqc.library.worksheets import opening
from springqc.measurements.forms.model import Form
from springqc.measurements.options import ReadOptions
from springqc.measurements.provenance import all_declared
from springqc.part import Part
from springqc.records.database import Database
from springqc.records.feed.changes import Changes
from springqc.records.feed.status import LotStatus
from springqc.records.forms import StoredForm
from springqc.records.imported import Imported
from springqc.records.instruments import Registered
from springqc.records.lab_results import ListedResult, ResultEntered
from springqc.records.lots import finding, heats, holding, steps
from springqc.records.lots.model import LotRecord
from springqc.records.lots.steps import LotName
from springqc.records.submitting import correcting
from springqc.records.submitting.steps import NeedsAnswers
from springqc.records.submitting.submit import submit


class QuestionsError(RefusedError):
    """A step waits for answers, and nothing was changed. Take it again with `answers`, by the ids in `doubts`."""

    def __init__(self, doubts: list[Doubt]) -> None:
        first = Message(
            "questions.first", "{questions} must be answered first", questions=count(len(doubts), "question")
        )
        super().__init__([first, *(doubt.question for doubt in doubts)])
        self.doubts = doubts


class Records(PartList, Papers):
    """The lot records at `db`, a file or a URL; by default those that the commands use.

    A database that is missing is an error, unless `create` is true. A lot is named by its part's number and its own,
    and by `supplier` where two suppliers have that number. A step that the lot's state does not allow raises
    RefusedError, and changes nothing.
    """

    def __init__(self, db: PathLike | None = None, *, create: bool = False) -> None:
        self._database = Database(None if db is None else str(db), create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def check(
        self, part: Part, sources: Sources, lot: Lot, *, by: str | None = None,
        reexamined_by: str | None = None, options: ReadOptions | None = None, answers: Mapping[str, str] | None = None,
        instruments: Sequence[str] = (), results: Mapping[str, str | float] | None = None,
        result_report: str | None = None,
    ) -> Inspection:  # fmt: skip
        """Judge a lot under the severity that is due, and record it.

        `instruments` are the ids of those used. `results` are those of tests that belong to no spring.
        """
        used = all_declared([instruments] if isinstance(instruments, str) else instruments, None)
        request = Request(part, lot, opened(sources), options or ReadOptions(), answers_of(answers, by), used)
        request = replace(request, laboratory=Laboratory(given_results(results, result_report)))
        return submit(self._database, inspections.inspection(self._database, request, reexamined_by), by).inspection

    def import_lots(
        self, register: PathLike, *, by: str | None = None, dry_run: bool = False, first: bool = False,
        options: ReadOptions | None = None, answers: Mapping[str, str] | None = None,
    ) -> Imported:  # fmt: skip
        """Add the past lots of a register, as closed. With `dry_run`, only say what would be added.

        A question that stops the import raises QuestionsError. A dry run has it in `doubts` instead.
        """
        asked = Import(read_file(register), options or ReadOptions(), answers_of(answers, by), first, dry_run)
        done = import_lots(self._database, asked, by or current_user())
        if done.doubts and not dry_run:
            raise QuestionsError(done.doubts)
        return done

    def open_lot(self, part: str, lot: Lot, *, by: str) -> LotStatus:
        """Open a lot of a part on record for the inspectors. Opening it again changes nothing."""
        return opening.open_lot(self._database, part, lot, by)

    def state(self, part: str, lot: str, *, supplier: str | None = None) -> LotStatus:
        """Say how a lot stands and whether it may be shipped, also while it is only opened."""
        return shipping.status_of(self._database, part, lot, supplier)

    def changes(self, after: str | None = None, *, limit: int = shipping.LARGEST_PAGE) -> Changes:
        """Give the changes of the lots' states that came after a cursor, with the next cursor."""
        return shipping.changes_after(self._database, after, limit)

    def lot(self, part: str, lot: str, *, supplier: str | None = None) -> LotRecord:
        return steps.lot(self._database, LotName(part, lot, supplier))

    def find(self, text: str) -> finding.Found:
        with self._database.reading() as connection:
            return finding.find(connection, text)

    def hold(self, part: str, lot: str, *, reason: str, by: str, supplier: str | None = None) -> LotRecord:
        return holding.hold(self._database, LotName(part, lot, supplier), by, reason)

    def release(
        self, part: str, lot: str, *, reason: str, by: str, removed: bool = False, supplier: str | None = None,
        hold: int | None = None,
    ) -> LotRecord:  # fmt: skip
        """End the lot's hold, or of several the one with the number `hold`.

        `removed` states that the springs whose readings put the lot on hold have been taken out of it.
        """
        return holding.release(self._database, LotName(part, lot, supplier), by, reason, removed, hold)

    def heat(self, heat: str) -> heats.Heat:
        """List every lot and delivery of a heat, and say whether it is on hold."""
        return heats.trace(self._database, heat)

    def hold_heat(self, heat: str, *, reason: str, by: str) -> heats.Heat:
        """Put every lot of a heat on hold, and those still to come too."""
        return heats.hold(self._database, heat, by, reason)

    def release_heat(self, heat: str, *, reason: str, by: str) -> heats.Heat:
        """End a heat's hold on all of its lots. Their other holds stay."""
        return heats.release(self._database, heat, by, reason)

    def add_result(
        self, part: str, name: str, value: float | str, *, report: str, on: date, by: str, lot: str | None = None,
        heat: str | None = None, supplier: str | None = None, revision: str | None = None, confirm: bool = False,
    ) -> ResultEntered:  # fmt: skip
        """Enter the result of a test of a `lot`, of a `heat`, or with neither of the type, and judge its lots again.

        A number is in N or mm. `confirm` states that a value which looks like a slip was measured so.
        """
        entry = lab_results.NewResult(
            part, name, value, report, on, lot=lot, supplier=supplier, heat=heat, revision=revision, confirmed=confirm
        )
        return lab_results.enter(self._database, entry, by)

    def results(self, part: str, *, lot: str | None = None, heat: str | None = None) -> list[ListedResult]:
        """List a part's results, or those that name this lot or this heat. The newest is first."""
        return lab_results.listed(self._database, part, lot, heat)

    def void_result(self, number: int, *, reason: str, by: str) -> ResultEntered:
        """Mark a result as a mistake, and judge the lots that rest on it again."""
        return lab_results.void(self._database, number, by, reason)

    def dispose(
        self, part: str, lot: str, how: disposing.How,
        sources: Sources = (), *, by: str, reason: str | None = None, reference: str | None = None,
        supplier: str | None = None, options: ReadOptions | None = None, answers: Mapping[str, str] | None = None,
        quantity: int | None = None, delivery_note: str | None = None, certificate: str | None = None,
        springs: Sequence[str] | None = None,
    ) -> LotRecord:  # fmt: skip
        """Record what becomes of a lot, or of some of its springs.

        Sorting takes the readings of every spring in the works, and a concession or a return its `reference`.
        Scrapping may take a `quantity`, or the ids of `springs`.
        A delivery is taken back by its `delivery_note` or its `certificate`.
        """
        disposal = disposing.Disposal(
            how, by, reason, reference, opened(sources), options or ReadOptions(), answers_of(answers, by),
            quantity=quantity, delivery_note=delivery_note, certificate=certificate, springs=springs,
        )  # fmt: skip
        done = disposing.dispose(self._database, LotName(part, lot, supplier), disposal)
        if isinstance(done, NeedsAnswers):
            raise QuestionsError(done.inspection.open_doubts)
        return done

    def correct(
        self, part: str, lot: str, spring: str | int, name: str, value: float | str, *, reason: str, by: str,
        supplier: str | None = None, answers: Mapping[str, str] | None = None,
    ) -> Inspection:  # fmt: skip
        """A number is in N or mm, as everywhere in Python. Text is read as it is typed: in the drawing's unit."""
        slip = correcting.Slip(str(spring), name, value, reason)
        step = correcting.correction(self._database, LotName(part, lot, supplier), slip, by, answers_of(answers, by))
        outcome = submit(self._database, step, by)
        if isinstance(outcome, NeedsAnswers):
            raise QuestionsError(outcome.inspection.open_doubts)
        return outcome.inspection

    def amend(
        self, part: str, lot: str, *, reason: str, by: str, heat: str | None = None, order: str | None = None,
        customer: str | None = None, reference: str | None = None, supplier: str | None = None,
        answers: Mapping[str, str] | None = None,
    ) -> LotRecord:  # fmt: skip
        """Put right the lot's heat, order or customer, or its concession's `reference`."""
        asked = amending.Amendment(by, reason, heat, order, customer, reference, answers_of(answers, by))
        done = amending.amend(self._database, LotName(part, lot, supplier), asked)
        if isinstance(done, NeedsAnswers):
            raise QuestionsError(done.inspection.open_doubts)
        return done

    def certify(
        self, part: str, lot: str, pdf: PathLike, *, approver: str, quantity: int | None = None,
        supplier: str | None = None, correct: str | None = None, password: str | None = None,
        group: str | None = None, springs: Sequence[str] | None = None, **details: Any,
    ) -> Statement:  # fmt: skip
        """Certify the whole lot, or a delivery: a `quantity`, a `group`, or the ids of `springs`.

        `details` are `delivery_note`, `customer`, `order`, `heat`, `position`, `remark`, `annex`, `type`, `language`,
        `witness` and `witness_for`.
        """
        if isinstance(quantity, bool) or not isinstance(quantity, int | None):
            raise InputError(Message("certify.quantity-type", "quantity: give a whole number of springs"))
        if not isinstance(group, str | None):
            raise InputError(Message("certify.group-type", "group: give the name of one group"))
        given = validate(Details, {"approver": approver, **details}, "certify")
        which = LotName(part, lot, supplier)
        issued = issuing.certify(
            self._database,
            which,
            given,
            quantity=quantity,
            group=group,
            springs=springs,
            correction=correct,
            password=password,
        )
        write_whole(pdf, issued.pdf)
        if issued.is_another_delivery(given, quantity):
            warnings.warn(issued.issued_already, stacklevel=2)
        if issued.warning:
            warnings.warn(issued.warning, stacklevel=2)
        return issued.statement

    def label(
        self, part: str, lot: str, pdf: PathLike, *, supplier: str | None = None, language: str | None = None
    ) -> None:
        """Write the label for a lot's bin, in a language such as "de" or a pair such as "de+en"."""
        languages = Languages.named(language)
        label = bin_label(self.lot(part, lot, supplier=supplier))
        write_whole(pdf, label_in(languages, label))
        for warning in untranslated(languages, label):
            warnings.warn(warning, stacklevel=2)

    def instruments(self) -> list[Registered]:
        """List the register of instruments, each with its calibrations."""
        return register.listed(self._database)

    def calibrate(
        self, instrument: str, on: date, *, by: str, due: date | None = None, certificate: str | None = None,
        failed: bool = False, error: str | None = None,
    ) -> Registered:  # fmt: skip
        """Record the calibration of an instrument of the register. `error` is a text such as "0.8%"."""
        return register.calibrate(
            self._database, instrument, on, by, due=due, certificate=certificate, failed=failed, error=error
        )

    def add_form(self, form: Form, *, by: str | None = None) -> StoredForm:
        """Store a confirmed form for the whole works, in the name of who confirmed it unless `by` names another.

        It is the next revision of a form of its name to which it only adds. Otherwise it gets a name that is free.
        """
        return forms.store(self._database, form, by or form.confirmed_by)

    def forms(self) -> list[StoredForm]:
        """List the forms in use, oldest first."""
        return forms.listed(self._database)

    def retire_form(self, name: str, *, by: str) -> StoredForm:
        """Take a form out of use. The lots that were read by it stay as they are."""
        return forms.retire(self._database, forms.by_name(self._database, name).number, by)
