"""What a steel mill states of a heat."""

from pydantic import Field

from springqc.base.results import Result


class MillStatement(Result):
    """The mill of a heat, and the analysis that it states."""

    name: str
    mill: str | None = None
    #: By element, in the mill's order and digits: a percentage such as "0.520" or "<0.005", or else "15 ppm".
    analysis: dict[str, str] = Field(default_factory=dict)

    def is_contradicted_by(self, later: "MillStatement") -> bool:
        """Say whether a later revision has changed or dropped anything that this one says."""
        return self.mill not in (None, later.mill) or not self.analysis.items() <= later.analysis.items()
