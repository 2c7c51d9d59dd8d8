"""What a person can do about a file that is not understood, in the words of the terminal and of the page."""

from springqc.base.messages import Action

ASSIGN_COLUMNS = Action(
    "action.assign-columns", "give --column NAME=HEADER", "assign it under “How the files are read”", "reading"
)


def assign(name: str) -> Action:
    """Give the remedy of naming the column that holds a characteristic."""
    return Action(
        "action.assign",
        "give --column {name}=HEADER",
        "assign the column of {name} under “How the files are read”",
        "reading",
        name=name,
    )


def column_option(name: str) -> Action:
    """Name the setting by which a column is given its role."""
    return Action(
        "setting.column-of",
        "--column {name}=HEADER",
        "the column of {name} under “How the files are read”",
        "reading",
        name=name,
    )


SHEET_BY_NAME = Action("setting.sheet-name", "--sheet NAME", "“Worksheet” under “How the files are read”", "reading")
