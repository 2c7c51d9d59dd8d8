"""A new Windows under Wine, in which to try the setup program. What Wine 8 lacks is added here, and nowhere else."""

import os
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

from windows.runtime import fetch_from_conda

MINGW = "x86_64-w64-mingw32"
#: Enough for the slowest step, which is installing, on a busy computer.
PATIENCE_SECONDS = 900
#: Libraries written in Rust get their random bytes from this function of Windows 10. Wine has an older one that takes
#: the same arguments, and keeps it in advapi32.
_RANDOM_BYTES = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


def gather_what_wine_lacks(folder: Path) -> None:
    """Fill a folder with two libraries that Windows 10 has. numpy needs more of the C runtime than Wine's own has."""
    fetch_from_conda(folder / "conda", "ucrt")
    shutil.copyfile(folder / "conda" / "ucrtbase.dll", folder / "ucrtbase.dll")
    (folder / "random.def").write_text(_RANDOM_BYTES, encoding="ascii")
    subprocess.run([f"{MINGW}-as", "-o", "empty.o", os.devnull], cwd=folder, check=True)
    link = [f"{MINGW}-ld", "--shared", "--entry", "0", "-o", "bcryptprimitives.dll", "empty.o", "random.def"]
    subprocess.run(link, cwd=folder, check=True)


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        # Nothing else of our environment is handed on, least of all the address of somebody's records.
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(prefix.parent),
            "LANG": "C.UTF-8",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=",
        }

    def set_up(self, lacking: Path) -> None:
        self.run("winecfg", "-v", "win10")
        self.end()
        for library in lacking.glob("*.dll"):
            target = self.drive / "windows" / "system32" / library.name
            target.unlink(missing_ok=True)
            shutil.copyfile(library, target)
        self.environment["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
        self.boot()

    def boot(self) -> None:
        """Start Wine's own programs, and keep them running. Started by `ask`, they would hold its pipes open."""
        subprocess.run(["wineserver", "--persistent"], env=self.environment, check=True)
        self.run("cmd", "/c", "exit")

    def end(self) -> None:
        """End every program of this Windows, as switching it off would."""
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=False)

    def restart(self) -> None:
        self.end()
        self.boot()

    def named(self, path: Path) -> str:
        """Give the name that Windows has for a path on its drive C."""
        return str(PureWindowsPath("C:/", path.relative_to(self.drive)))

    def begin(self, *command: str | Path) -> "subprocess.Popen[bytes]":
        """Start a program whose output nobody reads. It may leave others running, which would hold a pipe open."""
        nothing = subprocess.DEVNULL
        return subprocess.Popen(
            ["wine", *command], env=self.environment, cwd=self.drive.parent.parent,
            stdin=nothing, stdout=nothing, stderr=nothing,
        )  # fmt: skip

    def run(self, *command: str | Path) -> int:
        return self.begin(*command).wait(PATIENCE_SECONDS)

    def ask(self, *command: str | Path) -> "subprocess.CompletedProcess[str]":
        """Run a program on drive C, and give what it prints."""
        return subprocess.run(
            ["wine", *command], env=self.environment, cwd=self.drive, input="", capture_output=True,
            encoding="utf-8", errors="replace", timeout=PATIENCE_SECONDS, check=False,
        )  # fmt: skip
