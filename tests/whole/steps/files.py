"""Uploading, replacing, mending and taking out a worksheet's files."""

from tests.whole.fronts.api import upload
from tests.whole.model import Lot, Sheet, Worksheet
from tests.whole.rules import agreement
from tests.whole.steps.grid import how_tempting, one_of
from tests.whole.steps.step import on_a_worksheet
from tests.whole.world import World


def _upload(world: World, lot: Lot, worksheet: Worksheet, name: str | None, odd: float) -> Sheet:
    sheet = world.inputs.sheet(lot.record["size"] if worksheet.sorts else None, name, odd)
    reply = world.page.post(f"/work/{worksheet.number}/files", upload(sheet))
    assert world.noted((sheet.name, sheet.text), reply).done
    worksheet.words[sheet.name] = sheet.name
    return sheet


def _is_blank(worksheet: Worksheet) -> bool:
    return not (worksheet.entered or worksheet.measured or worksheet.forms("drop"))


def _how_likely_to_upload(worksheet: Worksheet) -> float:
    """The page shows three files at once. One that joins other readings mostly contradicts them."""
    if len(worksheet.forms("drop")) >= 3:
        return 0
    return 10 if _is_blank(worksheet) else 0.7


@on_a_worksheet(_how_likely_to_upload)
def upload_a_file(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    sheet = _upload(world, lot, worksheet, None, odd=0.8)
    if _is_blank(worksheet) and not lot.record:
        agreement.check_the_same_file_by_each_front(world, lot, worksheet, sheet)
    return True


@on_a_worksheet(lambda worksheet: how_tempting(worksheet.in_files))
def replace_a_file(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    _upload(world, lot, worksheet, one_of(world, worksheet.in_files).place["name"], odd=0.3)
    return True


def _how_likely_to_take_out(worksheet: Worksheet) -> float:
    is_stuck = worksheet.in_files and not worksheet.page.banner
    return 8 if is_stuck else how_tempting(worksheet.in_files) / 2


@on_a_worksheet(_how_likely_to_take_out)
def take_out_a_file(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    fields = world.dice.choice(worksheet.forms("drop"))
    assert world.noted(fields["name"], world.page.post(f"/work/{worksheet.number}/drop", **fields)).done
    worksheet.words.pop(fields["name"], None)
    return True


@on_a_worksheet(lambda worksheet: how_tempting(worksheet.in_files))
def mend(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    cell = one_of(world, worksheet.in_files)
    [right] = world.inputs.readings([(cell.spring, cell.name)], odd=0.3)
    reply = world.page.post(f"/work/{worksheet.number}/mend", **cell.place, text=right.text)
    return world.noted(f"{cell.text} to {tuple(right)}", reply).done
