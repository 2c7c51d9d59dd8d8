"""From a part to its limits. Each standard is one module in `standards`."""

from springqc.tolerances.limit import Limit, Limits
from springqc.tolerances.resolve import check_lot_size, limits

__all__ = ["Limit", "Limits", "check_lot_size", "limits"]
