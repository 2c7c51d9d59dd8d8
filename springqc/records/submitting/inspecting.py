"""Readings for a lot, under the rules that keep it from being retried until it passes."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Action, Message
from springqc.doubts import CONTRADICTION
from springqc.inspection import ceilings
from springqc.inspection.case import Case
from springqc.inspection.lab_tests import without_tests
from springqc.inspection.result import Inspection
from springqc.records import doubts, due, earlier_readings, instruments, stored, suppliers
from springqc.records.lots import heats, identity, stock
from springqc.records.lots.life import DESCRIBED, HEAT_IN_SHEETS, Life
from springqc.records.lots.lookup import check_may_be_judged, life_on_record
from springqc.records.lots.states import DELIVERABLE, FINAL, Step
from springqc.records.names import named, optional
from springqc.records.recent import recent_lots
from springqc.records.submitting import completing, resubmission, smaller_lots
from springqc.records.submitting.steps import NeedsAnswers, Unchanged
from springqc.records.submitting.storing import PendingInspection, digest_of

_LOT_NUMBER = Action("setting.lot", "the lot's number (--lot)", "the lot's number")
_EXAMINER = Action("setting.reexamined-by", "the name after --reexamined-by", "the name of who re-examined the lot")
_NO_SWITCHING = Message("switching.resubmitted", "A resubmitted lot does not count for switching.")

Decision = PendingInspection | NeedsAnswers | Unchanged


def decide(connection: Connection, case: Case, by: str, examiner: str | None) -> Decision:
    """Work out what these readings are to their lot. `examiner` is given for a re-examination."""
    _tidy_names(case)
    identity.supplier_spelt_otherwise(connection, case)
    suppliers.left_off_or_misspelt(connection, case)
    identity.lot_spelt_otherwise(connection, case)
    lot = case.request.lot
    life = life_on_record(connection, case.request.part.part, lot.number, lot.supplier)
    offer = _Offer(connection, case, life, digest_of(case), by)
    if any(doubt.open and doubt.kind == identity.SPELLING for doubt in case.inquiry.listed()):
        return NeedsAnswers(case.judged(offer.due()[0]))
    if life and not life.standing:
        stock.check_holds_what_has_left(life, lot.size)
    if life is None or life.state == "open" or completing.answers_a_rejection(life, case):
        return offer.inspection(None)
    return offer.for_a_judged_lot(life, None if examiner is None else named(examiner, _EXAMINER))


def _tidy_names(case: Case) -> None:
    lot = case.request.lot
    lot = replace(
        lot,
        number=named(lot.number, _LOT_NUMBER),
        supplier=optional(lot.supplier, "the supplier"),
        heat=optional(lot.heat, "the heat"),
        order=optional(lot.order, "the order"),
        customer=optional(lot.customer, "the customer"),
    )
    case.request = replace(case.request, lot=lot)


def _step_for(begun: Inspection | None, resubmitted: bool) -> Step:
    """Name the step that these readings add to the lot's history."""
    if begun is None:
        return "reexamine" if resubmitted else "inspect"
    return "answer" if begun.verdict == "reject" else "inspect"


@dataclass
class _Offer:
    """Readings, and the lot for which they are offered."""

    connection: Connection
    case: Case
    life: Life | None
    digest: str
    by: str

    def due(self) -> due.Due:
        return due.severities(self.connection, self.case.request.part, self.case.request.lot, self.life, self.by)

    def for_a_judged_lot(self, life: Life, examiner: str | None) -> Decision:
        """They are the same readings again, failing ones for an accepted lot, or a re-examination."""
        size = self.case.request.lot.size
        if life.state in FINAL or (life.state == "held" and life.beneath not in DELIVERABLE):
            raise life.refusal("inspect")
        same = resubmission.known_submission(life, self.digest)
        asking = any(doubt.open for doubt in self.case.inquiry.listed())
        if same and (life.state == "rejected" or (life.state == "accepted" and not asking)):
            return self.unchanged(life, same)
        reexamined = examiner and life.state == "accepted" and size <= life.left
        # Until the purchaser has agreed, such a lot must not stay accepted. It is held, and its sorting asks for that.
        reexamined = reexamined and not smaller_lots.above_the_ceiling(life, self.case)
        if life.beneath in DELIVERABLE and not reexamined and (found := self.against_acceptance(life, bool(same))):
            return found
        check_may_be_judged(life, examiner)
        identity.check_not_grown(life, size)
        smaller_lots.ask_about_the_ceiling(life, self.case)
        return self.inspection(examiner)

    def unchanged(self, life: Life, submission: int) -> Unchanged:
        standing = resubmission.standing_verdict(life, self.case, submission)
        return Unchanged(standing, identity.newly_described(life, self.case.request.lot))

    def against_acceptance(self, life: Life, same: bool) -> PendingInspection | NeedsAnswers | None:
        """Let failing readings hold the lot, and new ones that are in doubt too."""
        case = self.case
        severities, notes = self.due()
        earlier_readings.of_another_lot(self.connection, case, recent_lots(self.connection, case.part), self.digest)
        result = without_tests(case.judged(severities)).noting(*notes)
        is_news = not same or resubmission.answered_failure(life, case) or resubmission.raises_a_doubt(life, case)
        if is_news and (pending := resubmission.late_failure(life, case, result, severities, self.digest)):
            return pending
        if any(late.open_doubts for late in life.unsettled) and any(x.open for x in case.inquiry.listed()):
            # The readings that hold the lot have come again, to have their questions answered.
            return NeedsAnswers(result.model_copy(update={"doubts": case.inquiry.listed(), "unasked": 0}))
        return NeedsAnswers(result) if result.open_doubts and life.state == "accepted" else None

    def inspection(self, examiner: str | None) -> Decision:
        """Judge a first inspection, a re-examination, or what completes either."""
        connection = self.connection
        life = self.life
        case = self.case
        standing = life.standing if life and not examiner else None
        begun = stored.load(connection, standing.id) if standing else None
        was_rejected = begun is not None and begun.verdict == "reject"
        resubmitted = life is not None and len(life.judged) > (1 if begun else 0)
        files = case.readings.files
        as_read = replace(case)
        details = self._described()

        severities, notes = due.as_begun(begun) if begun and was_rejected else self.due()
        recent = recent_lots(connection, case.request.part)
        warnings = earlier_readings.of_another_lot(connection, case, recent, self.digest)
        if begun and standing:
            warnings = [*(x for x in begun.warnings if x.code not in ceilings.WARNINGS), *warnings]
            examiner = standing.reexamined_by
            case = completing.completing(connection, begun, case)
        if not was_rejected:
            earlier_readings.that_had_failed(connection, case, life, with_rejected=resubmitted)
        case, result = doubts.against_the_earlier_drawing(connection, case, case.judged(severities), recent)
        if any(doubt.kind in (*identity.UNRECORDED, CONTRADICTION, ceilings.CEILING) for doubt in result.open_doubts):
            return NeedsAnswers(result)

        if life and begun and standing:
            completing.check_same_rate(begun, result)
            if standing.digest == self.digest and (result.doubts, result.first) == (begun.doubts, begun.first):
                return self.unchanged(life, standing.submission)
            self._check_may_complete(life, result)
        warnings = [*result.warnings, *warnings, *doubts.new_supplier(connection, result.part, result.supplier)]
        warnings += instruments.not_registered(connection, result.instruments)
        if not result.heat and (in_sheets := heats.in_the_sheets(as_read.readings)):
            details[HEAT_IN_SHEETS] = in_sheets
        warnings += heats.warnings(connection, result.heat or details.get(HEAT_IN_SHEETS), life)
        if resubmitted:
            notes = [*notes, _NO_SWITCHING]
        update = {"warnings": list(dict.fromkeys(warnings)), "corrections": begun.corrections if begun else []}
        return PendingInspection(
            step=_step_for(begun, resubmitted),
            result=result.noting(*notes).model_copy(update=update),
            case=case,
            life=life,
            digest=self.digest,
            files=files,
            completes=standing.id if standing else None,
            reexamined_by=examiner if resubmitted else None,
            details=details,
            as_read=as_read,
        )

    def _described(self) -> dict[str, str]:
        """Give the case the lot's heat, order and customer. Returns those that the record does not have yet."""
        request = self.case.request
        new = identity.newly_described(self.life, request.lot)
        if self.life:
            known = {name: self.life.description[name] or new.get(name) for name in DESCRIBED}
            self.case.request = replace(request, lot=replace(request.lot, **known))  # type: ignore[arg-type]
        return new

    def _check_may_complete(self, life: Life, result: Inspection) -> None:
        if result.verdict == "accept":
            due.check_not_discontinued(self.connection, self.case.request.part, result.supplier)
        if life.state == "rejected" and result.verdict != "reject":
            raise RefusedError(
                Message(
                    "lot.rejection-stands",
                    "lot {lot} is rejected, and no answer undoes that; if it was a mistake, void it",
                    lot=life.row.lot,
                )
            )
