"""The command on the languages of customers' papers."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.output import check_target, present, write


def languages(
    code: Annotated[
        str | None, Argument(metavar="[CODE]", help="A language's code, such as de or fr.", show_default=False)
    ] = None,
    po: Annotated[
        Path | None, Option(metavar="FILE", help="Write that language's catalogue to this file, to be edited.")
    ] = None,
    force: o.Force = False,
    as_json: o.Json = False,
) -> None:
    """List and check the languages of customers' papers, or write a catalogue to edit.

    Example: springqc languages fr --po fr.po
    """
    from reports import Bullets, Document, Facts, Table
    from springqc.languages import available
    from springqc.languages.copies import copy_to_edit
    from springqc.languages.folders import own_catalogues, own_fonts
    from springqc.languages.survey import survey

    if po and not code:
        raise InputError(Message("command.po-needs-language", "--po needs a language, as in: languages fr --po fr.po"))
    found = []
    if po and code:
        check_target(po, replace=force)
        write(po, copy_to_edit(code))
    else:
        found = [survey(each) for each in ([code] if code else available())]
    rows = [[x.code, x.name, f"{x.translated} of {x.total}", ", ".join(x.own_files)] for x in found]
    table = [Table(["Code", "Language", "Translated", "Your own file"], rows, "llrl")] if rows else []
    folders = Facts([("Your catalogues go in", own_catalogues()), ("Your fonts go in", own_fonts())])
    warnings = Bullets([warning for x in found for warning in x.warnings])
    data = {"languages": [x.to_dict() for x in found], "folder": own_catalogues(), "fonts": own_fonts()}
    present(Document("", [*table, warnings, folders]), data, as_json)
