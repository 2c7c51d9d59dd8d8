"""Which format a file has, and its grids."""

import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from springqc.base import actions
from springqc.base.errors import InputError
from springqc.base.files import File, is_owner_file
from springqc.base.messages import Message, Place
from springqc.base.text import to_utf8
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.text import text_grid
from springqc.measurements.formats.unread_formats import check_format
from springqc.measurements.layouts.headers import Matcher
from springqc.measurements.vocabulary import telling_words

if TYPE_CHECKING:
    import pandas as pd

#: What stands for the name of a file, where a program gives a DataFrame.
TABLE = Message("source.table", "the table")

_BINARY_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = re.compile(rb"(?i)\s*<(?:[?!]|html|head|meta|body|table|div|style|h\d|p>|(?:\w+:)?workbook)")
_DECLARED_ENCODING = re.compile(rb"""(?i)<(?:meta|\?xml)[^<>]*(?:charset|encoding)=["']?([\w-]+)""")


def grids_of(file: File, encoding: str | None = None, matcher: Matcher | None = None) -> list[Grid]:
    """Every sheet, hidden or not. `matcher` knows the part's own names, which may settle the encoding."""
    if is_owner_file(file.name):
        raise InputError(
            Message(
                "file.owner-note",
                "is only Excel's note that a workbook is open; give the workbook itself",
                Place(file.name),
            )
        )
    matcher, guessed = matcher or Matcher({}, {}), None
    if file.data.startswith(_BINARY_WORKBOOKS):
        grids = _workbook(file, None)
    else:
        check_format(file)
        data, guessed = to_utf8(
            _without_padding(file), encoding or _declared_encoding(file), matcher.own_names, telling_words
        )
        if _MARKUP.match(data[:200]):
            grids = _workbook(file, data)
        elif data[:2000].lstrip().startswith(b"K") and (qdas := _qdas(file.name, data, matcher)) is not None:
            grids = qdas
        else:
            grids = [text_grid(file.name, data)]
    if not any(any(row) for grid in grids for row in grid.head):
        raise InputError(Message("file.no-cells", "is empty; check that it is the right file", Place(file.name)))
    for grid in grids:
        grid.file = file
    if guessed:
        grids[0].notes.append(
            Message(
                "file.encoding-guessed",
                "{file} is not UTF-8 and was read as {encoding}; {option} sets another.",
                file=file.name,
                encoding=guessed,
                option=actions.ENCODING,
            )
        )
    return grids


def _workbook(file: File, text: bytes | None) -> list[Grid]:
    from springqc.measurements.formats.workbook import workbook_grids

    return workbook_grids(file, text)


def _qdas(where: str, data: bytes, matcher: Matcher) -> list[Grid] | None:
    from springqc.measurements.formats.qdas import is_qdas, qdas_grids

    return qdas_grids(where, data, matcher) if is_qdas(data) else None


def _without_padding(file: File) -> File:
    """Take the NUL bytes out of a Q-DAS file's texts. Anywhere else they are a sign of damage."""
    if not re.match(rb"(?:\xef\xbb\xbf)?\s*K\d{4}", file.data[:2000]) or b"\0" not in file.data:
        return file
    from springqc.measurements.formats.qdas import without_padding

    return File(file.name, without_padding(file.data))


def _declared_encoding(file: File) -> str | None:
    """What a web page says of itself, if that is true."""
    if not _MARKUP.match(file.data[:200]) or not (found := _DECLARED_ENCODING.search(file.data[:4000])):
        return None
    try:
        return found[1].decode() if file.data.decode(found[1].decode()).lstrip().startswith("<") else None
    except (LookupError, UnicodeError):
        return None


def paired(files: Iterable[File]) -> list[File]:
    """With each Q-DAS value file (.dfx) put under its description (.dfd): of its name, or else the only one."""
    files = list(files)
    described = [file for file in files if file.name.lower().endswith(".dfd")]
    whole, used = [], []
    for file in files:
        if file.name.lower().endswith(".dfx"):
            stem = PurePath(file.name).stem.casefold()
            own = [other for other in described if PurePath(other.name).stem.casefold() == stem] or described
            if len(own) != 1:
                raise InputError(
                    Message(
                        "qdas.no-description",
                        "holds only values; give the .dfd file that describes them as well",
                        Place(file.name),
                    )
                )
            used.append(own[0])
            whole.append(File(file.name, own[0].data.rstrip(b"\x1a\r\n") + b"\n" + file.data))
        else:
            whole.append(file)
    return [file for file in whole if file not in used]


def frame_grid(frame: "pd.DataFrame") -> Grid:
    frame = frame.reset_index() if frame.index.name else frame
    # float32 holds 10.3 as 10.3000002; its shortest text is what was meant.
    frame = frame.apply(lambda column: column.astype(str).astype(float) if column.dtype == np.float32 else column)
    rows = frame.astype(object).where(frame.notna(), "n/a").to_numpy().tolist()
    # A date or True must never pass for a reading.
    typed = [[float(cell) if type(cell) in (float, int) else str(cell) for cell in row] for row in rows]
    return Grid(TABLE, [[str(name) for name in frame.columns], *typed])
