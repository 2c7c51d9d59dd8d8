"""A document model and its renderers: `reports.terminal`, `reports.html` and `reports.pdf`."""

from reports.chart import Chart, Line, Series
from reports.model import (
    Attachment,
    Banner,
    Block,
    Bullets,
    Cell,
    Charts,
    Document,
    Facts,
    Fields,
    Heading,
    Letterhead,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
    Tone,
)

__all__ = [
    "Attachment",
    "Banner",
    "Block",
    "Bullets",
    "Cell",
    "Chart",
    "Charts",
    "Document",
    "Facts",
    "Fields",
    "Heading",
    "Letterhead",
    "Line",
    "PageBreak",
    "Paragraph",
    "Series",
    "Signatures",
    "Table",
    "Tone",
]
