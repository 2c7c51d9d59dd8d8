"""Where a user's settings and records are kept."""

import os
from pathlib import Path

from springqc.base.apart import example_folder


def setting(variable: str, name: str) -> Path:
    """The path in an environment variable, or else `name` in the user's settings folder. An example has its own."""
    from platformdirs import user_config_path

    if example := example_folder():
        return example / name
    return Path(os.environ.get(variable) or user_config_path("springqc", appauthor=False) / name)


def data_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("springqc", appauthor=False)


def own_records() -> Path:
    """Give the file of the records that are used where no others are named."""
    return data_folder() / "records.db"


def may_have_records() -> bool:
    """Say whether there may be records, without importing them, which takes half as long as a whole check."""
    return bool(example_folder() or os.environ.get("SPRINGQC_DB")) or own_records().is_file()


def rig_folder() -> Path:
    """For the journals of lots that are measured from the web page."""
    folder = Path(os.environ.get("SPRINGQC_RIG_FOLDER") or data_folder() / "rig")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def current_user() -> str:
    import getpass

    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
