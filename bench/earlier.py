"""The source of an earlier commit, to be timed beside today's."""

import compileall
import io
import subprocess
import zipfile
from pathlib import Path

from bench.timing import CHECKOUT

_PACKAGES = ("springqc", "sampling", "reports")


def source(commit: str, folder: Path) -> Path | None:
    """Unpack and compile a commit's packages under `folder`. Where git does not have it, say so and give None."""
    try:
        archive = subprocess.check_output(
            ["git", "archive", "--format=zip", commit, *_PACKAGES], cwd=CHECKOUT, stderr=subprocess.DEVNULL
        )
    except (OSError, subprocess.CalledProcessError):
        print(f"NOT COMPARED with commit {commit}: that needs git, and a clone with its whole history", flush=True)
        return None
    target = folder / commit
    zipfile.ZipFile(io.BytesIO(archive)).extractall(target)
    compileall.compile_dir(target, quiet=1)
    return target
