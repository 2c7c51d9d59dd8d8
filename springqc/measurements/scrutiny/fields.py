"""What a sheet's fields claim of its lot: its number, its counts, its day and its terms."""

from springqc.measurements.forms import kinds
from springqc.measurements.forms.labels import known_kind, label_kind
from springqc.measurements.forms.model import BLANK, Form
from springqc.measurements.forms.statements import Statement
from springqc.measurements.readings import Claim
from springqc.measurements.scrutiny import days, terms


def claims_of(statements: list[Statement], form: Form, springs: int) -> list[Claim]:
    """Give what the fields say of the lot, so that it can be compared with the lot at hand."""
    claims = _perhaps_the_lot(statements, form)
    for statement in (x for x in statements if x.label and x.value):
        field = form.field(statement.label)
        kind = field.holds if field else known_kind(statement.label)
        grid = statement.line.grid
        cells = grid.lines([statement.line.row])
        number = kinds.count_in(statement.value)
        if field and kind in ("lot", "part") and known_kind(statement.label) != kind:
            claims.append(Claim(grid, cells, kind, statement.value, "named"))
        is_counted = kind == "count" or (kind == "lot-size" and field is not None)
        is_usual = field is not None and kinds.is_among(statement.value, field.good)
        if is_counted and number is not None and not is_usual and (number != springs or kind == "lot-size"):
            claims.append(Claim(grid, cells, "count", str(number), "named", said=statement.text))
    return [*claims, *days.claims_in_fields(statements, form), *terms.claims_of(statements, form, springs)]


def _perhaps_the_lot(statements: list[Statement], form: Form) -> list[Claim]:
    """Where a form has no field for the lot, its only reference under an unknown label may be that."""
    unknown = [x for x in form.fields if x.holds == "reference" and BLANK not in x.label and not label_kind(x.label)]
    if len(unknown) != 1 or any(field.holds == "lot" for field in form.fields):
        return []
    own = (x for x in statements if x.value and form.field(x.label) == unknown[0])
    return [Claim(x.line.grid, x.line.grid.lines([x.line.row]), "lot", x.value, "perhaps") for x in own]
