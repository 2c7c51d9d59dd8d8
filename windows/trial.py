"""Tries the setup program under Wine, from installing to uninstalling. Run it with `make test-installer`.

It runs in a network namespace of its own, which has nothing but loopback.
"""

import hashlib
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from windows.build import PROJECT
from windows.linking import missing_libraries
from windows.runtime import FOLDER
from windows.visitor import Visitor
from windows.wine import MINGW, PATIENCE_SECONDS, Wine, gather_what_wine_lacks

ENTRY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\springqc"
#: Longer than the 1,024 letters that NSIS can hold. Wine cuts it short too, so it is set once the command was tried.
USERS_PATH = ";".join(rf"%USERPROFILE%\tools\number {number}" for number in range(50))
#: The port 8000 belongs to another program throughout.
URL = "http://127.0.0.1:8001"
_WAIT_SECONDS = 600
#: Imports what is only loaded when it is needed, and prints the version of PostgreSQL's library.
_RARELY_LOADED = (
    "import bz2, lzma, ssl, scipy.stats, scipy.optimize, scipy.integrate, pandas, xlrd, xlsxwriter, serial, argon2, "
    "pymodbus.client, prompt_toolkit, uharfbuzz, PIL.Image, psycopg; print(psycopg.pq.version())"
)


def wait_until(happened: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + _WAIT_SECONDS
    while not happened():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.3)


def listing(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.rglob("*")}


def digests(folder: Path) -> dict[Path, str]:
    files = [path for path in folder.rglob("*") if path.is_file() and "launcher" not in path.parts]
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def is_served() -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", 8001)) == 0


class Trial:
    """Each step goes on from the one before it."""

    def __init__(self, wine: Wine, setup: Path) -> None:
        self.wine = wine
        self.setup = setup
        (user,) = (path for path in (wine.drive / "users").iterdir() if path.name != "Public")
        self.program = user / "AppData/Local/Programs/springqc"
        self.data = user / "AppData/Local/springqc"
        programs = user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs"
        self.menu = programs / "springqc"
        (startup,) = programs.glob("Start[Uu]p")
        self.at_login = startup / "springqc.lnk"
        self.browsed = wine.drive / "browsed.txt"
        self.installed: set[Path] = set()
        self.certificate = b""

    def click(self, shortcut: Path) -> None:
        assert self.wine.run("start", self.wine.named(shortcut)) == 0

    def launcher(self, action: str) -> int:
        return self.wine.run(self.program / FOLDER / "pythonw.exe", "-m", "springqc.launcher", action, "--quiet")

    def command(self, *arguments: str) -> str:
        done = self.wine.ask(self.program / "bin/springqc.exe", *arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def log(self) -> str:
        path = self.data / "launcher/server.log"
        return path.read_text(encoding="utf-8") if path.exists() else ""

    def pages_opened(self) -> list[str]:
        return self.browsed.read_text().split() if self.browsed.exists() else []

    def users_path(self) -> str:
        return self.wine.ask("reg", "query", r"HKCU\Environment", "/v", "Path").stdout.split("REG_EXPAND_SZ")[1].strip()

    def check_records_are_whole(self) -> None:
        visitor = Visitor(URL)
        assert visitor.json("/api/lots/1")["verdict"] == "accept"
        assert visitor.get("/api/lots/1/certificate.pdf") == self.certificate

    def install(self) -> None:
        """Install silently, with no network"""
        assert [name for _, name in socket.if_nameindex()] == ["lo"]
        assert b'requestedExecutionLevel level="asInvoker"' in self.setup.read_bytes()
        (self.wine.drive / "browser.cmd").write_text("@echo %~1 >>C:\\browsed.txt\r\n")
        self.wine.run("reg", "add", r"HKCR\http\shell\open\command", "/ve", "/d", 'cmd /c C:\\browser.cmd "%1"', "/f")
        self.wine.run("reg", "delete", r"HKCR\http\shell\open\ddeexec", "/f")
        assert self.wine.run(self.setup, "/S") == 0
        self.installed = listing(self.program)
        assert {path.stem for path in self.menu.iterdir()} == {"springqc", "Stop springqc", "springqc settings"}
        assert not self.at_login.exists()
        assert self.wine.run("reg", "query", rf"HKCU\{ENTRY}") == 0
        assert self.wine.run("reg", "query", rf"HKLM\{ENTRY}") != 0

    def look_at_the_libraries(self) -> None:
        """Find every library and its licence, and nothing that only Wine needs"""
        assert not (missing := missing_libraries(self.program)), missing
        assert not {"ucrtbase.dll", "bcryptprimitives.dll"} & {path.name for path in self.installed}
        for name in ("python", "springqc", "fpdf2", "psycopg", "pyHanko", "pyserial"):
            assert any((self.program / FOLDER / "licences" / name).iterdir())
        done = self.wine.ask(self.program / FOLDER / "python.exe", "-c", _RARELY_LOADED)
        assert done.stdout.strip().isdecimal(), done.stderr

    def use_the_command(self) -> None:
        """Run the command by its name, after a restart of Windows"""
        self.wine.restart()
        assert self.wine.ask("cmd", "/c", "springqc --version").stdout.startswith("springqc ")
        self.command("demo", "Prüfung 1")
        assert (self.wine.drive / "Prüfung 1/report.pdf").read_bytes().startswith(b"%PDF")

    def fail_to_start(self) -> None:
        """Log why the server cannot start"""
        settings = "watch = ['C:\\Exports']\nrigs = { 'socket://127.0.0.1:4001' = 'mark10' }\n"
        (self.data / "launcher/server.toml").write_text(settings)
        assert self.launcher("open") == 2
        assert "C:\\Exports: cannot be read" in self.log()
        (self.wine.drive / "Exports").mkdir()

    def start(self) -> None:
        """Click the Start menu's entry twice, while another program has the port"""
        self.click(self.menu / "springqc.lnk")
        wait_until(self.pages_opened, "the browser opened")
        self.click(self.menu / "springqc.lnk")
        wait_until(lambda: len(self.pages_opened()) == 2, "the browser opened again")
        assert self.pages_opened() == [URL, URL]
        assert self.log().count("Serving") == 1

    def certify(self) -> None:
        """Record a lot through the server, and issue a signed certificate"""
        visitor = Visitor(URL)
        visitor.post("/settings/company", {"name": "Example Spring Works"})
        visitor.post("/settings/key", {})
        examples = self.wine.drive / "Prüfung 1"
        files = {"part": ("part.toml", (examples / "part.toml").read_bytes())}
        files["file"] = ("lot.csv", (examples / "lot.csv").read_bytes())
        lot = json.loads(visitor.post("/api/lots", {"lot": "2611-A", "lot_size": "200", "by": "Inspector"}, files))
        assert lot["verdict"] == "accept"
        issued = visitor.post("/api/lots/1/certificates", {"approver": "Quality manager", "heat": "H-88"})
        assert json.loads(issued)["signed"]
        self.certificate = visitor.get("/api/lots/1/certificate.pdf")
        (self.wine.drive / "certificate.pdf").write_bytes(self.certificate)
        (self.wine.drive / "maker.pem").write_bytes(visitor.get("/settings/key.pem"))
        self.command("verify", "certificate.pdf", "--trust", "maker.pem")

    def watch_a_folder(self) -> None:
        """Take a lot's readings from the watched folder"""
        visitor = Visitor(URL)
        assert b"socket://127.0.0.1:4001" in visitor.get("/stations")
        lot = {"part": "HS-2530", "lot": "2611-B", "lot_size": "200", "rig": "folder 0", "by": "Inspector"}
        visitor.post("/rig", lot)
        worksheet = visitor.page
        shutil.copyfile(self.wine.drive / "Prüfung 1/lot.csv", self.wine.drive / "Exports/export-1.csv")
        wait_until(lambda: b"export-1.csv" in visitor.get(worksheet), "the file was taken")

    def refuse_while_in_use(self) -> None:
        """Refuse to upgrade while a command runs, and change nothing"""
        script = (
            "import pathlib, time\nmark = pathlib.Path('C:/busy'); mark.touch()\nwhile mark.exists(): time.sleep(0.2)"
        )
        busy = self.wine.begin(self.program / FOLDER / "python.exe", "-c", script)
        wait_until((self.wine.drive / "busy").exists, "the command began")
        assert self.wine.run(self.setup, "/S") == 2
        (self.wine.drive / "busy").unlink()
        assert busy.wait(PATIENCE_SECONDS) == 0
        assert listing(self.program) == self.installed
        assert "The server has ended" not in self.log()

    def upgrade(self) -> None:
        """Upgrade while the server runs"""
        self.wine.run("reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", USERS_PATH, "/f")
        site = self.program / FOLDER / "Lib/site-packages"
        (site / "dropped_since").mkdir()
        (site / "dropped_since/__init__.py").touch()
        (site / "springqc/version.py").write_text('__version__ = "0.0.1"\n')
        assert self.wine.run(self.setup, "/S", "/STARTUP=yes") == 0
        assert listing(self.program) == self.installed
        assert "0.0.1" not in self.command("--version")
        wait_until(lambda: self.log().count("Serving") == 2, "the server was back")
        assert self.log().count("The server has ended") == 1
        self.check_records_are_whole()
        assert self.users_path() == f"{USERS_PATH};{self.wine.named(self.program / 'bin')}"

    def stop(self) -> None:
        """Stop the server from the Start menu"""
        self.click(self.menu / "Stop springqc.lnk")
        wait_until(lambda: self.log().count("springqc has stopped") == 2, "the server stopped")
        assert not is_served()

    def fail_to_upgrade(self) -> None:
        """Put the earlier Python back when a file cannot be written"""
        self.wine.restart()
        # The icon is written first. That it comes back shows that the setup did not refuse before it began.
        (self.program / "springqc.ico").unlink()
        command = self.program / "bin/springqc.exe"
        command.unlink()
        command.mkdir()
        assert self.wine.run(self.setup, "/S") == 2
        assert listing(self.program) == self.installed
        command.rmdir()

    def start_with_windows(self) -> None:
        """Start by the entry in the Startup folder, with no browser, and again after a power cut"""
        for starts in (3, 4):
            self.wine.restart()
            self.click(self.at_login)
            wait_until(lambda: self.log().count("Serving") == starts, "the server started")  # noqa: B023
        self.check_records_are_whole()
        assert self.pages_opened() == [URL, URL]

    def uninstall(self) -> None:
        """Uninstall while the server runs"""
        own = Path(FOLDER, "notes.txt")
        (self.program / own).write_text("The user's own file.")
        self.wine.run(self.program / "uninstall.exe", "/S")
        wait_until(lambda: self.wine.run("reg", "query", rf"HKCU\{ENTRY}") != 0, "the uninstaller was done")
        assert not is_served()
        assert listing(self.program) == {own.parent, own}
        assert not self.menu.exists()
        assert not self.at_login.exists()
        assert self.users_path() == USERS_PATH
        assert "Traceback" not in self.log()

    def install_again(self) -> None:
        """Install into a folder with a space and an umlaut, and find the records and the key"""
        kept = digests(self.data)
        self.program = self.wine.drive / "Jürgens Programme"
        # NSIS takes the rest of the line for the folder, and allows no quotes.
        assert self.wine.run(self.setup, "/S", *f"/D={self.wine.named(self.program)}".split()) == 0
        assert digests(self.data) == kept
        self.command("verify", "certificate.pdf", "--trust", "maker.pem")
        self.click(self.menu / "springqc.lnk")
        wait_until(lambda: len(self.pages_opened()) == 3, "the browser opened")
        self.check_records_are_whole()
        assert Visitor(URL).get("/settings/key.pem") == (self.wine.drive / "maker.pem").read_bytes()

    def run(self) -> None:
        steps = (
            self.install, self.look_at_the_libraries, self.use_the_command, self.fail_to_start, self.start,
            self.certify, self.watch_a_folder, self.refuse_while_in_use, self.upgrade, self.stop,
            self.fail_to_upgrade, self.start_with_windows, self.uninstall, self.install_again,
        )  # fmt: skip
        for step in steps:
            began = time.monotonic()
            print(f"{step.__doc__} ... ", end="", flush=True)
            step()
            print(f"{time.monotonic() - began:.0f} s", flush=True)


def try_offline(setup: Path, scratch: Path) -> None:
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    wine = Wine(scratch / "prefix")
    try:
        wine.set_up(scratch / "lacking")
        with socket.create_server(("127.0.0.1", 8000)):
            Trial(wine, setup).run()
    finally:
        wine.end()


def main(arguments: list[str]) -> None:
    if arguments[:1] == ["--offline"]:
        try_offline(Path(arguments[1]), Path(arguments[2]))
        return
    if missing := [tool for tool in ("wine", "micromamba", "unshare", "ip", f"{MINGW}-ld") if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first; see docs/install.md.")
    setups = [Path(name).resolve() for name in arguments] or list(PROJECT.glob("dist/springqc-*-setup.exe"))
    if not setups:
        sys.exit("There is no setup program in dist/; run: make windows")
    setup = max(setups, key=lambda path: path.stat().st_mtime)
    scratch = Path(tempfile.mkdtemp(prefix="springqc-installer-"))
    gather_what_wine_lacks(scratch / "lacking")
    unshare = ["unshare", "--net"] if os.geteuid() == 0 else ["unshare", "--net", "--map-root-user"]
    if subprocess.run([*unshare, sys.executable, "-m", "windows.trial", "--offline", setup, scratch]).returncode:
        sys.exit(f"The trial failed. Its Windows is left in {scratch}.")
    shutil.rmtree(scratch)
    print(f"{setup.name} has passed.")


if __name__ == "__main__":
    main(sys.argv[1:])
