"""One pass through a request with one set of answers: the drawing is settled, the files are read, the lot is judged."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from springqc.base.messages import Message
from springqc.doubts import Answers, Inquiry, Question
from springqc.inspection import (
    beyond,
    ceilings,
    contradictions,
    copies,
    days,
    differences,
    drawing,
    instruments,
    lab_case,
    plans,
    tester_error,
)
from springqc.inspection.judge import judge
from springqc.inspection.lab_results import LabResult
from springqc.inspection.lab_tests import with_tests
from springqc.inspection.request import Extras, Request, Unread
from springqc.inspection.result import Inspection
from springqc.inspection.scheme import Severities, scheme_for
from springqc.inspection.withholding import withheld
from springqc.measurements.entered import readings_of
from springqc.measurements.lot import LotReader
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny.counts import other_counts
from springqc.measurements.scrutiny.identity import other_part_or_lot
from springqc.part import Part
from springqc.tolerances import Limits, check_lot_size, limits
from springqc.tolerances.doubts import settle


@dataclass
class Case:
    request: Request
    inquiry: Inquiry
    #: As the answers have it, which may be other than its file.
    part: Part
    limits: Limits
    readings: Readings
    #: The characteristics by which the lot is sorted.
    sorted: Sequence[str] = ()
    #: The day of inspection, where the inspector or a sheet gives it.
    day: date | None = None
    #: The day that would count without the inspector's word.
    day_otherwise: date | None = None
    #: The results of tests that come with it. All copies of a case share this list, as they share the inquiry.
    results: list[LabResult] = field(default_factory=list)

    @classmethod
    def of(cls, request: Request, answers: Answers) -> "Case":
        inquiry, found = Inquiry(request.part.subject, answers), limits(request.part)
        check_lot_size(request.part, request.lot.size)
        settled = settle(request.part, found.characteristics | found.tests, inquiry)
        lab_case.check_limits_are_right(found, settled.wrong)
        found = found if settled.part is request.part else limits(settled.part)
        readings = _read(request, settled.part, found, inquiry)
        dated = days.dated(request, readings, inquiry)
        used = list(dict.fromkeys(dated.used.instruments))
        readings = replace(readings, instruments=used, notes=[*readings.notes, *dated.notes])
        if settled.open:
            readings = readings.doubting(Cover(None, settled.open))
        readings = readings.blanked([Cover(None, settled.wrong)] if settled.wrong else [])
        readings = other_part_or_lot(readings, found, request.lot.number, inquiry)
        readings = contradictions.ask_about(request, settled.part, found, readings, inquiry)
        readings = differences.scrutinised(readings, found, inquiry)
        readings = drawing.lost_limits(settled.part, found, readings, inquiry)
        readings = other_counts(readings, request.lot.size, inquiry)
        if not dated.fitness_is_open:
            readings = instruments.uncalibrated(readings, dated.used.in_passing, found, inquiry)
            readings = tester_error.ask(readings, dated.used.in_passing, settled.part, found, inquiry)
        readings = instruments.beyond_range(readings, found, inquiry)
        readings = copies.copied_rows(readings, found, inquiry)
        readings = instruments.too_coarse_to_tell(readings, found, inquiry)
        for unread in request.extras.unread:
            _ask_about_unread(unread, inquiry)
        case = cls(request, inquiry, settled.part, found, readings, day=dated.day, day_otherwise=dated.otherwise)
        return lab_case.with_its_results(case).with_extras(request.extras)

    def with_extras(self, extras: Extras) -> "Case":
        """Give the case with the files and notes that go on record beside its readings."""
        readings = self.readings
        readings = replace(readings, files=[*readings.files, *extras.files], notes=[*readings.notes, *extras.notes])
        return replace(self, readings=readings)

    def judged(self, severity: Severities) -> Inspection:
        """With an open doubt the lot is never accepted."""
        lot, readings, inquiry = self.request.lot, self.readings, self.inquiry
        if len(readings) > lot.size:
            # Rows that may be no springs must be asked about before they are found to be too many.
            for cover in (cover for cover in readings.doubted if cover.names is None):
                readings = readings.without(cover)
        # The two readings of a difference may have met only since the files were read, as when a lot is completed.
        readings = differences.scrutinised(readings, self.limits, inquiry)
        found, readings = plans.coarse_decimals(self.part, self.limits, readings, inquiry)
        scheme = scheme_for(self.part, found, lot.size, severity)
        scheme = scheme.sorting(self.sorted, found) if self.sorted else scheme
        scheme, readings = plans.assumptions(scheme, found, readings, inquiry)

        def verdict(on: Readings) -> Inspection:
            return judge(found, scheme, on, first=lot.first, lot=lot.number, supplier=lot.supplier)

        likely = verdict(readings)
        if wider := beyond.with_all_that_was_measured(likely, found, readings, inquiry):
            scheme = wider
            likely = verdict(readings)
        if waived := ceilings.waived_in_sorting(likely, inquiry):
            scheme = waived
            likely = verdict(readings)
        self.day = lab_case.settled_day(self)
        doubts = {doubt.id: doubt for doubt in (*readings.doubts, *inquiry.listed())}
        result = withheld(likely, list(doubts.values()), lambda: verdict(readings.blanked(readings.doubted)))
        taken_on = (entering.on for entering in self.request.extras.entered or () if entering.file is None)
        day = self.day or max(taken_on, default=None)
        about = {"heat": lot.heat, "order": lot.order, "customer": lot.customer, "inspected_on": day}
        return with_tests(result.model_copy(update=about), lab_case.tests_of(self))

    def provisional(self, severity: Severities) -> Inspection:
        """By the likelier answers, as if nothing were in doubt. It is for comparing, and is no verdict."""
        lot = self.request.lot
        readings = (
            self.readings
            if len(self.readings) <= lot.size
            else self.readings.without(Cover(self.readings.ids[lot.size :]))
        )
        scheme = scheme_for(self.part, self.limits, lot.size, severity)
        return with_tests(judge(self.limits, scheme, readings, first=lot.first), lab_case.tests_of(self))

    def check_answers(self, judging: Callable[["Case"], object]) -> None:
        """`judging` is what was done with this case, so that it can be done again with fewer answers."""

        def again(fewer: Answers) -> Inquiry:
            judging(case := Case.of(self.request, fewer))
            return case.inquiry

        self.inquiry.check_used(again)


def _read(request: Request, part: Part, found: Limits, inquiry: Inquiry) -> Readings:
    if not isinstance(given := request.sources, Readings):
        reader = LotReader(part, found, request.options, inquiry, request.stored_forms)
        if request.entered is None:
            return reader.read(given)
        return reader.read(given, readings_of(request.entered, reader.context.targets, inquiry))
    answers = inquiry.answers
    if (
        not given.origin
        or not any(x.open for x in given.doubts)
        or not (answers.given or answers.earlier or answers.kept)
    ):
        inquiry.doubts |= {doubt.id: doubt for doubt in given.doubts if doubt.id not in inquiry.doubts}
        return given
    # An answer changes the reading, so the files are read again.
    inquiry.answers = replace(answers, earlier=[*given.doubts, *answers.earlier])
    as_before = part.model_copy(update={"columns": given.origin.columns})
    again = LotReader(as_before, found, given.origin.options, inquiry).read(given.origin.sources)
    instruments = list(dict.fromkeys([*again.instruments, *given.instruments]))
    return replace(again, files=given.files, traces=again.traces or given.traces, instruments=instruments)


def _ask_about_unread(unread: Unread, inquiry: Inquiry) -> None:
    """Ask whether a file may stay unread. It may be the test of a spring that broke."""
    effect = Message(
        "unread.leave-out", "It has been looked at, and shows no failing spring of this lot. It stays on record unread."
    )
    text = Message(
        "unread.question", "This file was not read ({why}): may the lot be judged without it?", why=unread.why
    )
    inquiry.ask(unread.file.name, unread.file.digest, Question("file", "", text, {"leave-out": effect}, place="unread"))
