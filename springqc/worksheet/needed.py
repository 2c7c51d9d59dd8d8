"""On how many springs each reading is taken. The grid and the rig ask for the same."""

from collections.abc import Mapping

from springqc.inspection.result import Inspection
from springqc.measurements.targets import Targets
from springqc.tolerances import Limits


def sample_sizes(result: Inspection) -> dict[str, int]:
    """Give each characteristic's sample as things stand, which takes in a second sample once it is due."""
    sizes = {}
    for name, limit in result.characteristics.items():
        sample = result.alone.get(name) or result.classes[limit.class_]
        sizes[name] = sample.n
    return sizes


def with_serving_readings(sizes: Mapping[str, int], limits: Limits, targets: Targets, own_rate: bool) -> dict[str, int]:
    """Add the readings that only serve others: the coils of a solid length, and the two behind a rate or a difference.

    With `own_rate`, R is measured on each spring, as from a stroke, and needs no forces.
    """
    needed = dict(sizes)
    for name, behind in limits.derived_from.items():
        if name == "R" and own_rate:
            continue
        for reading in behind:
            needed[reading] = max(sizes[name], needed.get(reading, 0))
    if "nt" in targets and "Lc" in needed:
        needed["nt"] = max(needed["Lc"], needed.get("nt", 0))
    return needed
