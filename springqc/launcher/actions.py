"""What each entry of the Start menu does, and how a failure reaches the user."""

import threading
import time
import traceback
from argparse import ArgumentParser
from contextlib import redirect_stderr, redirect_stdout
from enum import IntEnum
from pathlib import Path

from springqc.base.errors import RefusedError, SpringQCError
from springqc.base.folders import setting
from springqc.base.messages import Message
from springqc.launcher import desktop, search_path
from springqc.launcher.log import Log
from springqc.launcher.presence import Presence
from springqc.version import __version__

#: The first start after an upgrade copies the records and migrates them, while a virus scanner reads every library.
START_SECONDS = 300.0
#: The server gives the requests that are under way half a minute.
STOP_SECONDS = 90.0
_PAUSE_SECONDS = 0.1


class Exit(IntEnum):
    """The exit codes. The installer chooses by them."""

    DONE = 0
    REFUSED = 2
    NOT_RUNNING = 3
    OUR_FAULT = 4


class Launcher:
    def __init__(self, folder: Path, quiet: bool) -> None:
        self.folder = folder
        self.settings_file = folder / "server.toml"
        self.log_file = folder / "server.log"
        self.quiet = quiet

    def do(self, action: str) -> Exit:
        """Do one action. All that is printed meanwhile goes to the log, and a failure is shown too."""
        log = Log(self.log_file)
        with redirect_stdout(log), redirect_stderr(log):
            try:
                return self._do(action)
            except SpringQCError as error:
                self._fail(action, str(error))
                return Exit.REFUSED
            # uvicorn ends the program when the application fails to begin.
            except (Exception, SystemExit) as error:
                traceback.print_exc()
                self._fail(action, traceback.format_exception_only(error)[-1].strip())
                return Exit.OUR_FAULT

    def _do(self, action: str) -> Exit:
        presence = Presence(self.folder)
        match action:
            case "open" | "start":
                self._start(presence, with_browser=action == "open")
            case "stop":
                return self._stop(presence)
            case "settings":
                from springqc.launcher.settings import write_template_if_missing

                write_template_if_missing(self.settings_file)
                desktop.edit(self.settings_file)
            case "add-to-path":
                search_path.change_users_path(search_path.with_folder)
            case "remove-from-path":
                search_path.change_users_path(search_path.without_folder)
        return Exit.DONE

    def _start(self, presence: Presence, with_browser: bool) -> None:
        """Become the server, or else wait for the one that is there. If that one ends meanwhile, take its place."""
        deadline = time.monotonic() + START_SECONDS
        while not presence.claim():
            if url := presence.address():
                if with_browser:
                    desktop.browse(url)
                return
            _pause_until(deadline)
        try:
            self._serve(presence, with_browser)
        finally:
            presence.release()

    def _serve(self, presence: Presence, with_browser: bool) -> None:
        print(Message("launcher.starting", "springqc {version} is starting.", version=__version__))
        from springqc.launcher.server import serve
        from springqc.launcher.settings import load_settings

        def announce(url: str) -> None:
            presence.announce(url)
            if with_browser:
                # Opening a browser may wait for the page, which this thread has to serve.
                threading.Thread(target=desktop.browse, args=(url,), daemon=True).start()

        serve(load_settings(self.settings_file), announce, presence.is_asked_to_stop)
        print(Message("launcher.ended", "The server has ended."))

    def _stop(self, presence: Presence) -> Exit:
        if not presence.ask_to_stop():
            self._tell(Message("launcher.not-running", "springqc is not running from the Start menu."))
            return Exit.NOT_RUNNING
        deadline = time.monotonic() + STOP_SECONDS
        while presence.is_stopping():
            _pause_until(deadline)
        self._tell(Message("launcher.stopped", "springqc has stopped. All that was saved is kept."))
        return Exit.DONE

    def _fail(self, action: str, cause: str) -> None:
        if action in ("open", "start"):
            text = Message(
                "launcher.cannot-start",
                'springqc could not start.\n\n{cause}\n\nIts settings are under "springqc settings" in the Start menu.'
                " Its log is {log}",
                cause=cause,
                log=self.log_file,
            )
        else:
            text = Message("launcher.failed", "{cause}\n\nThe log is {log}", cause=cause, log=self.log_file)
        self._tell(text, is_failure=True)

    def _tell(self, text: Message, is_failure: bool = False) -> None:
        print(text)
        if not self.quiet:
            desktop.show(text, is_failure)


def _pause_until(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise RefusedError(
            Message(
                "launcher.busy",
                "The server is still busy. Try again in a few minutes, and restart the computer if that does not help.",
            )
        )
    time.sleep(_PAUSE_SECONDS)


def main(arguments: list[str] | None = None) -> Exit:
    parser = ArgumentParser(prog="python -m springqc.launcher", description="Start or stop the server.")
    parser.add_argument("action", choices=["open", "start", "stop", "settings", "add-to-path", "remove-from-path"])
    parser.add_argument("--quiet", action="store_true", help="Write messages to the log alone.")
    given = parser.parse_args(arguments)
    return Launcher(setting("SPRINGQC_LAUNCHER", "launcher"), given.quiet).do(given.action)
