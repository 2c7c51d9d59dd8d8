"""No failing reading vanishes, and none is passed."""

import csv
import io
import re

from tests.making import pdf_pages
from tests.whole.inputs import is_impossible
from tests.whole.model import NAMES, SAMPLE, Lot, Reading, Worksheet, failures_in
from tests.whole.rules.rule import rule
from tests.whole.world import World

#: The events after which a lot that is accepted has just been judged so.
_JUDGING = ("inspect", "reexamine", "correct", "sort")
_CUT_SHORT = re.compile(r"\b\d+ more\b")


def _withdrawn(lot: Lot) -> set[Reading]:
    return {reading for withdrawal in lot.record["withdrawn"] for reading in failures_in(withdrawal["failures"])}


def _not_on_record(lot: Lot) -> dict[Reading, Worksheet | None]:
    known = _withdrawn(lot) if lot.record else set()
    for inspection in lot.inspections.values():
        known |= failures_in(inspection["nonconforming"])
    return {reading: where for reading, where in lot.shown.items() if reading not in known}


def _tells_of(text: str, reading: Reading) -> bool:
    return reading.text in text or bool(_CUT_SHORT.search(text))


@rule
def what_was_shown_as_failing_is_on_record_or_still_in_its_worksheet(world: World, lot: Lot) -> None:
    for reading, worksheet in _not_on_record(lot).items():
        assert worksheet, f"a reply showed {reading} as failing, and it is kept nowhere"
        waits_for_the_record = worksheet.is_open or (worksheet.page and not lot.record)
        assert waits_for_the_record, f"worksheet {worksheet.number} has ended, and the record lacks {reading}"
        is_in_a_cell = reading in (cell.reading for cell in worksheet.cells)
        assert is_in_a_cell or _tells_of(worksheet.page.text, reading), f"{reading} has left its worksheet"


@rule
def a_lot_is_not_accepted_or_certified_past_a_failing_reading(world: World, lot: Lot) -> None:
    for event in lot.new_events:
        if event["kind"] == "certify" or (event["kind"] in _JUDGING and event["state"] == "accepted"):
            assert not _not_on_record(lot), f"the lot's record hides {list(_not_on_record(lot))}"


@rule
def a_certificate_tells_what_was_withdrawn(world: World, lot: Lot) -> None:
    if not any(event["kind"] == "certify" for event in lot.new_events):
        return
    assert lot.state in ("accepted", "conceded")
    if withdrawn := _withdrawn(lot):
        number = lot.record["deliveries"][-1]["certificate"]
        text = " ".join(pdf_pages(world.api.download(f"/api/lots/{lot.id}/certificate.pdf?number={number}")))
        assert [reading for reading in withdrawn if not _tells_of(text, reading)] == []


@rule
def cells_are_marked_by_the_limits(world: World, lot: Lot) -> None:
    for worksheet in lot.open:
        for cell in worksheet.cells:
            if (
                cell.mark in ("pass", "fail")
                and not is_impossible(cell.reading)
                and not worksheet.marks_the_spring(cell)
            ):
                assert (cell.mark == "fail") == cell.reading.fails(worksheet.revision), cell


@rule
def an_inspection_is_judged_by_the_limits(world: World, lot: Lot) -> None:
    for event in lot.new_events:
        if event["kind"] not in (*_JUDGING, "fail", "answer"):
            continue
        inspection = lot.inspections[event["inspection"]]
        readings = _readings_of(world, event["inspection"])
        revision = int(inspection["revision"].removeprefix("R"))
        failing = {reading for reading in readings if reading.fails(revision)}
        assert failures_in(inspection["nonconforming"]) == failing
        if inspection["verdict"] == "accept":
            assert len(readings) >= min(SAMPLE, inspection["lot_size"]) * len(NAMES)
            assert {reading.spring for reading in failing} <= set(inspection["remove"])
            in_the_sample = [reading for reading in failing if int(reading.spring) <= SAMPLE]
            assert inspection["scheme"]["sorted"] or not in_the_sample


def _readings_of(world: World, inspection: int) -> list[Reading]:
    text = world.api.download(f"/lots/{inspection}/readings.csv").decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    columns = {name: i for i, title in enumerate(header) for name in NAMES if title.startswith(name)}
    return [Reading(row[0], name, float(row[i])) for row in rows for name, i in columns.items() if row[i]]
