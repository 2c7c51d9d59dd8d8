"""The limit sheet for the bench."""

from reports import Block, Bullets, Document, Facts, Heading, Paragraph, Table
from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import spoken
from springqc.documents.questions import open_questions
from springqc.documents.wording import decision_rule, drawing_facts, footer, named
from springqc.spring.nominal import Nominal
from springqc.tolerances import Limit, Limits
from springqc.tolerances.working_range import furthest_points, working_range


def limit_sheet(limits: Limits, explain: bool = True) -> Document:
    listed = [limit.as_drawn() for limit in (limits.characteristics | limits.tests).values()]
    blocks: list[Block] = [
        Facts(drawing_facts(limits)),
        *open_questions(limits.doubts, options=False),
        Heading("Limits"),
    ]
    if listed:
        header = ["Characteristic", "Class", "Nominal", "±", "Lower", "Upper", "Unit", "Source"]
        rows, align = [_row(limit) for limit in listed], "llrrrrll"
        if any(limit.written for limit in listed):
            header, align = [*header[:2], "As written", *header[2:]], f"l{align}"
            rows = [[*row[:2], limit.written, *row[2:]] for row, limit in zip(rows, listed, strict=True)]
        blocks.append(Table(header, rows, align))
    else:
        blocks.append(
            Paragraph(
                Message("limit.none-listed", "The part file lists no characteristics, so nothing would be judged.")
            )
        )
    blocks += _by_dimensions(limits, limits.nominal) if limits.nominal else _by_test_points(limits)
    if explain and listed:
        blocks += [
            Heading("How each limit was found"),
            Bullets([f"{x.name} ({x.source}): {x.formula}" for x in listed]),
        ]
    blocks += [Heading("Notes"), Bullets([*limits.notes, decision_rule(limits)], small=True)]
    return Document("Limit sheet", blocks, limits.title, footer(f"Limit sheet {limits.title}"))


def _by_dimensions(limits: Limits, v: Nominal) -> list[Block]:
    """Say how the springs are tested, and give their nominal values."""
    length, force, rate = (limits.drawn_units.of(dimension) for dimension in ("length", "force", "rate"))
    low, longest = figure(force.from_ours(v.band[0]), 4), figure(length.from_ours(v.band_lengths[0]), 4)
    D, De, Di, dmax, *travel = map(length.from_ours, (v.D, v.De, v.Di, v.dmax, v.Lc, v.Sa, v.Ln, v.sn, v.sc))
    return [
        Heading("At the rig"),
        Facts(
            [
                (
                    "Scrag first",
                    (
                        f"three times, to the solid length ({length.say(v.Lc, 4)}) or to the length at the highest "
                        "permissible stress if that is longer"
                    ),
                ),
                (
                    "Take the rate",
                    (
                        f"while loading, from {low} to {force.say(v.band[1], 4)} (0.3 to 0.7 Fn; lengths "
                        f"{longest} to {length.say(v.band_lengths[1], 4)})"
                    ),
                ),
                ("Never exceed", f"{force.say(v.test_ceiling, 4)} (1.5 Fc)"),
            ]
        ),
        Heading("Nominal values" if length.size == 1 else f"Nominal values (lengths in {spoken(length.symbol)})"),
        Table(
            ["D", "De", "Di", "w", "n", "nt", "dmax", f"R ({rate.symbol})"],
            [[figure(x) for x in (D, De, Di, round(v.w, 3), v.n, v.nt, dmax, rate.from_ours(v.R))]],
            "r" * 8,
        ),
        Table(
            ["Lc", "Sa", "Ln", "sn", "sc", f"Fn ({force.symbol})", f"Fc ({force.symbol})", "G (MPa)"],
            [[figure(x, 5) for x in (*travel, force.from_ours(v.Fn), force.from_ours(v.Fc), v.G)]],
            "r" * 8,
        ),
    ]


def _by_test_points(limits: Limits) -> list[Block]:
    """Say how the springs of a part with limits alone are tested."""
    force = limits.drawn_units.of("force")
    facts: list[tuple[str, object]] = [("Scrag first", "as the drawing says")]
    if band := working_range(limits).band:
        facts.append(("Take the rate", f"while loading, from {force.say(band[0])} to {force.say(band[1])}"))
    if furthest := furthest_points(limits):
        facts.append(("Furthest tests", some(furthest)))
    return [Heading("At the rig"), Facts(facts)]


def _row(limit: Limit) -> list[str]:
    class_ = limit.class_ + (f", on {limit.sample}" if limit.sample else "")
    if limit.at_least:
        class_ += f", at least {limit.at_least}"
    if limit.per:
        class_ = f"once per {limit.per}"
    if limit.valid_months:
        class_ += f", valid {count(limit.valid_months, 'month')}"
    if limit.attribute:
        return [named(limit), class_, "OK", "", "", "", "", limit.source]
    numbers = (limit.nominal, limit.deviation, limit.lower, limit.upper)
    return [named(limit), class_, *map(limit.show, numbers), limit.unit, limit.source]
