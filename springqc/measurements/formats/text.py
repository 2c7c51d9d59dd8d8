"""Delimited text: CSV and its kin."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

import numpy as np

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.measurements.formats.bulk import Lines, Read, by_digits, by_pandas, has_long_numbers, line_breaks
from springqc.measurements.formats.digits import EXACT_DIGITS
from springqc.measurements.formats.grid import HEAD_ROWS, Block, Grid, Row, cell_at, check_size
from springqc.measurements.options import Mark
from springqc.measurements.readings import Cells

_PLAIN = re.compile(r'[ "]*[-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?[ "]*')
#: Numbers with colons between them, but not a time of day.
_BETWEEN_COLONS = re.compile(r"(?!\d\d?:\d\d(?::|$))[-+\d.,eE]+(?: *: *[-+\d.,eE]+)+")


@dataclass(eq=False)
class TextGrid(Grid):
    """Delimited UTF-8 text with LF line ends."""

    data: bytes = b""

    def records(self) -> Iterator[Row]:
        lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="\n")
        if self.separator == " ":
            lines = map(_bind_names, lines)
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        line = 0
        try:
            for row in reader:
                # A stray quote swallows the springs below it without a sound, so it must not pass for a remark.
                if reader.line_num > line + 1 and self._swallows_rows(row):
                    raise InputError(
                        Message(
                            "text.open-quote",
                            "a quotation mark opens a cell that runs over the rows below; check the quotation marks",
                            self.at_row(line),
                        )
                    )
                line = reader.line_num
                yield row
        except csv.Error as error:
            fault = Message("text.damaged", "{why}; check the quotation marks", self.at_row(line), why=str(error))
            raise InputError(fault) from error

    @cached_property
    def line_count(self) -> int:
        """With the empty line after a last line break."""
        return line_breaks(self.data) + 1

    @cached_property
    def head(self) -> list[Row]:
        return [list(map(str.strip, row)) for row in islice(self.records(), HEAD_ROWS)]

    def _swallows_rows(self, row: Row) -> bool:
        below = (line for cell in row for line in cell.split("\n")[1:])
        return any(line.count(self.separator) >= len(row) - 1 and re.search(r"\d", line) for line in below)

    def numbers(self, start: int, width: int, wanted: Collection[int], mark: Mark) -> Block | None:
        offset = 0
        for _ in range(start):
            offset = self.data.find(b"\n", offset) + 1 or len(self.data)
        if mark == self.separator or self.separator == " " or _widths_of(self.data[:offset], self.separator) is None:
            return None
        rows = max(0, self.line_count - start - self.data.endswith(b"\n"))
        lines = Lines(self.data, offset, self.separator, mark, rows, width, wanted)
        ids = self._ids(start, wanted)
        check_size(self.where, rows - 1, width)
        # A short sheet with ids is quicker read cell by cell.
        read = by_digits(lines, ids if rows > HEAD_ROWS else None) or self._by_pandas(lines, start, ids)
        if read is None:
            return None
        named = [] if ids is None else [ids]
        places = np.arange(start, start + len(read.columns[0]))
        return Block(read.columns, places, named * read.distinct, named * read.numbered)

    def _by_pandas(self, lines: Lines, start: int, ids: int | None) -> Read | None:
        if (widths := self._line_widths) is None:
            return None
        columns = int(widths[start:].max(initial=lines.columns))
        check_size(self.where, len(widths) - 1 - start, columns)
        # A short sheet is not worth pandas' import. But pandas may differ in a long number's last bit, and a lot's
        # readings are known again by their bits, so those stay with pandas.
        if lines.rows <= HEAD_ROWS and not has_long_numbers(lines):
            return None
        read = by_pandas(lines._replace(columns=columns), ids)
        if read is None or any((np.abs(read.columns[i]) >= 10**EXACT_DIGITS).any() for i in lines.wanted):
            return None
        return read

    def _ids(self, start: int, wanted: Collection[int]) -> int | None:
        """The first column of text whose first cells all differ."""
        rows = self.head[start:]
        others = (i for i in range(len(rows[0]) if rows else 0) if i not in wanted)
        return next((i for i in others if len({cell_at(row, i) for row in rows}) == len(rows)), None)

    def widths(self) -> Cells:
        return super().widths() if self._line_widths is None else self._line_widths

    @cached_property
    def _line_widths(self) -> Cells | None:
        """pandas does not check the length of every row, and silently shifts or cuts some that are too long."""
        return _widths_of(self.data, self.separator)


def _widths_of(data: bytes, sign: str) -> Cells | None:
    """Count the cells of each line. Gives None where quotes make lines and rows differ."""
    separator = sign.encode()
    skeleton = data.translate(None, bytes(set(range(256)) - set(separator + b'\n"')))
    if b'"' in skeleton:
        quoted = rb'(?<![^\n%s])"[^"\n]*"(?![^\n%s])' % (re.escape(separator), re.escape(separator))
        bare = re.sub(quoted, b"", data)
        if b'"' in bare:
            return None
        skeleton = bare.translate(None, bytes(set(range(256)) - set(separator + b"\n")))
    ends = np.flatnonzero(np.frombuffer(skeleton + b"\n", np.uint8) == 10)
    return np.diff(ends, prepend=-1).astype(np.int32)


def _bind_names(line: str) -> str:
    """Where spaces separate, those inside a name such as "Axial force (N)" must not."""
    line = line.strip().lstrip("#% ")
    inside = r" +(?=[(\[])|(?:(?<=[^\W\d])|(?<=[^\W\d]\.)) (?=[^\W\d])" if "  " in line else r" +(?=[(\[])"
    return re.sub(inside, "\xa0", line)


def text_grid(where: str, data: bytes) -> TextGrid:
    if declared := re.match(rb'"?sep=([ ,;:|\t])"?[ \t,;]*(?=\n)', data, re.IGNORECASE):
        grid = TextGrid(where, separator=declared[1].decode(), data=data[declared.end() :])
    else:
        grid = TextGrid(where, separator=_separator(data[:262144].decode(errors="ignore")), data=data)
    check_size(where, grid.line_count - 1 - HEAD_ROWS, 1)
    return grid


def _separator(sample: str) -> str:
    """The sign that splits the lines into the most numbers; for a single column, one that is not in it."""
    lines = [line.strip(" ") for line in sample.split("\n", HEAD_ROWS + 50)[: HEAD_ROWS + 50] if line.strip()]
    lines = [
        re.sub(r'"[^"]*"', lambda cell: "0" if _PLAIN.fullmatch(cell[0]) else "q", line) if '"' in line else line
        for line in lines[:: len(lines) // 30 + 1]
    ]
    text = re.sub(r'"[^"\n]*"', "q", sample[:16384])

    @cache
    def score(separator: str) -> tuple[int, int]:
        split = [line.split(separator) for line in lines if separator in line]
        return sum(bool(_PLAIN.fullmatch(cell)) for cells in split for cell in cells), len(split)

    best = max("\t;|,", key=score)
    # Commas that stand only between digits, one to a number, are decimal marks.
    decimal_commas = not re.search(r"(?<!\d),|,(?!\d)|,\d+[.,]\d+[.,]|\.\d{1,2},|\.\d{4,},|,\d+\.\d", text)
    if (
        any(score(best))
        and not (best == "," and decimal_commas)
        and (score(best)[0] or score(best)[1] * 2 > len(lines))
    ):
        return best
    if sum(bool(_BETWEEN_COLONS.fullmatch(line)) for line in lines) * 2 > len(lines):
        return ":"
    one_value = re.compile(r"[-+]?\d{1,3}( \d{3})+([.,]\d+)?( \D+)?")
    spaced = sum(bool(re.search(r" [-+]?\d", line)) and not one_value.fullmatch(line) for line in lines)
    if spaced * 2 >= len(lines):
        return " "
    return ";" if decimal_commas else best
