"""The server, as the launcher's settings describe it."""

import os
import socket
from collections.abc import Callable
from pathlib import Path

from springqc.base.errors import InputError
from springqc.base.messages import Message
from springqc.cli.records import tell_of_changes
from springqc.cli.serving import check_stations
from springqc.launcher.settings import Settings
from springqc.records import accounts
from springqc.records.database import Database
from springqc.web.app import Serving, run

THIS_COMPUTER = "127.0.0.1"
EVERY_ADDRESS = "0.0.0.0"
#: The port of `springqc serve`, and those that are tried when another program has it.
USUAL_PORTS = range(8000, 8020)


def _is_free(port: int) -> bool:
    """Tell whether no program has this port.

    Windows lets one program have it at every address and another at 127.0.0.1, and the browser then reaches the latter.
    So both are tried. Nothing listens, which would wake the firewall.
    """
    for host in (THIS_COMPUTER, EVERY_ADDRESS):
        with socket.socket() as probe:
            # Only on Windows does this take a port from its owner. Elsewhere it passes over connections that ended.
            if os.name != "nt":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((host, port))
            except OSError:
                return False
    return True


def choose_port(wanted: int | None) -> int:
    """Give the port that was set, on which other programs may count, or else the first free one of the usual."""
    ports = USUAL_PORTS if wanted is None else [wanted]
    for port in ports:
        if _is_free(port):
            return port
    raise InputError(
        Message(
            "launcher.port-taken",
            "another program has port {port}; close that program, or set another port",
            port=ports[0],
        )
    )


def _check_there_is_an_account(database: Database) -> None:
    with database.reading() as connection:
        if accounts.listed(connection):
            return
    raise InputError(
        Message(
            "launcher.needs-account",
            "other computers may reach the page only once there is an account; start without network and "
            "allow_hosts, and add an account under Settings",
        )
    )


def serve(settings: Settings, announce: Callable[[str], None], should_stop: Callable[[], bool]) -> None:
    """Serve until told to stop. `announce` gets the address for this computer's browser, once the page answers."""
    folders = [Path(folder) for folder in settings.watch]
    check_stations(settings.rigs, folders)
    with Database() as database:
        tell_of_changes(database)
        if settings.network or settings.allow_hosts:
            _check_there_is_an_account(database)
        host = EVERY_ADDRESS if settings.network else THIS_COMPUTER
        port = choose_port(settings.port)

        def begun(url: str) -> None:
            print(Message("launcher.serving", "Serving {records} at {url}.", records=database.name, url=url))
            announce(f"http://{THIS_COMPUTER}:{port}")

        run(database, Serving(host, port, settings.allow_hosts, settings.rigs, folders), begun, should_stop)
