"""Quality inspection and tolerance checking for helical compression springs.

Names are imported when they are first used, so that `import springqc` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from springqc.errors import InputError, RefusedError, SpringQCError
from springqc.version import __version__

if TYPE_CHECKING:
    from springqc.documents.report import write_report
    from springqc.inspection.lots import inspect, read_lot
    from springqc.inspection.result import Inspection
    from springqc.measurements.options import ReadOptions
    from springqc.part import Part, load_part, parse_part
    from springqc.tolerances import Limit, Limits, limits

__all__ = [
    "InputError",
    "Inspection",
    "Limit",
    "Limits",
    "Part",
    "ReadOptions",
    "RefusedError",
    "SpringQCError",
    "__version__",
    "inspect",
    "limits",
    "load_part",
    "parse_part",
    "read_lot",
    "write_report",
]

_HOMES = {
    "documents.report": "write_report",
    "inspection.lots": "inspect read_lot",
    "inspection.result": "Inspection",
    "measurements.options": "ReadOptions",
    "part": "Part load_part parse_part",
    "tolerances": "Limit Limits limits",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"springqc.{module}"), name)
        raise AttributeError(f"module 'springqc' has no attribute {name!r}")
