"""Several files' readings of one lot, joined on the spring's id."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from springqc.base.arrays import factorized
from springqc.base.errors import InputError, some
from springqc.base.messages import Message, Place
from springqc.base.rounding import figure
from springqc.measurements.formats.spans import place_of
from springqc.measurements.readings import OK, Cover, Floats, Readings
from springqc.measurements.targets import Target, Targets
from springqc.measurements.values.numbers import Faults


def name_of(readings: Readings) -> str:
    return readings.sources[0].file if readings.sources else Message("source.readings", "the readings")


def origin_of(readings: Readings, cells: str = "") -> Place:
    """Give the place that readings came from, for a message about them."""
    if readings.layouts:
        return readings.layouts[0].grid.at(cells)
    if readings.entered:
        return Place(source=name_of(readings), cells=cells)
    return replace(place_of(name_of(readings)), cells=cells)


def aligned(names: Sequence[str], ids: set[str]) -> dict[str, str]:
    """Gives a file `spring_07.csv`, which holds one spring, the id 7 of a lot sheet.

    >>> aligned(["spring_07", "spring_08"], {"7", "8"}), aligned(["a1", "b1"], {"1"})
    ({'spring_07': '7', 'spring_08': '8'}, {})
    """
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(
            Message(
                "join.same-name",
                "two curves are named {names}; give each spring one file, with a name of its own",
                names=some(twice),
            )
        )

    def number(name: str) -> int | None:
        digits = re.search(r"(\d{1,9})$", name)
        return int(digits[1]) if digits else None

    by_number, numbers = {number(name): name for name in ids}, [number(name) for name in names]
    unique = len(by_number) == len(ids) and len(set(numbers)) == len(numbers) and None not in numbers
    if not unique or not ids.isdisjoint(names):
        return {}
    return {name: by_number[ending] for name, ending in zip(names, numbers, strict=True) if ending in by_number}


def renamed(readings: Readings, names: dict[str, str]) -> Readings:
    def new(spring: str) -> str:
        return names.get(spring, spring)

    def moved(cover: Cover) -> Cover:
        return cover if cover.ids is None else cover._replace(ids=[*map(new, cover.ids)])

    return replace(
        readings,
        ids=np.array([*map(new, readings.ids)], dtype=object),
        faults={new(spring): why for spring, why in readings.faults.items()},
        bounded={name: {new(x): sign for x, sign in signs.items()} for name, signs in readings.bounded.items()},
        doubted=[*map(moved, readings.doubted)],
        claims=[claim._replace(cover=moved(claim.cover)) for claim in readings.claims],
    )


def _as_drawn(value: float, target: Target | None) -> str:
    if target is None:
        return figure(value, 12)
    if target.words is not None:
        return "OK" if value == OK else "NOK"
    return target.drawn.say(value, 12)


def _clash(part: Readings, row: int, name: str, earlier: Readings, known: float, target: Target | None) -> Message:
    return Message(
        "join.clash",
        "{name} is {value}, but {other} in {source}; keep the right one",
        origin_of(part, Message("cells.id", 'id "{id}"', id=part.ids[row])),
        name=name,
        value=_as_drawn(float(part.values[name][row]), target),
        other=_as_drawn(float(known), target),
        source=origin_of(earlier),
    )


def _no_ids(part: Readings) -> Message:
    return Message(
        "join.no-ids",
        "has no id column, so its springs cannot be matched with the other files'; add one",
        origin_of(part),
    )


def join(parts: list[Readings], targets: Targets | None = None) -> Readings:
    """Join readings on the spring's id. Springs keep the order in which they first appear.

    `targets` have the drawing's units, in which two readings that clash are shown.
    """
    if len(parts) == 1:
        return parts[0]
    # Whoever types beside one sheet sees its rows, so they are joined by their numbers, unless they were given ids.
    only_numbered = all(spring.isdecimal() and len(spring) < 5 for part in parts if part.entered for spring in part.ids)
    beside_typing = only_numbered and sum(not part.entered for part in parts) == 1
    if not beside_typing and (unnamed := [part for part in parts if not part.named]):
        raise InputError([_no_ids(part) for part in unnamed])
    codes, ids = factorized(np.concatenate([part.ids for part in parts]))
    values: dict[str, Floats] = {}
    origins = {name: np.zeros(len(ids), dtype=np.int32) for part in parts for name in part.values}
    faults, start = Faults(), 0
    bounded: dict[str, dict[str, str]] = {}
    for number, part in enumerate(parts):
        rows, start = codes[start : start + len(part)], start + len(part)
        for name, column in part.values.items():
            if name not in values:
                values[name] = np.full(len(ids), np.nan)
            known = values[name][rows]
            clashes = np.flatnonzero(np.abs(known - column) > 0)
            target = targets.get(name) if targets else None
            found = (_clash(part, int(i), name, parts[origins[name][rows[i]]], known[i], target) for i in clashes)
            faults.add(found, len(clashes))
            new = np.isnan(known)
            values[name][rows[new]], origins[name][rows[new]] = column[new], number
        for name, signs in part.bounded.items():
            bounded.setdefault(name, {}).update(signs)
    faults.check()
    return Readings(
        np.asarray(ids, dtype=object),
        values,
        [note for part in parts for note in part.notes],
        [source for part in parts for source in part.sources],
        list(dict.fromkeys(instrument for part in parts for instrument in part.instruments)),
        [trace for part in parts for trace in part.traces],
        [file for part in parts for file in part.files],
        [claim for part in parts for claim in part.claims],
        faults={spring: why for part in parts for spring, why in part.faults.items()},
        bounded=bounded,
        doubts=list({doubt.id: doubt for part in parts for doubt in part.doubts}.values()),
        doubted=[cover for part in parts for cover in part.doubted],
        layouts=[layout for part in parts for layout in part.layouts],
    )
