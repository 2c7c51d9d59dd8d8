"""Plans that count nonconforming items: IS 2500 (Part 1):2000, which equals ISO 2859-1:1999."""

from dataclasses import dataclass, replace
from typing import Literal

from sampling import tables
from sampling.notes import Note
from sampling.tables import SamplingError, Severity

STANDARD = "IS 2500 (Part 1):2000"
LEVELS = ("I", "II", "III", "S-1", "S-2", "S-3", "S-4")
#: Above this AQL the tables count nonconformities per hundred items, not nonconforming items.
HIGHEST_PERCENT_AQL = 10

Kind = Literal["single", "double", "zero", "agreed", "all", "c0"]


@dataclass(frozen=True)
class Stage:
    """One sample of `n` items. `ac` and `re` apply to the count over this and every earlier sample."""

    n: int
    ac: int
    re: int


@dataclass(frozen=True)
class Plan:
    """How many items to draw from a lot, and at what count it is accepted or rejected."""

    kind: Kind
    lot_size: int
    stages: tuple[Stage, ...]
    severity: Severity = "normal"
    aql: float | None = None
    level: str | None = None
    code_letter: str | None = None
    ac_one_step_tighter: int | None = None
    notes: tuple[str, ...] = ()

    @property
    def n(self) -> int:
        return self.stages[0].n

    @property
    def ac(self) -> int:
        return self.stages[0].ac

    @property
    def re(self) -> int:
        return self.stages[0].re

    @property
    def whole_lot(self) -> bool:
        return self.n >= self.lot_size

    @property
    def counts_nonconformities(self) -> bool:
        return self.aql is not None and self.aql > HIGHEST_PERCENT_AQL

    @property
    def from_the_standard(self) -> bool:
        return self.aql is not None and self.kind != "c0"

    def describe(self) -> str:
        if self.kind == "all":
            return "100 % inspection"
        if self.aql is None:
            return "agreed plan"
        if self.kind == "c0":
            return f"c = 0 plan, AQL {aql_text(self.aql)}"
        name = "Ac 0 on the sample size of" if self.kind == "zero" else f"{self.kind} plan,"
        return f"{name} level {self.level}, code letter {self.code_letter}, AQL {aql_text(self.aql)}"


def aql_text(aql: float) -> str:
    """An AQL as the standard prints it.

    >>> aql_text(1), aql_text(0.4)
    ('1.0', '0.40')
    """
    return next((text for text in tables.aqls("is2500_single") if float(text) == aql), f"{aql:g}")


def single_plan(lot_size: int, aql: float, level: str = "II", severity: Severity = "normal") -> Plan:
    """The single sampling plan, with the tables' arrows followed.

    >>> single_plan(200, 1.0).stages
    (Stage(n=50, ac=1, re=2),)
    """
    if lot_size == 1:
        note = Note(
            "plan-note.one-item",
            "The tables of {standard} start at a lot of 2, so the one item is inspected and must conform.",
            standard=STANDARD,
        )
        return replace(single_plan(2, aql, level, severity), lot_size=1, stages=(Stage(1, 0, 1),), notes=(note,))
    letter = tables.code_letter("is2500_code_letters", lot_size, level)
    row = tables.plan_row("is2500_single", severity, letter, aql)
    notes = []
    if row["sources_agreeing"] == "1":
        notes.append(
            Note(
                "plan-note.one-source",
                "The {severity} plan for AQL {aql} rests on one public transcription of {standard}; "
                "compare it with your copy.",
                severity=severity,
                aql=row["aql"],
                standard=STANDARD,
            )
        )
    stage = Stage(min(int(row["n"]), lot_size), int(row["ac"]), int(row["re"]))
    tighter = int(row["ac_one_step_tighter"]) if row["ac_one_step_tighter"] else None
    return Plan("single", lot_size, (stage,), severity, aql, level, letter, tighter, tuple(notes))


def double_plan(lot_size: int, aql: float, level: str = "II", severity: Severity = "normal") -> Plan:
    """The double sampling plan, or the single plan with a note that says why there is none."""
    single = single_plan(lot_size, aql, level, severity)
    if severity != "normal":
        reason = Note(
            "plan-note.double-not-built-in",
            "the double plans for {severity} inspection are not built in",
            severity=severity,
        )
    else:
        row = tables.plan_row("is2500_double_normal", severity, str(single.code_letter), aql)
        if row["use_single"] == "yes":
            reason = Note("plan-note.no-double", "the standard has no double plan for this code letter and AQL")
        elif int(row["n1"]) + int(row["n2"]) >= lot_size:
            reason = Note("plan-note.double-too-large", "both samples together would reach the lot size")
        else:
            stages = tuple(Stage(int(row[f"n{i}"]), int(row[f"ac{i}"]), int(row[f"re{i}"])) for i in (1, 2))
            return replace(single, kind="double", stages=stages, ac_one_step_tighter=None)
    note = Note("plan-note.single-used", "The single plan is used: {reason}.", reason=reason)
    return replace(single, notes=(*single.notes, note))


def zero_acceptance(plan: Plan) -> Plan:
    """A one-sample plan's sample size with Ac 0."""
    kind: Kind = "zero" if plan.kind == "single" else plan.kind
    return replace(plan, kind=kind, stages=(Stage(plan.n, 0, 1),), ac_one_step_tighter=None)


def agreed_plan(lot_size: int, n: int, ac: int) -> Plan:
    """A plan agreed with the buyer. It is the same under every severity."""
    if lot_size < 1 or not 0 <= ac < n:
        raise SamplingError(
            f"n {n} with Ac {ac} in a lot of {lot_size} is not a possible plan; Ac must be from 0 to n − 1"
        )
    return Plan("agreed", lot_size, (Stage(min(n, lot_size), ac, ac + 1),))


def full_inspection(lot_size: int) -> Plan:
    """Every item is inspected and the nonconforming ones are removed; the lot fails only if none is left."""
    return replace(agreed_plan(lot_size, lot_size, lot_size - 1), kind="all")
