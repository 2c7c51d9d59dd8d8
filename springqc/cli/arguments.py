"""What is typed on the command line. Text stays as it was typed; only the names of files are completed.

Windows leaves `*`, `?` and `~` to the program. They are treated here in the same way on every system.
"""

import glob
import inspect
import os
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args

from typer.core import TyperCommand
from typer.models import ArgumentInfo

from springqc.base.errors import InputError, some
from springqc.base.files import is_owner_file
from springqc.base.messages import Message, Place

#: Text that may be a file's name, and so may hold any bytes.
_MAY_BE_FILES = ("db", "device")


def _at_home(name: str) -> str:
    return os.path.expanduser(name) if name.startswith(("~/", f"~{os.sep}")) else name  # noqa: PTH111


def _matching(name: str) -> list[str]:
    """A name that exists is no pattern, and brackets are always part of a name."""
    if os.path.lexists(name) or not {"*", "?"} & set(name):
        return [name]
    found = glob.glob(name.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(match for match in found if Path(match).is_file()) or [name]


def files_named(names: list[str]) -> list[str]:
    """Without Excel's owner files, unless nothing else is named."""
    found = [match for name in names for match in _matching(_at_home(name))]
    own = [name for name in found if not is_owner_file(Path(name).name)]
    if own and own != found:
        from springqc.cli.output import tell

        left_out = some([name for name in found if name not in own])
        tell(
            Message(
                "command.owner-files",
                "Left out {files}: Excel keeps such a file beside an open workbook.",
                files=left_out,
            )
        )
    return own or found


def one_file(name: str) -> str:
    if len(found := files_named([name])) > 1:
        raise InputError(
            Message(
                "command.several-files",
                "fits several files ({files}), but only one is wanted here; name it",
                Place(name),
                files=some(found),
            )
        )
    return found[0]


def _check_text(option: str, value: object) -> None:
    for text in value if isinstance(value, list | tuple) else [value]:
        if isinstance(text, str) and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise InputError(
                Message("command.not-text", "has bytes that are not UTF-8 text; type it again", Place(option))
            )


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        self._check_values(args)
        rest = super().parse_args(ctx, args)
        for parameter in self.params:
            name, is_option = parameter.name or "", parameter.param_type_name == "option"
            value = ctx.params.get(name)
            if isinstance(value, Path):
                ctx.params[name] = Path(_at_home(str(value)) if is_option else one_file(str(value)))
            elif value and isinstance(value, list | tuple) and isinstance(value[0], Path):
                ctx.params[name] = [Path(found) for found in files_named([str(item) for item in value])]
            elif name not in _MAY_BE_FILES:
                _check_text(parameter.opts[0], value)
        return rest

    def _check_values(self, args: list[str]) -> None:
        """In `--lot --record` a value was forgotten; the lot is not named "--record"."""
        flags = {option: getattr(parameter, "is_flag", False) for parameter in self.params for option in parameter.opts}
        for option, value in pairwise(args):
            if option.startswith("--") and flags.get(option) is False and value.startswith("--") and value in flags:
                raise InputError(
                    Message(
                        "command.no-value",
                        "{option} needs a value, but is followed by {following}; give one",
                        option=option,
                        following=value,
                    )
                )


class Group:
    """A dataclass of options that belong together. A command takes it as one argument."""


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer must see it: with the fields of each group in the group's place, and arguments first."""
    own = inspect.signature(command).parameters.values()
    groups = {x.name: x.annotation for x in own if isinstance(x.annotation, type) and issubclass(x.annotation, Group)}
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [member for x in own for member in (members[x.name].values() if x.name in groups else [x])]
    flat.sort(key=lambda x: not any(isinstance(mark, ArgumentInfo) for mark in get_args(x.annotation)))

    def call(**given: Any) -> None:
        made = {name: group(**{key: given.pop(key) for key in members[name]}) for name, group in groups.items()}
        command(**made, **given)

    call.__name__, call.__doc__ = command.__name__, command.__doc__
    call.__annotations__ = {x.name: x.annotation for x in flat}
    call.__dict__["__signature__"] = inspect.Signature([x.replace(kind=x.KEYWORD_ONLY) for x in flat])
    return call
