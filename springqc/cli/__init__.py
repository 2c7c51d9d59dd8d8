"""The `springqc` command. Each command imports what is heavy only when it runs."""

import io
import sys
import traceback

import typer

from springqc.cli import certificates, designs, lots, parts, plans, records, rig, serving
from springqc.errors import SpringQCError
from springqc.version import __version__

app = typer.Typer(
    name="springqc",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

for command in (
    parts.demo, parts.init, parts.limits, plans.plan, lots.template, lots.check, lots.curve,
    rig.ports, rig.devices, rig.read, rig.measure, rig.simulate,
    records.history, records.report, records.void, records.decide, records.backup, records.restore,
    certificates.certify, certificates.verify, records.trend, records.export,
    designs.calc, designs.design, serving.serve, serving.account, serving.token,
):  # fmt: skip
    app.command()(command)


def _version(asked: bool) -> None:
    if asked:
        print(f"springqc {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    """Quality inspection and tolerance checking for helical compression springs. Start with: springqc demo

    Exit codes: 0 accepted or done, 1 rejected or a failed check, 2 bad input or a refusal, 3 incomplete,
    4 a fault of ours.
    """


def main(arguments: list[str] | None = None) -> None:
    from sampling import SamplingError

    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack τ or ≤, which must not end the run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="springqc")
    except (SpringQCError, SamplingError) as error:
        from springqc.cli.output import tell

        tell(f"error: {error}")
        sys.exit(2)
    except Exception:
        traceback.print_exc()
        print("This is a fault of springqc, not of your input. Please report it with the lines above.", file=sys.stderr)
        sys.exit(4)
