"""The command that looks up a sampling plan."""

from dataclasses import asdict
from random import SystemRandom
from typing import Annotated, Any

from typer import Option

import sampling
from sampling.tables import level_named
from springqc.base.errors import InputError, from_sampling
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.output import present
from springqc.documents.plans import oc_points, plan_sheet, risk_of


def plan(
    lot_size: o.LotSize,
    aql: Annotated[float, Option(metavar="A", help="The contract's acceptance quality limit, in percent.")],
    level: Annotated[
        str | None,
        Option(
            metavar="L",
            help=(
                "The inspection level: I, II (default), III or S-1 to S-4. With --variables it is I to V (default IV)."
            ),
        ),
    ] = None,
    severity: o.Severity = "normal",
    double: Annotated[
        bool, Option("--double", help="Use the double plan, which may call for a second sample.")
    ] = False,
    zero: Annotated[
        bool, Option("--zero", help="Use the single plan's sample size, but allow no nonconforming spring.")
    ] = False,
    c0: Annotated[bool, Option("--c0", help="Use the zero-acceptance (c = 0) plan after Squeglia.")] = False,
    variables: Annotated[
        bool, Option("--variables", help="Use a variables plan, by the s method of MIL-STD-414.")
    ] = False,
    draw: Annotated[
        bool, Option("--draw", help="Print random numbers that say which springs to take from the lot.")
    ] = False,
    seed: Annotated[
        int | None, Option(min=0, metavar="N", help="Repeat an earlier draw, by the seed that it printed.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Say how many springs to draw, and what the plan risks.

    Example: springqc plan --lot-size 200 --aql 1.0 --draw
    """
    if double + zero + c0 + variables > 1:
        raise InputError(
            Message(
                "command.several-plans",
                "--double, --zero, --c0 and --variables are different plans; give only one of them",
            )
        )
    if c0 and level:
        raise InputError(Message("command.c0-with-level", "a c = 0 plan has no inspection level; remove --level"))
    found: sampling.Plan | sampling.VariablesPlan
    if variables:
        found = sampling.mil_std_414(lot_size, aql, level_named(level or "IV"), severity)
        sizes = [min(found.n, lot_size)]
        notes = []
        if found.n > lot_size:
            notes.append(
                Message(
                    "command.plan-beyond-lot",
                    "The plan needs {n} springs, more than the lot has; inspect every spring instead.",
                    n=found.n,
                )
            )
        data: dict[str, Any] = asdict(found) | {"lot_size": lot_size, "n": sizes[0]}
    else:
        tabulated, named = sampling.double_plan if double else sampling.single_plan, level_named(level or "II")
        found = sampling.c0_plan(lot_size, aql, severity) if c0 else tabulated(lot_size, aql, named, severity)
        found = sampling.zero_acceptance(found) if zero else found
        sizes = [stage.n for stage in found.stages]
        notes = [from_sampling(note) for note in found.notes]
        data = asdict(found) | asdict(found.stages[0])
    if draw and seed is None:
        seed = SystemRandom().randrange(10**6)
    drawn = [] if seed is None else sampling.draw(lot_size, sizes, seed)
    if risk := risk_of(found, lot_size):
        data["risk"] = asdict(risk) | {"oc": oc_points(found, risk)}
    data |= {"notes": notes, "seed": seed, "draw": drawn}
    if notes:
        data["messages"] = [{"in": "notes", **note.to_dict()} for note in notes]
    present(plan_sheet(found, lot_size, notes, drawn, seed), data, as_json)
