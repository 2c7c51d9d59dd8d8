"""A lot's readings for other programs: CSV, xlsx or Q-DAS."""

import math
from decimal import Decimal

from springqc.errors import InputError
from springqc.inspection.result import Inspection
from springqc.measurements.dfq import BETWEEN_CHARACTERISTICS, BETWEEN_FIELDS
from springqc.measurements.writing import reading_rows, to_csv, to_xlsx
from springqc.rounding import figure

KINDS = ("csv", "xlsx", "dfq")


def export(result: Inspection, kind: str) -> bytes:
    if kind == "csv":
        return to_csv(reading_rows(result.readings, result.units))
    if kind == "dfq":
        return _dfq(result)
    if kind != "xlsx":
        raise InputError(f'"{kind}" is no kind of export; end the name with .csv, .xlsx or .dfq')
    limits: list[list[str | float | None]] = [["Limits of", "Class", "Unit", "Nominal", "Lower", "Upper", "Source"]]
    limits += [
        [f"{x.name}: {x.label}", x.class_, x.unit, x.nominal, x.lower, x.upper, x.source]
        for x in result.characteristics.values()
    ]
    verdict = "voided" if result.record and result.record.voided else result.verdict
    about: list[list[str | float | None]] = [
        ["Part", result.title],
        ["Lot", result.lot],
        ["Lot size", result.lot_size],
        ["Verdict", verdict],
    ]
    return to_xlsx({"Readings": reading_rows(result.readings, result.units), "Limits": limits, "Lot": about})


def _dfq(result: Inspection) -> bytes:
    """Attributes are left out: we lack a confirmed form for their values."""
    measured = [x for x in result.characteristics.values() if not x.attribute]
    fields: list[tuple[str, str | float | None]] = [
        ("K0100", len(measured)),
        ("K1001", result.part),
        ("K1002", result.description or result.part),
        ("K1004", result.revision),
    ]
    for i, x in enumerate(measured, 1):
        own = {
            "K2001": x.name,
            "K2002": x.label,
            "K2004": 0,
            "K2022": x.decimals,
            "K2101": x.nominal,
            "K2110": x.lower,
            "K2111": x.upper,
            "K2142": x.unit,
        }
        fields += [(f"{code}/{i}", value) for code, value in own.items()]
    lines = [f"{code} {_field(value)}" for code, value in fields if value is not None and value != ""]
    time = f"{result.record.at.astimezone():%d.%m.%Y/%H:%M:%S}" if result.record else ""
    for spring, *values in zip(
        result.readings.ids.tolist(), *(result.readings.column(x.name).tolist() for x in measured), strict=True
    ):
        cells = (("0", "255", time) if math.isnan(value) else (_field(value), "0", time) for value in values)
        lines += [
            BETWEEN_CHARACTERISTICS.join(map(BETWEEN_FIELDS.join, cells)),
            f"K0006/1 {_field(result.lot or '-')}",
            f"K0014/1 {_field(spring)}",
        ]
    text = "\r\n".join([*lines, ""])
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(value: str | float) -> str:
    return (
        "".join(c if c.isprintable() else " " for c in value)
        if isinstance(value, str)
        else figure(Decimal(str(value)), 17)
    )
