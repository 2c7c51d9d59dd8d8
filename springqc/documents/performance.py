"""How well a lot's readings fit within their limits: Pp and Ppk."""

import numpy as np

from reports import Block, Heading, Paragraph, Table
from springqc.documents.charts import FEWEST_FOR_A_SHAPE
from springqc.documents.wording import named
from springqc.inspection.result import Inspection
from springqc.statistics.capability import capability, speaks_against_normal

#: Below this many readings the indices' intervals are so wide that the reader is cautioned.
_SMALL_SAMPLE = 30


def performance(result: Inspection) -> list[Block]:
    rows = []
    for x in result.characteristics.values():
        enough = x.count >= FEWEST_FOR_A_SHAPE
        if enough and x.mean is not None and x.sd and (found := capability(x.count, x.mean, x.sd, *x.tolerance_limits)):
            values = result.readings.column(x.name)
            cautions = ["small sample"] if x.count < _SMALL_SAMPLE else []
            if speaks_against_normal(values[~np.isnan(values)]):
                cautions.append("not normal")
            rows.append(
                [
                    named(x),
                    str(x.count),
                    f"{x.sd:.{x.decimals + 1}f}",
                    str(found.p or "–"),
                    str(found.pk),
                    ", ".join(cautions),
                ]
            )
    if not rows:
        return []
    return [
        Heading("Process performance"),
        Table(["Characteristic", "Count", "s", "Pp (95 % interval)", "Ppk (95 % interval)", "Caution"], rows, "lrrrrl"),
        Paragraph(
            (
                "Pp and Ppk play no part in the verdict. They assume a normal distribution, and are rough below "
                f"{_SMALL_SAMPLE} readings."
            ),
            small=True,
        ),
    ]
