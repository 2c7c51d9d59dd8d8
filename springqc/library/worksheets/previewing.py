"""What a worksheet amounts to: the verdict that recording it would give. No fault in judging locks it."""

import logging
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection

from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.messages import Message
from springqc.inspection.result import Inspection
from springqc.inspection.withdrawals import Failure
from springqc.measurements.readings import Readings
from springqc.records import worksheets
from springqc.records.database import Database, RecordsError
from springqc.records.lab_results import version_of_results
from springqc.records.lots import consequences
from springqc.records.lots.lookup import life_on_record
from springqc.records.submitting.sorting import UnfinishedError
from springqc.records.submitting.steps import Seen, Sort, Submission, inspection_step
from springqc.records.submitting.submit import foresee, read
from springqc.worksheet import failures, held
from springqc.worksheet.contents import Contents
from springqc.worksheet.failures import Failing
from springqc.worksheet.model import Waits, Worksheet

#: Who is named for the entries that the program adds itself.
_THE_PROGRAM = "springqc"
_OUR_FAULT = Message(
    "worksheet.our-fault",
    "These readings could not be judged. That is a fault of springqc, and not of yours; please report it. All that "
    "you entered is saved, and can be changed, added to or discarded.",
)
_UNSETTLED = Message("worksheet.waits-for-cells", "The lot is not judged until every typed cell is a reading.")


@dataclass
class Preview:
    contents: Contents
    #: None while there is nothing to judge.
    step: Submission | None = None
    #: None while there is nothing to judge, or `faults` stand in the way.
    result: Inspection | None = None
    faults: list[Message] = field(default_factory=list)
    #: None where the readings could not be read, so that it is not known what fails.
    failing: Failing | None = None
    #: As they were read, which is known even where the records refuse them.
    readings: Readings | None = None
    #: How far a sorting has come that still lacks readings.
    progress: Message | None = None
    #: Of the results of tests, from before it was judged.
    results_version: int = 0

    @property
    def worksheet(self) -> Worksheet:
        return self.contents.worksheet

    @property
    def entered_source(self) -> str | None:
        """What the result calls the source of the typed and measured readings."""
        entered = self.step and self.step.request.entered
        return entered.source if entered else None

    @property
    def seen(self) -> Seen:
        return Seen(self.worksheet.id, self.worksheet.version)

    @property
    def has_its_sample(self) -> bool:
        """Whether more readings would not help: the lot is decided, or waits only for a word from the inspector."""
        if self.result is None:
            return False
        samples = (*self.result.classes.values(), *self.result.alone.values())
        return all(x.inspected >= x.n for x in samples) or any(x.verdict == "reject" for x in samples)

    @property
    def recordable(self) -> bool:
        """Whether no cell and no question waits. No answer could undo a rejection, so that does not wait for one."""
        if self.result is None or self.contents.unsettled:
            return False
        return not self.result.open_doubts or self.result.verdict == "reject"

    @property
    def decided(self) -> bool:
        """Whether no reading could change the verdict. A lot that only waits for a test's result does so on record."""
        if self.result is None or not self.recordable:
            return False
        return self.result.verdict != "incomplete" or self.result.waits_only_for_results

    @property
    def may_fail(self) -> bool:
        """Whether it holds a failing reading, or readings of which that is not known."""
        if self.failing is None:
            return self.worksheet.has_readings
        rejects = self.result is not None and self.result.verdict == "reject"
        return bool(self.failing.all or rejects or self.contents.unread or self.contents.unsettled)

    @property
    def failed_earlier(self) -> list[Failure]:
        """What failed when the readings could last be read, if now they cannot."""
        return list(failures.standing(self.worksheet)) if self.failing is None else []

    @property
    def waits(self) -> Waits:
        if self.contents.unsettled or (self.result and self.result.open_doubts):
            return "answer"
        return "recording" if self.decided else "readings"


def preview(database: Database, number: int, by: str = "the inspector") -> Preview:
    """Judge a worksheet as it stands. What fails is noted on it before anyone is shown that."""
    worksheet = worksheets.load_giving_way(database, number)
    with database.reading() as connection:
        found = Preview(worksheets.contents(connection, worksheet), results_version=version_of_results(connection))
    if found.worksheet.waits is None:
        return found
    try:
        _judge(database, found, by)
    except RecordsError:
        raise
    except UnfinishedError as error:
        found.progress = error.progress
    except SpringQCError as error:
        found.faults = error.faults
    except Exception:
        logging.getLogger("springqc").exception("worksheet %s could not be judged", number)
        found.faults = [_OUR_FAULT]
    if found.worksheet.waits != found.waits:
        with database.writing() as connection:
            worksheets.note_what_it_waits_for(connection, number, found.waits)
    return found


def consequences_of_recording(connection: Connection, worksheet: Worksheet) -> list[Message]:
    """Say what recording the worksheet would do to the certificates that its lot has."""
    setup = worksheet.setup
    try:
        life = life_on_record(connection, worksheet.part.part, setup.lot, setup.supplier)
    except RefusedError:
        # The lot has since been recorded under another supplier. The grid says so, and must still open.
        return []
    if life is None:
        return []
    if setup.sorts:
        return consequences.for_certificates(life, "sort")
    return consequences.for_certificates(life, "reexamine" if setup.reexamined_by else "fail")


def _judge(database: Database, found: Preview, by: str) -> None:
    request = found.contents.request()
    if request is None:
        _note_failures(database, found, Failing([], []))
        return
    setup = found.worksheet.setup
    step = Sort(request, setup.sorts) if setup.sorts else inspection_step(request, setup.reexamined_by)
    case = read(database, step)
    found.readings = case.readings
    held.check_still_heard(found.worksheet, case.readings)
    _note_failures(database, found, failures.failing(case.limits, case.readings))

    # What was withdrawn is known only now that the failures are up to date.
    extras = found.contents.extras()
    found.step = replace(step, request=replace(request, extras=extras))
    found.result = foresee(database, found.step, case.with_extras(extras), by, found.seen)
    if found.contents.unsettled and found.result.verdict == "accept":
        found.result = found.result.without_its_verdict(_UNSETTLED)


def _note_failures(database: Database, found: Preview, failing: Failing) -> None:
    found.failing = failing
    worksheet = found.worksheet
    if failures.news(worksheet, failing) is None:
        return
    with database.writing() as connection:
        now = worksheets.caught_up(connection, worksheet)
        news = failures.news(now, failing)
        if news and now.version != worksheet.version:
            # Someone has gone on meanwhile, and what is gone is for the look at their version to say.
            news = news.model_copy(update={"gone": []})
        if news and now.waits:
            worksheets.add(connection, worksheet.id, _THE_PROGRAM, [news])
        if now.version == worksheet.version:
            found.contents = replace(found.contents, worksheet=worksheets.caught_up(connection, now))
