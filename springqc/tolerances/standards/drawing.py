"""No standard: every limit comes from the part file."""

from springqc.tolerances.standard import Standard


class DrawingOnly(Standard):
    name = "drawing"
    needs_dimensions = False

    @property
    def edition(self) -> str:
        return "the drawing"


STANDARD = DrawingOnly
