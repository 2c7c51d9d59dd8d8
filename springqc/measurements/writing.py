"""Sheets that we write. Text stays text: no cell is ever a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from springqc.measurements.formats.grid import MAX_COLUMNS, escaped
from springqc.measurements.readings import OK, Readings
from springqc.measurements.targets import Target
from springqc.tolerances import Limit

Rows = Iterable[Sequence[str | float | None]]


def heading(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def reading_rows(readings: Readings, units: Mapping[str, str | None]) -> Rows:
    """A header and a row for each spring. `units` has the columns, with None for an attribute."""
    yield ["id", *(heading(name, unit or "") for name, unit in units.items())]
    columns = [
        [
            None if v != v else v if unit is not None else "OK" if v == OK else "NOK"
            for v in readings.column(name).tolist()
        ]
        for name, unit in units.items()
    ]
    for column, name in zip(columns, units, strict=True):
        for row, spring in enumerate(readings.ids.tolist() if name in readings.bounded else ()):
            if sign := readings.bounded[name].get(spring):
                column[row] = f"{sign}{column[row]}"
    yield from zip(readings.ids.tolist(), *columns, strict=True)


def limit_rows(limits: Iterable[Limit]) -> Rows:
    """Give a header and a row for each limit, as an exported workbook states them."""
    yield ["Limit", "Class", "Unit", "Nominal", "Lower", "Upper", "Source"]
    for limit in limits:
        yield [f"of {limit.name}", limit.class_, limit.unit, limit.nominal, limit.lower, limit.upper, limit.source]


def to_csv(rows: Rows) -> bytes:
    return csv_bytes([escaped(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def csv_bytes(rows: Rows) -> bytes:
    """Write cells in which the caller has escaped all that a spreadsheet would run."""
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    # Excel takes a file for UTF-8 only if it has the mark, which other programs stumble over.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def to_xlsx(sheets: Mapping[str, Rows], header: range = range(1), all_text: bool = False) -> bytes:
    """The rows of the `header` are bold, and stay in view. With `all_text`, whatever is typed in later stays text."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#F1F4F7"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(header.stop, 1)
            as_text = book.add_format({"num_format": "@"})
            sheet.set_column(0, 0, 16, as_text)
            if all_text:
                sheet.set_column(1, MAX_COLUMNS - 1, 16, as_text)
            else:
                sheet.set_column(1, 60, 16)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(r, c, cell, bold if r in header else None)
                    elif cell is not None:
                        sheet.write_number(r, c, cell)
    return data.getvalue()


def typed_sheet(targets: Mapping[str, Target], cells: Mapping[str, Mapping[str, str]]) -> bytes:
    """What someone typed, by spring and characteristic, as a sheet."""
    text = io.StringIO()
    header = ["id", *(heading(name, target.drawn.symbol) for name, target in targets.items())]
    rows = ([escaped(spring), *(_typed(row.get(name, "")) for name in targets)] for spring, row in cells.items())
    csv.writer(text).writerows([header, *rows])
    return text.getvalue().encode()


def _typed(text: str) -> str:
    """A number keeps its sign. Any other text that a spreadsheet would run is escaped."""
    text = " ".join(text.split())
    return text if re.fullmatch(r"[+-][\d.,]*(?: ?[^\W\d_]{1,4})?", text) else escaped(text)
