"""A lot's readings for other programs: CSV, xlsx or Q-DAS."""

import math
from decimal import Decimal

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.documents import groups
from springqc.inspection.result import Inspection
from springqc.measurements.formats.qdas import LONGEST_TEXT, ONE_PIECE
from springqc.measurements.readings import NOT_OK
from springqc.measurements.writing import Rows, limit_rows, reading_rows, to_csv, to_xlsx

#: K0002 of a place that holds no value.
_EMPTY = 255
#: K0006 holds so many characters.
_LONGEST_BATCH = 14


def export(result: Inspection, kind: str) -> bytes:
    result = result.as_drawn()
    if kind == "csv":
        return to_csv(_rows(result))
    if kind == "dfq":
        return _dfq(result)
    if kind != "xlsx":
        raise InputError(
            Message(
                "export.unknown-format",
                '"{kind}" is not a format that can be exported; end the name with .csv, .xlsx or .dfq',
                kind=kind,
            )
        )
    limits = limit_rows(result.characteristics.values())
    verdict = "voided" if result.record and result.record.voided else result.verdict
    about: list[list[str | float | None]] = [
        ["Part", result.title],
        ["Lot", result.lot],
        ["Lot size", result.lot_size],
        ["Verdict", verdict],
    ]
    return to_xlsx({"Readings": _rows(result), "Limits": limits, "Lot": about})


def _remark(result: Inspection, spring: str) -> str | None:
    return f"nonconforming: {result.faults[spring]}" if spring in result.faults else None


def _rows(result: Inspection) -> Rows:
    """Give the readings with each spring's group. One that broke or was marked must not come back as a good one."""
    rows = reading_rows(result.readings, result.units)
    added: list[list[str | None]] = [[heading, *cells] for heading, cells in groups.column(result).items()]
    if result.faults:
        added.append(["Remark", *(_remark(result, spring) for spring in result.readings.ids.tolist())])
    if not added:
        return rows
    return ([*row, *cells] for row, *cells in zip(rows, *added, strict=True))


def _time_of(result: Inspection) -> str:
    """Give the time of the readings as Q-DAS writes it. The hour is known only for a lot that was recorded that day."""
    if result.record is None:
        return ""
    recorded = result.record.at.astimezone()
    moment = recorded if result.inspected_on in (None, recorded.date()) else result.inspected_on
    return f"{moment:%d.%m.%Y/%H:%M:%S}"


def _dfq(result: Inspection) -> bytes:
    """An attribute is a count of faults in a group of one piece."""
    measured = list(result.characteristics.values())
    fields: list[tuple[str, str | float | None]] = [
        ("K0100", len(measured)),
        ("K1001", result.part),
        ("K1002", result.description or result.part),
        ("K1004", result.revision),
    ]
    if result.lot and not _batch(result):
        fields.append(("K1900", f"Lot: {result.lot}"))
    for i, x in enumerate(measured, 1):
        own: dict[str, str | float | None] = {
            "K2001": x.name,
            "K2002": x.label,
            "K2004": int(x.attribute),
            "K2022": None if x.attribute else x.decimals,
            "K2101": x.nominal,
            "K2110": x.lower,
            "K2111": x.upper,
            "K2142": x.unit,
        }
        fields += [(f"{code}/{i}", value) for code, value in own.items()]
    time = _time_of(result)
    lines = [f"{code} {_field(value)}" for code, value in fields if value is not None and value != ""]
    lines += (_value_lines if any(x.attribute for x in measured) else _keyed_values)(result, time)
    text = "".join(f"{line}\r\n" for line in lines)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _batch(result: Inspection) -> str:
    """Give the lot for K0006, or nothing if it is too long. Cut short, it would be another lot's number."""
    return result.lot if result.lot and len(result.lot) <= _LONGEST_BATCH else ""


def _about(result: Inspection, index: int, name: str, spring: str) -> list[str]:
    remark = "only a bound" if spring in result.bounded.get(name, ()) else _remark(result, spring)
    texts = {"K0009": (remark or "")[:LONGEST_TEXT], "K0014": spring}
    return [f"{code}/{index} {_field(text)}" for code, text in texts.items() if text]


def _keyed_values(result: Inspection, time: str) -> list[str]:
    lines = []
    for i, name in enumerate(result.characteristics, 1):
        for spring, value in zip(result.readings.ids.tolist(), result.readings.column(name).tolist(), strict=True):
            # A gap keeps its place, as a value to skip.
            skip = math.isnan(value)
            own = {"K0001": 0 if skip else value, "K0002": _EMPTY * skip, "K0004": time, "K0006": _batch(result)}
            lines += [f"{code}/{i} {_field(field)}" for code, field in own.items() if field != ""]
            lines += _about(result, i, name, spring)
    return lines


def _value_lines(result: Inspection, time: str) -> list[str]:
    """A line for each spring. It is the one form of an attribute's value that both parsers we know of read."""
    lines, listed = [], list(result.characteristics.values())
    columns = (result.readings.column(x.name).tolist() for x in listed)
    for spring, *values in zip(result.readings.ids.tolist(), *columns, strict=True):
        portions = []
        for x, value in zip(listed, values, strict=True):
            skip = math.isnan(value)
            first = [ONE_PIECE, int(value == NOT_OK), 0] if x.attribute else [0 if skip else value]
            fields: list[str | float] = [*first, _EMPTY * skip, time, "", f"#{_batch(result)}"]
            portions.append("\x14".join(map(_field, fields)))
        lines.append("\x0f".join(portions))
        lines += [line for i, x in enumerate(listed, 1) for line in _about(result, i, x.name, spring)]
    return lines


def _field(value: str | float) -> str:
    return (
        "".join(c if c.isprintable() else " " for c in value)
        if isinstance(value, str)
        else figure(Decimal(str(value)), 17)
    )
