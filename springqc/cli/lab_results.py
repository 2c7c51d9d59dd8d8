"""The command on the results of tests that belong to no spring."""

from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.folders import current_user
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.arguments import Group
from springqc.cli.output import present
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.library.lab_results import NewResult


@dataclass(frozen=True, kw_only=True)
class Given(Group):
    """A result, and what it is of."""

    part: o.PartNumber
    name: Annotated[
        str | None,
        Argument(metavar="[NAME]", help="The test. Without it, the results are listed.", show_default=False),
    ] = None
    value: Annotated[
        str | None, Argument(metavar="[VALUE]", help="In the drawing's unit, or OK or NOK.", show_default=False)
    ] = None
    report: Annotated[str | None, Option(metavar="TEXT", help="The number of the test's report.")] = None
    on: Annotated[datetime | None, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day of the test.")] = (
        None
    )
    lot: Annotated[str | None, Option(metavar="ID", help="The lot that was tested.")] = None
    supplier: o.Supplier = None
    heat: Annotated[list[str] | None, Option(metavar="TEXT", help="The heat that was tested.")] = None
    revision: Annotated[
        str | None, Option(metavar="TEXT", help="The revision that was tested, if it is not the latest.")
    ] = None
    confirm: Annotated[
        bool, Option("--confirm", help="State that a value which looks like a slip was measured so.")
    ] = False

    def entry(self) -> "NewResult":
        from springqc.library.lab_results import NewResult

        if not (self.name and self.value and self.report and self.on):
            raise InputError(
                Message("command.result-incomplete", "a result needs its NAME, its VALUE, --report and --on; give all")
            )
        return NewResult(
            self.part, self.name, self.value, self.report, self.on.date(), lot=self.lot, supplier=self.supplier,
            heat=joined(self.heat or ()), revision=self.revision, confirmed=self.confirm,
        )  # fmt: skip


def result(
    given: Given,
    void: Annotated[
        int | None, Option(min=1, metavar="N", help="Void the result with this number, as a mistake.")
    ] = None,
    reason: Annotated[str | None, Option(metavar="TEXT", help="Why the result is voided.")] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Enter the result of a test of a lot, a heat or a type; or list the results, or void one.

    Example: springqc result BG-335 decarburization 0.12 --heat H-88 --report LAB-41 --on 2026-11-02
    """
    from springqc.documents.lab_results import entered_sheet, results_sheet
    from springqc.library import lab_results

    enters = any((given.name, given.report, given.on))
    if (void is None) != (reason is None) or (void and enters):
        raise InputError(Message("command.void-result", "to void a result, give only --void N and --reason"))
    with opened(db) as database:
        if void:
            done = lab_results.void(database, void, by or current_user(), reason or "", given.part)
        elif enters:
            done = lab_results.enter(database, given.entry(), by or current_user())
        else:
            found = lab_results.listed(database, given.part, given.lot, joined(given.heat or ()))
            present(results_sheet(given.part, found), {"results": [x.to_dict() for x in found]}, as_json)
            return
    present(entered_sheet(done), done.to_dict(), as_json)
