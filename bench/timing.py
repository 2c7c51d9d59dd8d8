"""Timing whole processes, and printing ratios."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[object]

CHECKOUT = Path(__file__).parent.parent
_ENTRY = "import sys; sys.path[0] = sys.argv.pop(1); from springqc.__main__ import run; run()"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_memory: float


def springqc(*arguments: object, source: Path | None = None) -> list[str]:
    """Give the command as the installed script runs it, from this checkout or from another commit's source."""
    return python(_ENTRY, source or CHECKOUT, *arguments)


def python(code: str, *arguments: object) -> list[str]:
    return [sys.executable, "-c", code, *map(str, arguments)]


def cost(command: Command, output: Path | None = None) -> Cost:
    with (output or Path(os.devnull)).open("w") as out:
        started = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=out, stderr=subprocess.PIPE, text=True)
        errors = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    # Any verdict is work done; an error is not.
    if os.waitstatus_to_exitcode(status) not in (0, 1, 3) or "Traceback" in errors:
        raise SystemExit(f"{command[:3]} failed: {errors}")
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)


def costs(*commands: Command, runs: int = 15) -> list[Cost]:
    """The least of several runs, since a busy machine only ever adds. The commands take turns."""
    rounds = [[cost(command) for command in commands] for _ in range(runs)]
    return [Cost(*map(min, zip(*each, strict=True))) for each in zip(*rounds, strict=True)]


def ratio(name: str, work: float, baseline: float, most: float, unit: str = "s") -> None:
    verdict = "" if work <= most * baseline else "  MISSED"
    print(
        f"{name:<46}{work / baseline:6.2f} ×  (at most {most:g}; {work:.3g} / {baseline:.3g} {unit}){verdict}",
        flush=True,
    )
