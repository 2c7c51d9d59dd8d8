"""Quality inspection and tolerance checking for helical compression springs.

Names are imported when they are first used, so that `import springqc` costs nothing.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from springqc.base.errors import InputError, RefusedError, SpringQCError
from springqc.base.moved import MOVED, Finder
from springqc.version import __version__

if TYPE_CHECKING:
    from springqc.calculation import Calculation, calculate
    from springqc.documents.report import write_report
    from springqc.doubts import Doubt
    from springqc.inspection.learning import make_form
    from springqc.inspection.lots import inspect, read_lot
    from springqc.inspection.request import Lot
    from springqc.inspection.result import Inspection
    from springqc.library.example_works import example_works
    from springqc.library.records import QuestionsError, Records
    from springqc.measurements.forms.files import load_form
    from springqc.measurements.forms.model import Form
    from springqc.measurements.options import ReadOptions
    from springqc.part import Part, load_part, parse_part
    from springqc.part.reading import load_any_part
    from springqc.records.lots.model import LotRecord
    from springqc.sizing.need import Need
    from springqc.sizing.search import design
    from springqc.spring.combinations import PreloadedSeries, TwoRate, in_series, nested, nested_forces
    from springqc.studies.study import study
    from springqc.tolerances import Limit, Limits, limits

__all__ = [
    "Calculation",
    "Doubt",
    "Form",
    "InputError",
    "Inspection",
    "Limit",
    "Limits",
    "Lot",
    "LotRecord",
    "Need",
    "Part",
    "PreloadedSeries",
    "QuestionsError",
    "ReadOptions",
    "Records",
    "RefusedError",
    "SpringQCError",
    "TwoRate",
    "__version__",
    "calculate",
    "design",
    "example_works",
    "in_series",
    "inspect",
    "limits",
    "load_any_part",
    "load_form",
    "load_part",
    "make_form",
    "nested",
    "nested_forces",
    "parse_part",
    "read_lot",
    "study",
    "write_report",
]

_HOMES = {
    "calculation": "Calculation calculate",
    "documents.report": "write_report",
    "doubts": "Doubt",
    "inspection.learning": "make_form",
    "inspection.lots": "inspect read_lot",
    "inspection.request": "Lot",
    "inspection.result": "Inspection",
    "library.example_works": "example_works",
    "library.records": "QuestionsError Records",
    "records.lots.model": "LotRecord",
    "measurements.forms.files": "load_form",
    "measurements.forms.model": "Form",
    "measurements.options": "ReadOptions",
    "part": "Part load_part parse_part",
    "part.reading": "load_any_part",
    "sizing.need": "Need",
    "sizing.search": "design",
    "spring.combinations": "PreloadedSeries TwoRate in_series nested nested_forces",
    "studies.study": "study",
    "tolerances": "Limit Limits limits",
}

sys.meta_path.append(Finder())

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"springqc.{module}"), name)
        if f"springqc.{name}" in MOVED:
            return import_module(f"springqc.{name}")
        raise AttributeError(f"module 'springqc' has no attribute {name!r}")
