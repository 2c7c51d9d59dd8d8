"""Commands on a part file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from springqc import examples
from springqc.base.apart import within_example
from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.named_part import part_named
from springqc.cli.output import check_pdf, check_target, conclude, present, tell, write, write_pdf


def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="The folder in which the example is written.")] = Path(
        "springqc-demo"
    ),
    rig: Annotated[bool, Option("--rig", help="Measure the lot at a simulated rig.")] = False,
) -> None:
    """Write an example part and lot, check it, and write the report."""
    from springqc.inspection.lots import inspect
    from springqc.part import load_part

    part, lot = examples.write_to(folder)
    check_pdf(folder / "report.pdf")
    if rig:
        from springqc.cli.console import show
        from springqc.rig.demo import measure_example

        result = measure_example(load_part(part), folder / "rig.csv", show)
    else:
        tell(
            f"springqc check {part} {lot} --lot-size {examples.LOT_SIZE} --lot {examples.LOT} --pdf "
            f"{folder / 'report.pdf'}\n"
        )
        result = inspect(load_part(part), lot, examples.LOT_SIZE, lot=examples.LOT)
    with within_example(folder / examples.FOLDER):
        conclude(result, folder / "report.pdf", False)


def init(
    file: Annotated[Path, Argument(metavar="[FILE]", help="The part file to write.")] = Path("part.toml"),
    cold: Annotated[
        bool, Option("--cold", help="Start from a cold-coiled spring to EN 15800, and not from a hot-coiled one.")
    ] = False,
    force: o.Force = False,
    railway: Annotated[
        bool, Option("--railway", help="Start from a bogie spring with all that can be inspected of IS 7906-5.")
    ] = False,
) -> None:
    """Write a commented part file to start from."""
    if cold and railway:
        raise InputError(Message("init.cold-and-railway", "the railway spring is coiled hot; give --cold or --railway"))
    example = "railway.toml" if railway else "hot.toml"
    check_target(file, replace=force)
    write(file, examples.read("cold.toml" if cold else example).data)
    tell(f"Put in your drawing's figures, then run: springqc limits {file}")


def limits(
    part: o.PartFile,
    explain: Annotated[bool, Option("--explain", help="Print each formula with the numbers put in.")] = False,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
    db: o.Db = None,
) -> None:
    """Show a part's nominal values and limits.

    Example: springqc limits part.toml --explain --pdf bench.pdf
    """
    from springqc.calculation import noted_limits
    from springqc.documents.limit_sheet import limit_sheet

    check_pdf(pdf, [part])
    found = noted_limits(part_named(part, db))
    write_pdf(pdf, limit_sheet(found))
    present(limit_sheet(found, explain), found.to_dict(), as_json)
