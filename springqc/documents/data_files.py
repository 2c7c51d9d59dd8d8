"""The readings and the result, as the files that a PDF carries."""

from reports import Attachment
from springqc.inspection.result import Inspection
from springqc.measurements.writing import reading_rows, to_csv


def attachments(result: Inspection) -> list[Attachment]:
    return [
        Attachment("readings.csv", "text/csv", "Every reading", to_csv(reading_rows(result.readings, result.units))),
        Attachment("result.json", "application/json", "Limits, plans and verdict", result.model_dump_json().encode()),
    ]
