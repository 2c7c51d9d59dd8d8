"""Commands that check and size the spring itself."""

from dataclasses import dataclass
from itertools import count as numbers
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from springqc.base.errors import InputError
from springqc.base.files import make_folder, read_file, write_whole
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.arguments import Group
from springqc.cli.named_part import is_a_file, part_named
from springqc.cli.output import check_pdf, present, progress, write_pdf

Method = Annotated[str | None, Option(metavar="NAME", help="The method of calculation: en, is, jis or chapter.")]


def calc(part: o.PartFile, method: Method = None, pdf: o.Pdf = None, as_json: o.Json = False, db: o.Db = None) -> None:
    """Check whether a drawing is sound: stresses, buckling, resonance and fatigue.

    Example: springqc calc part.toml --pdf calculation.pdf
    """
    from springqc.calculation import calculate
    from springqc.documents.calculation import calculation_sheet
    from springqc.part.reading import load_any_part

    check_pdf(pdf, [part])
    result = calculate(load_any_part(part) if is_a_file(part) else part_named(part, db), method)
    sheet = calculation_sheet(result)
    write_pdf(pdf, sheet)
    present(sheet, result.to_dict(), as_json)
    raise typer.Exit(bool(result.with_status("fail")))


def _mm(help_: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = Option(metavar="MM", help=help_)
    return option


@dataclass(frozen=True, kw_only=True)
class Wanted(Group):
    """What the spring must do, under the names of a `Need`."""

    forces: Annotated[
        list[float],
        Option(
            "--force",
            metavar="N",
            help="The force that is needed. Give it once with --deflection, or twice with --stroke.",
        ),
    ]
    deflection: Annotated[float | None, _mm("How far that force presses the spring, from its free length.")] = None
    stroke: Annotated[float | None, _mm("The travel between the two forces.")] = None
    mean_diameter: Annotated[
        float | None, _mm("The mean diameter. By default, the one that gives the lightest spring is taken.")
    ] = None
    stress: Annotated[float | None, Option(metavar="MPA", help="The permissible stress, if you have it.")] = None
    sleeve: Annotated[float | None, _mm("The bore that the spring must fit in.")] = None
    mandrel: Annotated[float | None, _mm("The rod that the spring must fit over.")] = None
    length: Annotated[float | None, _mm("The spring's length under the larger force.")] = None
    max_free_length: Annotated[float | None, _mm("The greatest free length that is allowed.")] = None
    coiling: Annotated[
        str | None,
        Option(
            metavar="hot|cold", help="How the spring is coiled. By default, the way that suits the material is taken."
        ),
    ] = None
    surface: Annotated[str, Option(metavar="rolled|machined", help="The surface of a hot-coiled spring's bar.")] = (
        "rolled"
    )
    material: Annotated[
        str | None,
        Option(metavar="NAME", help="The material. By default it is EN 10270-1 SH, or EN 10089 if hot-coiled."),
    ] = None
    wire_grade: Annotated[str | None, Option(metavar="NAME", help="The grade of the wire, such as SH.")] = None
    dynamic: Annotated[bool, Option("--dynamic", help="The spring must withstand fatigue.")] = False
    cycles: Annotated[
        float | None,
        Option(metavar="N", help="How many load cycles the spring must last. By default there is no limit."),
    ] = None
    shot_peened: Annotated[bool, Option("--shot-peened", help="The spring will be shot peened.")] = False
    seating: Annotated[float, Option(metavar="NU", help="The seating coefficient, 0.5 to 2.")] = 1
    guided: Annotated[bool, Option("--guided", help="A sleeve or a mandrel keeps the spring from buckling.")] = False
    method: Method = None
    sizes: Annotated[str | None, Option(metavar="MM,MM", help="The wire or bar sizes you stock.")] = None


def design(
    wanted: Wanted,
    count: Annotated[int, Option(min=1, max=50, metavar="N", help="How many springs to offer.")] = 3,
    out: Annotated[Path, Option(metavar="DIR", help="The folder in which the part files are written.")] = Path(
        "designs"
    ),
    catalogue: Annotated[Path | None, Option(metavar="FILE", help="Pick stock springs from this table.")] = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    as_json: o.Json = False,
) -> None:
    """Find the lightest springs for given forces, stroke and room, and write their part files.

    Example: springqc design --force 300 --force 650 --stroke 14 --sleeve 37
    """
    from springqc.base.config import validate
    from springqc.documents.sizing import design_sheet, selection_sheet
    from springqc.sizing import search
    from springqc.sizing.need import Need

    asked = vars(wanted) | {"sizes": (wanted.sizes or "").replace(",", " ").split()}
    try:
        need = validate(Need, asked, "design")
    except InputError as error:
        raise InputError([_at_its_option(fault) for fault in error.faults]) from error
    if catalogue:
        from springqc.sizing.catalogue import select

        stock = select(need, read_file(catalogue), count, o.Reading(decimal=decimal, encoding=encoding).options())
        present(selection_sheet(stock), stock.to_dict(), as_json)
        raise typer.Exit(not stock.springs)
    with progress("Searching"):
        found = search.design(need, count)
    files = [str(_keep(out, item.part.part, item.part.text.encode())) for item in found.designs]
    data = found.to_dict()
    for item, file in zip(data["designs"], files, strict=True):
        item["file"] = file
    present(design_sheet(found, files), data, as_json)
    raise typer.Exit(not files)


def _at_its_option(fault: Message) -> Message:
    """Put a fault in a key of the need at the option that sets that key."""
    if not (fault.place and fault.place.key):
        return fault
    key = fault.place.key.split(".")[0]
    return fault.at(Place("--force" if key == "forces" else f"--{key.replace('_', '-')}"))


def _keep(folder: Path, name: str, data: bytes) -> Path:
    """Under a name that no other content has."""
    make_folder(folder)
    paths = (folder / (f"{name}-{number}.toml" if number > 1 else f"{name}.toml") for number in numbers(1))
    path = next(path for path in paths if not path.exists() or read_file(path).data == data)
    write_whole(path, data)
    return path
