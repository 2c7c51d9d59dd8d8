"""Commands that start the web page and manage its accounts."""

import getpass
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.output import tell
from springqc.cli.records import opened, tell_of_changes

Name = Annotated[str, Argument(metavar="NAME", help="The name of the account.", show_default=False)]


def check_stations(rigs: Mapping[str, str], folders: Sequence[Path]) -> None:
    """Refuse an unknown profile or an unreadable folder before the server starts."""
    from springqc.rig.folder import Folder
    from springqc.rig.profile import load_profile

    for device in rigs.values():
        load_profile(device)
    for folder in folders:
        Folder(folder).listing()


def serve(
    host: Annotated[
        str,
        Option(
            metavar="H", help="The address to listen on. Before other computers may reach it, you must add an account."
        ),
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="P", help="The TCP port. 0 takes a free one.")] = 8000,
    allow_hosts: Annotated[
        list[str] | None,
        Option(
            "--allow-host",
            metavar="NAME",
            help="A name under which other computers reach this server. May be repeated.",
        ),
    ] = None,
    rigs: Annotated[
        list[str] | None,
        Option("--rig", metavar="PORT=DEVICE", help="An instrument that the page may open. May be repeated."),
    ] = None,
    db: o.Db = None,
    folders: Annotated[
        list[Path] | None,
        Option(
            "--watch", metavar="FOLDER", help="A testing machine's folder that the page may watch. May be repeated."
        ),
    ] = None,
) -> None:
    """Start the web page and its API.

    Example: springqc serve --rig COM3=mark10
    """
    from springqc.records.database import Database
    from springqc.web.app import Serving, run

    wired = {}
    for pair in rigs or ():
        name, _, device = pair.rpartition("=")
        if not name:
            raise InputError(
                Message("serve.bad-rig", '"{text}" cannot be used; write it as COM3=mark10', Place("--rig"), text=pair)
            )
        wired[name] = device
    check_stations(wired, folders or ())
    with Database(db) as database:

        def announce(url: str) -> None:
            tell(f"springqc is at {url} (records: {database.name}). Ctrl-C stops it.")
            tell_of_changes(database)

        run(database, Serving(host, port, allow_hosts or [], wired, folders or []), announce)


def secret(prompt: str) -> str:
    """Ask for a password without showing it, or read it from a pipe."""
    return getpass.getpass(prompt) if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def account(
    name: Name,
    role: Annotated[
        Literal["inspector", "approver", "admin", "witness"] | None,
        Option(help="What the account may do. The first account must be an admin."),
    ] = None,
    disable: Annotated[bool, Option("--disable", help="Disable the account, and end its logins and tokens.")] = False,
    db: o.Db = None,
    organisation: Annotated[
        str | None, Option(metavar="TEXT", help="The purchaser or the authority for whom a witness acts.")
    ] = None,
) -> None:
    """Add an account for the web page, or set its role and password. The password is asked for, or read from a pipe.

    Example: springqc account "Quality manager" --role admin
    """
    from springqc.records.accounts import set_account

    password = None if disable else secret("Password (empty to keep it): ")
    with opened(db, create=True) as database:
        set_account(database, name, role, password or None, active=not disable, organisation=organisation)
    tell(f"The account {name} is {'disabled' if disable else 'ready'}.")


def token(name: Name, db: o.Db = None) -> None:
    """Print a new API token for an account, in place of its last. A witness is asked for their password."""
    from springqc.library.witnessing import Credentials, proven
    from springqc.records.accounts import new_token, witnesses
    from springqc.records.names import key

    with opened(db) as database:
        with database.reading() as connection:
            is_a_witness = any(key(witness.name) == key(name) for witness in witnesses(connection))
        if is_a_witness:
            proven(database, Credentials(name, secret(f"Password of {name}: ")))
        print(new_token(database, name, "api"))
