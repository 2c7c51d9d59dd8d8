"""Formats that people bring and that are not read, so that the refusal can name them."""

import re

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message, Place

#: Each format shows itself within so many bytes.
_BEGINNING = 4000
_SIGNATURES = {
    "MHTML": re.compile(rb"(?ims)\A(?:\xef\xbb\xbf)?\s*[\w-]+:.*^content-type:\s*multipart/related"),
    "QIF": re.compile(rb"<(?:\w+:)?QIFDocument\b"),
    "PDF": re.compile(rb"\A%PDF-"),
    "RTF": re.compile(rb"\A\{\\rtf"),
}


def unread_format(file: File, name: str) -> InputError:
    return InputError(
        Message(
            "file.unread-format",
            "this is a file in the format {format}, which is not read; save or export the readings as xlsx or CSV",
            Place(file.name),
            format=name,
        )
    )


def check_format(file: File) -> None:
    """Refuse a file that begins as one of these formats does, in UTF-8 or UTF-16."""
    beginning = file.data[:_BEGINNING].replace(b"\0", b"").lstrip(b"\xff\xfe")
    for name, signature in _SIGNATURES.items():
        if signature.search(beginning):
            raise unread_format(file, name)
