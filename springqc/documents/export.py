"""A lot's readings for other programs: CSV, xlsx or Q-DAS."""

import math
from decimal import Decimal

import numpy as np

from springqc.errors import InputError
from springqc.inspection.result import Inspection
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
    limits: list[list[str | float | None]] = [["Limit", "Class", "Unit", "Nominal", "Lower", "Upper", "Source"]]
    limits += [
        [f"of {x.name}", x.class_, x.unit, x.nominal, x.lower, x.upper, x.source]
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
        own: dict[str, str | float | None] = {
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
    time = f"{result.record.at.astimezone():%d.%m.%Y/%H:%M:%S}" if result.record else None
    for i, x in enumerate(measured, 1):
        values = result.readings.column(x.name)
        # A gap keeps its place as a value to skip; after the last reading none is needed.
        for spring, value in zip(
            result.readings.ids.tolist(),
            values[: max(np.flatnonzero(~np.isnan(values)), default=-1) + 1].tolist(),
            strict=False,
        ):
            skip = math.isnan(value)
            own = {
                "K0001": 0 if skip else value,
                "K0002": 255 * skip,
                "K0004": time,
                "K0006": result.lot,
                "K0014": spring,
            }
            fields += [(f"{code}/{i}", field) for code, field in own.items()]
    text = "".join(f"{code} {_field(value)}\r\n" for code, value in fields if value is not None and value != "")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(value: str | float) -> str:
    return (
        "".join(c if c.isprintable() else " " for c in value)
        if isinstance(value, str)
        else figure(Decimal(str(value)), 17)
    )
