"""Bytes to text, for every file that people write."""

import codecs
import re
from collections.abc import Callable, Collection

from springqc.base.actions import ENCODING
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
#: The code pages of Windows: Western first, then Japanese, Korean and Chinese, then the others.
_CODE_PAGES = ("cp1252", "cp932", "cp949", "gb18030", "cp950", "cp1250", "cp1251", "cp1253", "cp1254", "cp874")
_CONTROL = bytes([*range(9), 0x0E, *range(0x10, 0x14), *range(0x15, 0x1A)])


def to_utf8(
    file: File,
    encoding: str | None = None,
    expected: Collection[str] = (),
    common: Callable[[], Collection[str]] = tuple,
) -> tuple[bytes, str | None]:
    """The file as UTF-8 with LF line ends, and the code page if it had to be guessed.

    `expected` are names that the file is likely to hold. A code page that spells one of them is no guess.
    `common` gives words that many such files hold, which only make the guess a better one.
    """
    data, guessed = file.data, None
    if encoding and not encoding.isprintable():
        raise InputError(
            Message("encoding.no-name", "this is not the name of an encoding; try cp1252 or shift_jis", Place(ENCODING))
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _unmarked_utf16(data)
    if encoding or not data.isascii():
        try:
            data = data.decode(encoding or "utf-8").encode()
        except LookupError:
            fault = Message(
                "encoding.unknown",
                '"{encoding}" is not an encoding; try cp1252 or shift_jis',
                Place(ENCODING),
                encoding=str(encoding),
            )
            raise InputError(fault) from None
        except UnicodeError as error:
            if encoding:
                fault = Message(
                    "encoding.misfit",
                    "the file is not valid {encoding} text; export the file again",
                    Place(file.name),
                    encoding=encoding,
                )
                raise InputError(fault) from error
            page = _spelling(data, [*expected, *common()]) or _code_page(data)
            text = data.decode(page, errors="backslashreplace")
            guessed = None if _letters_spelt(text[: 16 * _SAMPLE].casefold(), _spelt_apart(expected)) else page
            data = text.encode()
        data = data.replace(codecs.BOM_UTF8, b"")
    # DOS programs end a file with Ctrl-Z.
    data = data.rstrip(b"\x1a")
    if b"\0" in data or len(data[:_SAMPLE].translate(None, _CONTROL)) < len(data[:_SAMPLE]):
        raise InputError(
            Message(
                "encoding.no-text",
                "this is not a text file or workbook, or it is damaged; export it again",
                Place(file.name),
            )
        )
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, guessed


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _beyond_ascii(data: bytes) -> bytes:
    return b"\n".join(line for line in data[: 16 * _SAMPLE].splitlines() if not line.isascii())[:_SAMPLE]


def _spelling(data: bytes, expected: Collection[str]) -> str | None:
    """The code page in which the file holds the most of these names.

    >>> _spelling("No,하중".encode("cp949"), ["하중", "F1"])
    'cp949'
    """
    names = _spelt_apart(expected)
    sample = _beyond_ascii(data)
    hits = {page: _letters_spelt(sample.decode(page, errors="replace").casefold(), names) for page in _CODE_PAGES}
    return max(hits, key=lambda page: hits[page]) if any(hits.values()) else None


def _spelt_apart(names: Collection[str]) -> set[str]:
    """Give the names that not every code page spells alike."""
    return {name.casefold() for name in names if not name.isascii()}


def _letters_spelt(text: str, names: Collection[str]) -> int:
    return sum(len(name) for name in names if name in text)


def likely_encoding(data: bytes) -> str | None:
    """For a message, where a file is not UTF-8 and its headers were not understood."""
    from charset_normalizer import from_bytes

    best = from_bytes(_beyond_ascii(data), cp_isolation=list(_CODE_PAGES)).best()
    return best.encoding if best else None


def _code_page(data: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can garble a name but never a reading."""
    sample = _beyond_ascii(data)
    # Western text has lone accented letters, on which statistical detection is unreliable.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}", sample):
        return "cp1252"
    try:
        japanese = sample.decode("cp932")
        if re.search(rb"[\x81-\x9f]", sample) and not re.search("[\ue000-\uf8ff]", japanese):
            return "cp932"
    except UnicodeError:
        pass
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932"]).best()
    return best.encoding if best else "cp1252"
