"""The `springqc` command. Each command imports what is heavy only when it runs."""

import sys
import traceback
from importlib import import_module
from keyword import iskeyword

import typer

from springqc.base.errors import SpringQCError
from springqc.cli.arguments import Command, spread
from springqc.cli.streams import made_safe
from springqc.version import __version__

#: By module, in the order of the help page.
COMMANDS = {
    "parts": "demo init limits",
    "part_list": "part",
    "plans": "plan",
    "lots": "template check curve",
    "forms": "form forms",
    "rig": "ports devices read measure simulate",
    "watching": "watch",
    "instruments": "instrument calibrate study",
    "life": "lot dispose hold release correct find label",
    "amending": "amend",
    "heats": "heat",
    "lab_results": "result",
    "records": "history report void decide trend export backup restore",
    "past_lots": "import",
    "certificates": "key certify verify",
    "papers": "customer attach attachments attachment dossier",
    "witnessing": "offer confirm",
    "languages": "languages",
    "designs": "calc design",
    "serving": "serve account token",
}


def _version(asked: bool) -> None:
    if asked:
        print(f"springqc {__version__}")
        raise typer.Exit


def _root(
    context: typer.Context,
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
    example: bool = typer.Option(
        False, "--example", help="Run the command in an example works, apart from your records, key and numbers."
    ),
) -> None:
    """Quality inspection and tolerance checking for helical compression springs. Start with: springqc demo

    The exit code is 0 if a lot is accepted or a job is done, and 1 if a lot is rejected or a check fails. It is 2 for
    bad input or a refusal, 3 if an inspection is incomplete, and 4 for a fault of springqc itself.
    """
    if example:
        from springqc.library.example_works import example_works

        context.with_resource(example_works())


def application(only: str | None = None) -> typer.Typer:
    """With every command, or with the one named, which is quicker to set up."""
    app = typer.Typer(
        name="springqc",
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    homes = {name: module for module, names in COMMANDS.items() for name in names.split()}
    for name in [only] if only in homes else homes:
        function = f"{name}_" if iskeyword(name) else name
        command = spread(getattr(import_module(f"springqc.cli.{homes[name]}"), function))
        # The list of commands would otherwise cut a long first sentence short.
        app.command(name, cls=Command, short_help=(command.__doc__ or "").partition("\n")[0])(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    with made_safe("stdout"), made_safe("stderr"):
        _run(sys.argv[1:] if arguments is None else arguments)


def _run(arguments: list[str]) -> None:
    from sampling import SamplingError

    command = next((word for word in arguments if word != "--example"), None)
    try:
        application(command)(arguments, prog_name="springqc", windows_expand_args=False)
    except (SpringQCError, SamplingError) as error:
        from springqc.cli.output import tell

        tell(f"error: {error}")
        sys.exit(2)
    except Exception:
        traceback.print_exc()
        print("This is a fault of springqc, not of your input. Please report it with the lines above.", file=sys.stderr)
        sys.exit(4)
