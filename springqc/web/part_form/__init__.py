"""The form of a part, which can say all that a part file can."""

from springqc.web.part_form import fields
from springqc.web.part_form.changes import changes
from springqc.web.part_form.faults import by_field, without_aql
from springqc.web.part_form.notations import WHERE
from springqc.web.part_form.rows import names_taken
from springqc.web.part_form.showing import classes_of, values_of
from springqc.web.part_form.writing import text_of

__all__ = ["WHERE", "by_field", "changes", "classes_of", "fields", "names_taken", "text_of", "values_of", "without_aql"]
