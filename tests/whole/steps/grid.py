"""Typing into the grid, and measuring at the rig."""

from springqc.base.errors import SpringQCError
from springqc.stations.measuring import WorksheetGuide
from tests.whole.inputs import is_impossible
from tests.whole.model import Cell, Lot, Reading, Worksheet
from tests.whole.steps.step import on_a_worksheet
from tests.whole.world import World


def _type(world: World, lot: Lot, worksheet: Worksheet, readings: list[Reading], was: str = "") -> bool:
    kept = world.chance(0.5)
    cells = [{"spring": x.spring, "name": x.name, "text": x.text, "was": was, "kept": kept} for x in readings]
    reply = world.noted([*map(tuple, readings), f"{kept=}"], world.page.type(worksheet.number, cells))
    for reading, cell in zip(readings, reply.data, strict=True):
        if is_impossible(reading) and not kept:
            assert cell["mark"] == "asked", (reading, cell)
        elif reading.fails(worksheet.revision):
            assert cell["mark"] == "fail", (reading, cell)
            lot.saw_failing(reading, worksheet)
        else:
            assert cell["mark"] == "pass", (reading, cell)
    return reply.done


@on_a_worksheet(lambda worksheet: 8 if worksheet.empty else 0)
def type_readings(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    places = worksheet.empty if world.chance(0.8) else worksheet.empty[:2]
    return _type(world, lot, worksheet, world.inputs.readings(places, odd=0.9))


def troubling(cells: list[Cell]) -> list[Cell]:
    """Give the cells that someone might wish away."""
    return [cell for cell in cells if cell.mark in ("fail", "asked", "unread")]


def how_tempting(cells: list[Cell]) -> float:
    if troubling(cells):
        return 8
    return 1 if any(cell.text for cell in cells) else 0


def one_of(world: World, cells: list[Cell]) -> Cell:
    return world.dice.choice(troubling(cells) or [cell for cell in cells if cell.text])


@on_a_worksheet(lambda worksheet: how_tempting(worksheet.typed))
def type_over(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    """Now and then a failing reading comes between, and is gone before the whole is judged again."""
    cell = one_of(world, worksheet.typed)
    was = cell.text
    if world.chance(0.3):
        between = world.inputs.reading(cell.spring, cell.name, "failing")
        _type(world, lot, worksheet, [between], was)
        was = between.text
    return _type(world, lot, worksheet, world.inputs.readings([(cell.spring, cell.name)], odd=0.3), was)


@on_a_worksheet(lambda worksheet: how_tempting(worksheet.typed) / 2)
def clear(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    """Empty a cell, or now and then put words in it."""
    cell = one_of(world, worksheet.typed)
    text = world.inputs.words() if world.chance(0.2) else ""
    typed = {"spring": cell.spring, "name": cell.name, "text": text, "was": cell.text}
    [saved] = world.noted(typed, world.page.type(worksheet.number, [typed])).data
    assert (saved["text"], saved["mark"]) == (text, "unread" if text else "empty")
    return True


def _guide(world: World, worksheet: Worksheet) -> WorksheetGuide | None:
    try:
        return WorksheetGuide(world.database, worksheet.number, world.user, own_rate=False)
    except SpringQCError as error:
        world.note(f"refused: {error}")
        return None


@on_a_worksheet(lambda worksheet: 4 if worksheet.empty and not worksheet.sorts else 0)
def measure(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    guide = _guide(world, worksheet)
    before = len(worksheet.measured)
    for _ in range(world.dice.choice((2, 6, 6))):
        if not guide or not (steps := guide.open_steps()):
            break
        spring = steps[0].spring
        name = steps[0].target.name
        reading = world.inputs.reading(str(spring), name, "failing" if world.chance(0.2) else "good")
        world.note(f"the rig takes {tuple(reading)}")
        guide.take(spring, {name: reading.value})
        worksheet.measured[reading.spring, name] = reading
        if reading.fails(worksheet.revision):
            assert name in guide.failed(spring), f"the rig passed {reading}"
            lot.saw_failing(reading, worksheet)
    return len(worksheet.measured) > before


def _failing_at_the_rig(worksheet: Worksheet) -> list[Reading]:
    return [reading for reading in worksheet.measured.values() if reading.fails(worksheet.revision)]


def _how_likely_to_retake(worksheet: Worksheet) -> float:
    if _failing_at_the_rig(worksheet):
        return 8
    return 0.5 if worksheet.measured else 0


@on_a_worksheet(_how_likely_to_retake)
def retake(world: World, lot: Lot, worksheet: Worksheet) -> bool:
    if not (guide := _guide(world, worksheet)):
        return False
    reading = world.dice.choice(_failing_at_the_rig(worksheet) or list(worksheet.measured.values()))
    reason = world.inputs.words()
    world.note(f"{tuple(reading)}, {reason}")
    guide.retake(reason, int(reading.spring), reading.name)
    del worksheet.measured[reading.spring, reading.name]
    if reading.fails(worksheet.revision):
        worksheet.words["retake"] = reason
    return True
