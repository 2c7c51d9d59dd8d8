"""The folder of the command `springqc` in the user's PATH. NSIS itself would cut a long PATH short."""

import ntpath
import sys
from collections.abc import Callable
from pathlib import Path


def _is_same(entry: str, folder: str) -> bool:
    return ntpath.normcase(ntpath.normpath(entry.strip('"'))) == ntpath.normcase(ntpath.normpath(folder))


def with_folder(search_path: str, folder: str) -> str:
    """Add a folder at the end, so that taking it out again gives the very same text."""
    if any(_is_same(entry, folder) for entry in search_path.split(";")):
        return search_path
    return f"{search_path};{folder}" if search_path else folder


def without_folder(search_path: str, folder: str) -> str:
    return ";".join(entry for entry in search_path.split(";") if not _is_same(entry, folder))


def change_users_path(change: Callable[[str, str], str]) -> None:
    """Apply one of the two functions above to the user's PATH, with the folder `bin` beside this Python's own."""
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                before, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                before = ""
                kind = winreg.REG_EXPAND_SZ
            after = change(before, str(Path(sys.executable).parent.with_name("bin")))
            if after:
                winreg.SetValueEx(key, "Path", 0, kind, after)
            elif before:
                winreg.DeleteValue(key, "Path")
