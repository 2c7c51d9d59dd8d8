"""A stream of numbered readings through a pseudo-terminal: is any dropped, and how much of a core does it take?"""

import json
import os
import threading
import time
import tty
from itertools import count, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.timing import cost, ratio, springqc

RATE, SECONDS = 2000, 30


def stream(port: int, done: threading.Event) -> None:
    """Like an instrument, it never waits: what the port has no room for is lost."""
    started, numbers = time.perf_counter(), count()
    while not done.is_set():
        due = started + (number := next(numbers)) / RATE
        time.sleep(max(0, due - time.perf_counter()))
        try:
            os.write(port, f"{number}.0,1.5\r\n".encode())
        except BlockingIOError:
            continue


def main(folder: Path) -> None:
    (ours, theirs), done = os.openpty(), threading.Event()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    threading.Thread(target=stream, args=(ours, done), daemon=True).start()
    options = ("--device", "generic", "--unit", "N", "--count", RATE * SECONDS, "--json")
    work = cost(springqc("read", "--port", os.ttyname(theirs), *options), folder / "out.json")
    done.set()
    forces = [reading["force"] for reading in json.loads((folder / "out.json").read_text())["readings"]]
    print(f"{len(forces):,} readings at {RATE} a second; dropped: {sum(b - a - 1 for a, b in pairwise(forces)):.0f}")
    ratio("share of a core", work.cpu_seconds, work.seconds, 0.25)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
