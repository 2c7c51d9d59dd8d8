"""Looking at a lot after a step, as its users would. Steps choose by what is seen here, and rules judge it."""

import re
from collections.abc import Iterator

from tests.whole.fronts.html import Html, has_class, text_of
from tests.whole.model import NAMES, PART, Cell, Lot, Worksheet
from tests.whole.world import World


def look_at(world: World, lot: Lot) -> None:
    for worksheet in lot.open:
        _look_at_worksheet(world, worksheet)
        for cell in worksheet.cells:
            if cell.mark == "fail" and not worksheet.marks_the_spring(cell):
                lot.saw_failing(cell.reading, worksheet)
    _look_at_record(world, lot)


def worksheet_at(world: World, lot: Lot, address: str) -> Worksheet:
    """Give the worksheet to which a page has led."""
    number = int(address.split("/")[2])
    if number not in lot.worksheets:
        page = world.page.get(f"/work/{number}").page
        lot.worksheets[number] = Worksheet(number, revision_on(page), "Sorting lot" in page.text, page)
    return lot.worksheets[number]


def revision_on(page: Html) -> int:
    return int(re.search(r"\bR(\d+)\b", text_of(page.root.find(".//h1/small")))[1])


def _look_at_worksheet(world: World, worksheet: Worksheet) -> None:
    grid = world.page.get(f"/work/{worksheet.number}/status").data
    worksheet.page = world.page.get(f"/work/{worksheet.number}/files").page
    worksheet.is_open = not grid["ended"]
    worksheet.typed = list(_grid_cells(grid.get("cells", {})))
    worksheet.given = list(_grid_cells(grid.get("given", {})))
    worksheet.in_files = list(_file_cells(worksheet.page)) if worksheet.is_open else []
    if worksheet.is_open:
        worksheet.needed = [(spring, name) for name, n in grid["needed"].items() for spring in grid["springs"][:n]]
        worksheet.old_forms += [(form, worksheet.entered) for form in worksheet.forms("record")]


def _grid_cells(rows: dict) -> Iterator[Cell]:
    for spring, cells in rows.items():
        for name, cell in cells.items():
            yield Cell(spring, name, cell["text"], cell["mark"])


def _file_cells(page: Html) -> Iterator[Cell]:
    for table in page.of_class("sheet"):
        file = {name: table.attrib[f"data-{name}"] for name in ("name", "digest", "sheet")}
        for row in table.iterfind("tbody/tr"):
            spring, *readings = row.findall("td")
            for name, cell in zip(NAMES, readings, strict=False):
                if (button := cell.find("button")) is not None:
                    place = file | {"row": button.attrib["data-row"], "column": button.attrib["data-column"]}
                    mark = "fail" if has_class(cell, "fails") else "read"
                    yield Cell(text_of(spring).split()[0], name, text_of(button), mark, place)


def _look_at_record(world: World, lot: Lot) -> None:
    reply = world.api.get("/lot", part=PART, lot=lot.number)
    if not reply.done and lot.record:
        # It was voided both with its supplier and without.
        reply = world.api.get("/lot", part=PART, lot=lot.number, supplier=lot.supplier)
        assert reply.done, f"the lot is no longer on record: {reply.text}"
    if not reply.done:
        return
    known = lot.record["events"] if lot.record and lot.record["id"] == reply.data["id"] else []
    lot.record = reply.data
    assert lot.record["events"][: len(known)] == known, "the lot's history was rewritten"
    lot.new_events = lot.record["events"][len(known) :]
    for event in lot.record["events"]:
        if (number := event["inspection"]) and number not in lot.inspections:
            lot.inspections[number] = world.api.get(f"/lots/{number}").data
