"""The settings and remedies that messages of several packages name. One that a single module names stands there."""

from springqc.base.messages import Action


def _reading_setting(name: str, label: str) -> Action:
    return Action(f"setting.{name}", f"--{name}", f"“{label}” under “How the files are read”", "reading")


COLUMN = _reading_setting("column", "Columns")
DECIMAL = _reading_setting("decimal", "Decimal mark")
ENCODING = _reading_setting("encoding", "Encoding")
SHEET = _reading_setting("sheet", "Worksheet")
FORCE_UNIT = _reading_setting("force-unit", "Force unit")
TRAVEL_UNIT = _reading_setting("travel-unit", "Travel unit")
START_LENGTH = _reading_setting("start-length", "Start length")
FRAME_STIFFNESS = _reading_setting("frame-stiffness", "Frame stiffness")

ASSIGN_COLUMN = Action(
    "action.assign-column", "--column NAME=HEADER names one", "assign one under “How the files are read”", "reading"
)
DECLARE_FIRST = Action(
    "action.declare-first", "declare that with --first", "tick the box beside the button that records the lot"
)
YOUR_NAME = Action("setting.by", "your name (--by)", "your name")
