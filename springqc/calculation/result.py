"""What a calculation finds. Numbers are unrounded, in N, mm, MPa, Hz and kg; None is unknown or does not apply."""

from typing import ClassVar, Literal

from pydantic import Field

from springqc.base.messages import Message
from springqc.base.results import Result, Sentence, WithMessages, empty_list
from springqc.base.rounding import figure
from springqc.spring.strength import Goodman

Status = Literal["pass", "fail", "not-assessed"]

#: A check's value and limit are printed to this many significant figures, and compared as printed.
DIGITS = 4


class Check(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("detail",)

    name: str
    status: Status
    clause: str
    detail: Sentence
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    #: Of `lower` and `upper`, the one nearer to the value.
    limit: float | None = None
    unit: str = ""
    #: The limit was read off a graph.
    approximate: bool = False

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    def describe_limit(self) -> str:
        lower, upper = (None if bound is None else figure(bound, DIGITS) for bound in (self.lower, self.upper))
        text = f"{lower} to {upper}" if lower and upper else f"≥ {lower}" if lower else f"≤ {upper}" if upper else ""
        return f"{text} (approximate)" if self.approximate else text


def compared(
    name: str,
    clause: str,
    detail: Message,
    value: float,
    lower: float | None = None,
    upper: float | None = None,
    unit: str = "",
    approximate: bool = False,
) -> Check:
    """
    >>> compared("Ln", "9.9", "", 106.7, lower=106.7025).status, compared("Ln", "9.9", "", 106.6, lower=106.7).status
    ('pass', 'fail')
    """

    def printed(number: float) -> float:
        return float(figure(number, DIGITS))

    out = (lower is not None and printed(value) < printed(lower)) or (
        upper is not None and printed(value) > printed(upper)
    )
    limit = min((bound for bound in (lower, upper) if bound is not None), key=lambda bound: abs(bound - value))
    return Check(
        name=name, status="fail" if out else "pass", clause=clause, detail=detail, value=value,
        lower=lower, upper=upper, limit=limit, unit=unit, approximate=approximate,
    )  # fmt: skip


def not_assessed(name: str, clause: str, why: Message, value: float | None = None, unit: str = "") -> Check:
    return Check(name=name, status="not-assessed", clause=clause, detail=why, value=value, unit=unit)


class Transverse(Result):
    """Under the transverse force: the shift sideways, the combined stress, and the force that lifts an end."""

    sQ: float
    tau_max: float
    tau_k_max: float
    lift_off: float


class Load(Result):
    """The spring at one length. `tau` is without k, and `RQ` the transverse rate."""

    name: str
    working: bool = False
    length: float
    s: float
    F: float
    tau: float
    tau_k: float
    W: float
    eta: float | None = None
    RQ: float | None = None
    transverse: Transverse | None = None


class Values(Result):
    """Under the standards' symbols. n is at Ln, c at solid; `G_t` and `R_t` are at the working temperature."""

    w: float
    k: float
    L0: float
    D: float
    G: float
    G_t: float
    R: float
    R_t: float
    E: float | None = None
    Lc: float | None = None
    Ln: float | None = None
    sn: float | None = None
    sc: float | None = None
    tau_n: float | None = None
    tau_c: float | None = None
    tau_kn: float | None = None
    tau_kc: float | None = None
    tau_impact: float | None = None
    mass: float | None = None
    pitch: float | None = None
    dDe: float | None = None
    sleeve: float | None = None
    mandrel: float | None = None
    fe: float | None = None
    #: The first three modes, with both ends fixed and with one end free.
    surge: list[float] = Field(default_factory=empty_list)
    surge_one_end_free: list[float] = Field(default_factory=empty_list)
    seating: float | None = None
    sK: float | None = None
    initial_tension: float | None = None


class Fatigue(Result):
    """The stress cycle, with k, and the Goodman line if we have one."""

    lower: float
    upper: float
    figure: int | None = None
    line: Goodman | None = None


class Calculation(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

    part: str
    description: str | None = None
    kind: Literal["compression", "extension"]
    material: str
    spring: str
    service: str
    method: str
    values: Values
    loads: list[Load]
    fatigue: Fatigue | None = None
    checks: list[Check]
    #: Whether the checks that were made cover its strength in this service.
    strength_assessed: bool
    notes: list[Sentence]

    def with_status(self, status: Status) -> list[Check]:
        return [check for check in self.checks if check.status == status]
