"""What the user sees of the launcher: a message, the browser and an editor."""

import os
import subprocess
import sys
import webbrowser
from pathlib import Path

from springqc.base.messages import Message

#: The flags of Windows's MessageBox.
_ERROR_ICON = 0x10
_INFORMATION_ICON = 0x40
_IN_FRONT = 0x10000


def show(text: str, is_failure: bool = False) -> None:
    """Show a message, and on Windows wait until it is closed."""
    if sys.platform == "win32":
        import ctypes

        icon = _ERROR_ICON if is_failure else _INFORMATION_ICON
        ctypes.windll.user32.MessageBoxW(None, text, "springqc", icon | _IN_FRONT)
    else:
        print(text, file=sys.__stderr__)


def browse(url: str) -> None:
    if not webbrowser.open(url):
        show(Message("launcher.no-browser", "springqc is running. Open {url} in your browser.", url=url))


def edit(path: Path) -> None:
    """Open a text file. Windows has no program for .toml files, so Notepad is named."""
    if sys.platform == "win32":
        editor = str(Path(os.environ["SYSTEMROOT"], "System32", "notepad.exe"))
    else:
        editor = "xdg-open"
    subprocess.Popen([editor, path])
