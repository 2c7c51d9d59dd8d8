"""What a document says, apart from how it is shown. All text is plain: no renderer reads markup in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from reports.chart import Chart

Tone = Literal["good", "bad", "open"]

#: Signs that tell the tones apart without colour.
SIGNS: dict[Tone, str] = {"good": "✓", "bad": "✗", "open": "?"}


@dataclass(frozen=True)
class Banner:
    """The result, large."""

    text: str
    tone: Tone
    lines: Sequence[str] = ()


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False
    #: On paper it stands on a shaded ground.
    boxed: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]
    small: bool = False


@dataclass(frozen=True)
class Facts:
    """Labelled values. One that is None or empty is left out."""

    items: Sequence[tuple[str, object]]

    @property
    def given(self) -> list[tuple[str, str]]:
        """The facts that have a value. A text is handed on as it is, since `str` would strip it of its own type."""
        filled = [(label, value) for label, value in self.items if value not in (None, "")]
        return [(label, value if isinstance(value, str) else str(value)) for label, value in filled]


@dataclass(frozen=True)
class Fields(Facts):
    """Facts that paper shows as a form does: side by side, each below its label."""


class Cell(NamedTuple):
    """A table cell that stands out, also in black and white."""

    text: str
    tone: Tone | None = None
    #: On paper it stands in small print below the row, from this cell to the right edge.
    note: str = ""


@dataclass(frozen=True)
class Table:
    """`align` has a letter for each column: l or r."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    align: str
    #: The column that takes up the spare width on paper, and the first to wrap. Without one, all share it.
    stretched: int | None = None

    @property
    def cells(self) -> list[list[Cell]]:
        return [[cell if isinstance(cell, Cell) else Cell(cell) for cell in row] for row in self.rows]


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Signatures:
    """Lines to sign on, on paper."""

    labels: Sequence[str]


@dataclass(frozen=True)
class PageBreak:
    pass


Block = Banner | Heading | Paragraph | Bullets | Facts | Table | Charts | Signatures | PageBreak


@dataclass(frozen=True)
class Letterhead:
    name: str
    lines: Sequence[str] = ()
    logo: bytes | None = None
    qr: str | None = None
    qr_caption: str = ""


@dataclass(frozen=True)
class Attachment:
    name: str
    media_type: str
    description: str
    data: bytes


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    subtitle: str = ""
    #: Printed at the foot of every page, so that a loose page can be placed.
    footer: str = ""
    letterhead: Letterhead | None = None
    attachments: Sequence[Attachment] = ()
    keywords: str = ""
    #: A warning that paper shows at the top of every page, such as that the document is only a specimen.
    stamp: str = ""
    #: Write PDF/A-3B.
    archival: bool = False
    #: The tag of its language, or of the first of two.
    language: str = "en"
    #: How the pages are numbered. Only these two names in braces are filled in.
    page_numbers: str = "Page {page} of {pages}"
    #: Where to look, before the computer's own fonts, for a character that the built-in fonts lack.
    font_folders: Sequence[Path] = ()
    #: Its own number, which paper shows opposite the title.
    number: str = ""
