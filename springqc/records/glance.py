"""A glance into a records file without SQLAlchemy, whose import takes half as long as a whole check."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from springqc.base.apart import example_folder
from springqc.base.folders import own_records


def surely_has_no_forms(db: str | None) -> bool:
    """Say whether the records are a file in which no form was ever stored. In any doubt, the answer is no."""
    if example_folder():
        return False
    address = db or os.environ.get("SPRINGQC_DB") or str(own_records())
    path = Path(address.removeprefix("sqlite:///"))
    try:
        if not path.is_file():
            return False
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True, timeout=0)) as connection:
            return connection.execute("SELECT 1 FROM forms LIMIT 1").fetchone() is None
    except (OSError, ValueError, sqlite3.Error):
        return False
