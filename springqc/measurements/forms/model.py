"""A form, as plain data. Its texts are only ever compared with a sheet's, and are never run as code or as a pattern."""

import unicodedata
from datetime import date
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field as Default
from pydantic import model_validator

from springqc.base.config import Name, Section, Text, key_named
from springqc.base.messages import Message
from springqc.base.results import empty_list

#: The version of a form's file.
FORMAT = 1
#: Stands in a field's label for what may change, as in "Page … of …".
BLANK = "…"

#: Which way the table runs: a row or a column for each spring, a row for each reading, or the points of a curve.
Way = Literal["rows", "columns", "readings", "curve"]
#: What a field, or a column that has no readings, may hold. docs/forms.md says what each allows.
Kind = Literal[
    "status", "fixed", "name", "date", "due", "reference", "description", "number", "count", "failures", "pages",
    "lot", "part", "revision", "heat", "lot-size",
]  # fmt: skip
#: What only a column can hold. The last five are the parts of a curve, and of a table with one row a reading.
ColumnKind = Literal[Kind, "reading", "id", "unrelated", "force", "travel", "length", "characteristic", "value"]
#: What a row of the table holds, if it is no spring.
RowKind = Literal[
    "nominal", "lower", "upper", "tolerance", "upper-deviation", "lower-deviation", "specification", "test-point",
    "mean", "min", "max", "statistic", "control",
]  # fmt: skip

Label = Annotated[Text, Default(min_length=1)]


@lru_cache(maxsize=16384)
def plain(text: str) -> str:
    """Give a text without what tells no two texts apart: its case, its spacing and a colon at its end.

    >>> plain(" Checked  BY：")
    'checked by'
    """
    text = " ".join(unicodedata.normalize("NFKC", text).split()).rstrip(": ")
    # Only their case tells the wire's d from the coil's D.
    return text if text in ("d", "D") else text.casefold()


class Column(Section):
    """The cells under one header. In a check sheet, where the springs run across, they are a row."""

    header: Text
    holds: ColumnKind
    #: Of a column of readings.
    characteristic: Name | None = None
    unit: Text = ""
    #: The test point that the header states, such as "55 mm".
    at: Text = ""
    #: The values that say nothing against a spring. An empty one allows an empty cell.
    good: list[Text] = Default(default_factory=empty_list)

    @model_validator(mode="after")
    def _names_its_readings(self) -> Self:
        if (self.holds == "reading") != (self.characteristic is not None):
            raise ValueError(
                Message(
                    "form.characteristic",
                    'a column with holds = "reading" needs {key}, and no other column has it',
                    key=key_named("characteristic"),
                )
            )
        return self


class Row(Section):
    """A row of the table that is no spring."""

    label: Label
    holds: RowKind


class Field(Section):
    """A label with a value, above or below the table."""

    label: Label
    holds: Kind
    #: The values that are allowed besides those of its kind. A status has no others.
    good: list[Text] = Default(default_factory=empty_list)


class Form(Section):
    """What a kind of sheet looks like. One that nobody has confirmed only guides the reading, and is not strict."""

    format: Literal[1] = 1
    name: Text = ""
    confirmed_by: Text = ""
    confirmed_on: date | None = None
    layout: Way | None = None
    #: What `ReadOptions` had to say about the sheet from which it was made.
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None
    sheet: Name | None = None
    #: Text that is always the same. One that stands twice on a page is listed twice.
    texts: list[Label] = Default(default_factory=empty_list)
    columns: list[Column] = Default(default_factory=empty_list)
    rows: list[Row] = Default(default_factory=empty_list)
    fields: list[Field] = Default(default_factory=empty_list)
    #: By a column's header, the answer to a question on its unit or its role, as in a part file.
    answers: dict[Name, Name] = Default(default_factory=dict)

    @model_validator(mode="after")
    def _says_each_once(self) -> Self:
        labels = {
            "columns": [column.header for column in self.columns],
            "rows": [row.label for row in self.rows],
            "fields": [field.label for field in self.fields],
        }
        for section, own in labels.items():
            seen = set()
            for label in own:
                if plain(label) in seen:
                    raise ValueError(
                        Message(
                            "form.twice", '{key} has "{label}" twice; keep one', key=key_named(section), label=label
                        )
                    )
                seen.add(plain(label))
        return self

    @property
    def characteristics(self) -> set[str]:
        """The characteristics that a part must have for this form to serve it."""
        return {column.characteristic for column in self.columns if column.characteristic}

    def column(self, header: str) -> Column | None:
        return next((column for column in self.columns if plain(column.header) == plain(header)), None)

    def row(self, label: str) -> Row | None:
        return next((row for row in self.rows if plain(row.label) == plain(label)), None)

    def field(self, label: str) -> Field | None:
        return next((field for field in self.fields if plain(field.label) == plain(label)), None)

    def over(self, other: "Form") -> "Form":
        """Give this form, with the entries of another for whatever it does not speak of itself."""
        entries = {
            "columns": [*self.columns, *(x for x in other.columns if not self.column(x.header))],
            "rows": [*self.rows, *(x for x in other.rows if not self.row(x.label))],
            "fields": [*self.fields, *(x for x in other.fields if not self.field(x.label))],
            "answers": other.answers | self.answers,
        }
        return self.model_copy(update=entries)

    def corrected(self, corrections: "Form") -> "Form":
        """Give this form with the entries of another in place of its own."""
        merged = corrections.over(self)
        moved = corrections.characteristics
        columns = [
            x
            if x.characteristic not in moved or x in corrections.columns
            else Column.model_construct(header=x.header, holds="unrelated")
            for x in merged.columns
        ]
        return self.model_copy(
            update={"columns": columns, "rows": merged.rows, "fields": merged.fields, "answers": merged.answers}
        )

    def toml(self) -> str:
        """Give the text of its file."""
        import tomli_w

        return tomli_w.dumps({"format": FORMAT} | self.model_dump(exclude_defaults=True))


#: What a sheet is read by where nothing is known of it.
NO_FORM = Form.model_construct()
