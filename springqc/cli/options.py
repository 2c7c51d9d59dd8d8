"""Arguments and options that several commands take."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.base.units import whole_number
from springqc.cli.arguments import Group
from springqc.measurements.options import Mark, ReadOptions, column_pairs

if TYPE_CHECKING:
    from springqc.doubts import Answers
    from springqc.inspection import request
    from springqc.inspection.lab_results import Laboratory
    from springqc.inspection.result import Inspection
    from springqc.inspection.scheme import Severities
    from springqc.measurements.forms.model import Form
    from springqc.records.lots.steps import LotName


def springs(option: str) -> Callable[[str], int]:
    def number(text: str) -> int:
        digits = str(whole_number(text)).strip()
        if not (digits.isdecimal() and len(digits) <= 10 and 1 <= int(digits) <= 10**9):
            raise InputError(
                Message(
                    "option.springs",
                    '{option}: "{text}" is not a number of springs; give a whole number, such as 200 or 1,000',
                    option=option,
                    text=text,
                )
            )
        return int(digits)

    return number


PartFile = Annotated[
    Path, Argument(metavar="PART", help="The part file (TOML), or the number of a part on record.", show_default=False)
]
LotSize = Annotated[int, Option(parser=springs("--lot-size"), metavar="N", help="How many springs the whole lot has.")]
Json = Annotated[bool, Option("--json", help="Print the result as one JSON object, in N and mm.")]
Pdf = Annotated[Path | None, Option(metavar="FILE", help="Write the result to this PDF file too.")]
Language = Annotated[
    str | None, Option(metavar="CODE", help="The language: en, de, hi, one of your own, or a pair such as de+en.")
]
Force = Annotated[bool, Option("--force", help="Replace a file that exists.")]
Severity = Annotated[
    Literal["normal", "tightened", "reduced"], Option(case_sensitive=False, help="The severity of the inspection.")
]
First = Annotated[
    bool,
    Option(
        "--first",
        help="State that the first rows are the random sample, where there are more springs than the plan needs.",
    ),
]
Lot = Annotated[str | None, Option(metavar="ID", help="The lot's number.")]
Supplier = Annotated[str | None, Option(metavar="NAME", help="Who made the lot.")]
Heat = Annotated[list[str] | None, Option(metavar="TEXT", help="The heat of the lot's steel. May be repeated.")]
Order = Annotated[str | None, Option(metavar="TEXT", help="The order for which the lot was made.")]
Customer = Annotated[str | None, Option(metavar="NAME", help="For whom the lot was made.")]
PartNumber = Annotated[
    str, Argument(metavar="PART_NUMBER", help="The part's number, as the part file gives it.", show_default=False)
]
LotNumber = Annotated[str, Argument(metavar="LOT", help="The lot's number.", show_default=False)]
Submission = Annotated[
    int | None, Option(min=1, metavar="N", help="Which submission of the lot is meant. By default it is the latest.")
]
Db = Annotated[
    str | None,
    Option(
        metavar="URL",
        help="The file or URL of the records. By default it is SPRINGQC_DB, or a file in your data folder.",
    ),
]
Record = Annotated[bool, Option("--record", help="Take the severity from the lot history, and store the result.")]
Override = Annotated[
    Literal["normal", "tightened", "reduced"] | None,
    Option(
        "--severity",
        case_sensitive=False,
        help="The severity of the inspection. By default it is normal; with --record it comes from the lot history.",
    ),
]
By = Annotated[str | None, Option(metavar="NAME", help="Your name, for the record. By default your login is used.")]
Answer = Annotated[
    list[str] | None,
    Option("--answer", metavar="ID=ANSWER", help="Answer a question, and give your name with --by. May be repeated."),
]
ReexaminedBy = Annotated[
    str | None,
    Option(
        metavar="NAME", help="Submit a judged lot again. The person named states that every spring was re-examined."
    ),
]
InstrumentId = Annotated[str | None, Option(metavar="ID", help="The instrument's number, for the record.")]
Instruments = Annotated[
    list[str] | None, Option("--instrument", metavar="ID", help="An instrument that measured the lot. May be repeated.")
]
CalibrationDue = Annotated[
    datetime | None,
    Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day on which the instrument's calibration is due."),
]
InspectedOn = Annotated[
    datetime | None,
    Option(
        formats=["%Y-%m-%d"],
        metavar="YYYY-MM-DD",
        help="The day on which the springs were measured. By default it is the sheet's date, or today.",
    ),
]
Results = Annotated[
    list[str] | None,
    Option("--result", metavar="NAME=VALUE", help="The result of a test of this lot. May be repeated."),
]
ResultReport = Annotated[str | None, Option(metavar="TEXT", help="The number of the report that has those results.")]

Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="NAME=HEADER",
        help="Say which column holds a characteristic, as in F1=Load. May be repeated.",
    ),
]
Forms = Annotated[
    list[Path] | None,
    Option("--form", metavar="FILE", help="The form (TOML) on which the files are filled in. May be repeated."),
]
Decimal = Annotated[
    str | None, Option(metavar="MARK", help='The decimal mark, "." or ",", where a file leaves it open.')
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The encoding of text files, such as cp1250.")]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The worksheet to read.")]
ForceUnit = Annotated[str | None, Option(metavar="UNIT", help="The unit of force in a curve that states none.")]
TravelUnit = Annotated[str | None, Option(metavar="UNIT", help="The unit of travel in a curve that states none.")]
StartLength = Annotated[
    float | None, Option(metavar="MM", help="The distance between the plates where the travel reads zero.")
]
FrameStiffness = Annotated[
    float | None,
    Option(metavar="N/MM", help="The stiffness of the testing machine itself. Curves are corrected for it."),
]


def answers(pairs: list[str] | None, by: str | None) -> "Answers":
    from springqc.doubts import Answers, answer_pairs

    return Answers(answer_pairs(pairs or ()), by)


def laboratory(results: list[str] | None, report: str | None) -> "Laboratory":
    """Give the results of tests that come with a lot's readings."""
    from springqc.inspection.given_results import result_pairs
    from springqc.inspection.lab_results import Laboratory

    if report and not results:
        raise InputError(Message("option.result-report", "--result-report names the report of a result; add --result"))
    return Laboratory(result_pairs(results or (), report))


def day(moment: datetime | None) -> date | None:
    return moment.date() if moment else None


@dataclass(frozen=True, kw_only=True)
class Reading(Group):
    """How the files are read."""

    forms: Forms = None
    columns: Columns = None
    decimal: Decimal = None
    encoding: Encoding = None
    sheet: Sheet = None
    force_unit: ForceUnit = None
    travel_unit: TravelUnit = None
    start_length: StartLength = None
    frame_stiffness: FrameStiffness = None

    def options(self) -> ReadOptions:
        marks: dict[str | None, Mark | None] = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}
        if self.decimal not in marks:
            raise InputError(
                Message(
                    "option.decimal",
                    '--decimal: "{text}" is not a decimal mark; use "." or ","',
                    text=self.decimal or "",
                )
            )
        told: dict[str, Any] = {"columns": column_pairs(self.columns or ()), "decimal": marks[self.decimal]}
        told["forms"] = self._loaded_forms()
        return ReadOptions(**vars(self) | told)

    def _loaded_forms(self) -> "Sequence[Form]":
        if not self.forms:
            return ()
        from springqc.measurements.forms.files import load_form

        return [load_form(path) for path in self.forms]


@dataclass(frozen=True, kw_only=True)
class About(Group):
    """The lot that is to be judged."""

    lot_size: LotSize
    lot: Lot = None
    supplier: Supplier = None
    heat: Heat = None
    order: Order = None
    customer: Customer = None
    first: First = False

    def details(self, severity: "Severities | None") -> "request.Lot":
        from springqc.inspection.request import Lot

        heat = joined(self.heat or ())
        return Lot(self.lot_size, self.lot, self.supplier, severity, self.first, heat, self.order, self.customer)


@dataclass(frozen=True, kw_only=True)
class Recording(Group):
    """Whether the result goes on record, and in whose name."""

    record: Record = False
    reexamined_by: ReexaminedBy = None
    answer: Answer = None
    by: By = None
    db: Db = None

    def check(self, about: About) -> None:
        if self.record and not (about.lot or "").strip():
            raise InputError(Message("option.record-lot", "--record needs the lot's number; give it with --lot"))
        if self.reexamined_by is not None and not self.record:
            raise InputError(
                Message("option.reexamined-by", "--reexamined-by is a statement for the records; add --record")
            )

    @property
    def answers(self) -> "Answers":
        return answers(self.answer, self.by)

    def judged(self, asked: "request.Request", may_ask: bool) -> "Inspection":
        """Judge a lot, and with --record store it. Without that the records are at most looked into."""
        from springqc.cli.asking import evaluated, submitted

        if not self.record:
            return evaluated(asked, self.db, may_ask)
        from springqc.cli.records import opened
        from springqc.library import inspections

        with opened(self.db, create=True) as database:
            step = inspections.inspection(database, asked, self.reexamined_by)
            return submitted(database, step, self.by, may_ask).inspection


@dataclass(frozen=True, kw_only=True)
class Recorded(Group):
    """A lot that is on record."""

    part: PartNumber
    lot: LotNumber
    supplier: Supplier = None
    db: Db = None

    @property
    def name(self) -> "LotName":
        from springqc.records.lots.steps import LotName

        return LotName(self.part, self.lot, self.supplier)
