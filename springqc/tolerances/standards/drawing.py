"""No standard: every limit comes from the part file."""

from springqc.base.messages import Message
from springqc.tolerances.standard import Standard


class DrawingOnly(Standard):
    name = "drawing"
    needs_dimensions = False

    @property
    def edition(self) -> str:
        return Message("edition.drawing", "the drawing")


STANDARD = DrawingOnly
