"""A works' first day: ten times the work beside a tenth of it, and how long another user waits meanwhile."""

import threading
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from bench.scaling import seconds
from bench.timing import ratio
from springqc import Records

MOST = 12
#: The other user stores something so often.
_PAUSE_SECONDS = 0.02
_HEADER = (
    "part,revision,coiling,material,ends,wire_diameter,mean_diameter,active_coils,free_length,aql,L0,De,F1 length,F1"
)


def longest_wait(db: Path, work: Callable[[], object]) -> float:
    """Do the work, and give the longest time that another user needs meanwhile to store something."""
    waits: list[float] = []
    worker = threading.Thread(target=work)
    with Records(db) as records:
        worker.start()
        while worker.is_alive():
            waits.append(seconds(partial(records.enter_customer, f"Customer {len(waits)}", by="Sales")))
            time.sleep(_PAUSE_SECONDS)
    return max(waits)


def master(path: Path, parts: int) -> Path:
    lengths = (f"{60 + number / 10_000:.4f}" for number in range(parts))
    rows = (
        f"CS-{number},A,cold,EN 10270-1,closed-ground,2,20,8,{L0},1.5,{L0} ±1,22 ±0.3,40,51 ±4"
        for number, L0 in enumerate(lengths)
    )
    path.write_text("\n".join([_HEADER, *rows]), encoding="utf-8")
    return path


def adding_parts(folder: Path) -> None:
    def timed(file: Path, run: int) -> float:
        with Records(folder / f"{file.stem}-{run}.db", create=True) as records:
            return seconds(partial(records.add_parts, file, by="QM"))

    small = master(folder / "small.csv", 500)
    large = master(folder / "large.csv", 5000)
    rounds = [(timed(small, run), timed(large, run)) for run in range(3)]
    ratio("adding parts, 500 to 5,000", min(x for _, x in rounds), min(x for x, _ in rounds), MOST)
    with Records(folder / "shared.db", create=True) as records:
        wait = longest_wait(folder / "shared.db", partial(records.add_parts, large, by="QM"))
    print(f"  another user waits at most {wait:.2f} s", flush=True)


def register(path: Path, lots: int) -> Path:
    """Write a register of lots of 8 springs, in no order of their days."""
    dice = Random(lots)
    lines = ["part,lot,lot size,measured on,heat,No,L0,De,F1"]
    for lot in range(lots):
        names = f"CS-0,25-{lot},50,{date(2025, 1, 1) + timedelta(dice.randrange(365))},H-{lot // 20}"
        for spring in range(1, 9):
            readings = f"{dice.gauss(60, 0.3):.2f},{dice.gauss(22, 0.08):.2f},{dice.gauss(51, 1.4):.1f}"
            lines.append(f"{names},{spring},{readings}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def importing_lots(folder: Path, lots: int = 10_000) -> None:
    def with_the_part(db: Path) -> Records:
        records = Records(db, create=True)
        records.add_parts(master(folder / "one.csv", 1), by="QM")
        return records

    def timed(file: Path, run: int) -> float:
        with with_the_part(folder / f"{file.stem}-{run}.db") as records:
            return seconds(partial(records.import_lots, file, by="QM"))

    small = register(folder / "few.csv", lots // 10)
    large = register(folder / "many.csv", lots)
    ratio(f"importing lots, {lots // 10:,} to {lots:,}", timed(large, 0), min(timed(small, x) for x in range(2)), MOST)
    with with_the_part(folder / "past.db") as records:
        wait = longest_wait(folder / "past.db", partial(records.import_lots, small, by="QM"))
    print(f"  another user waits at most {wait:.2f} s", flush=True)


def main(folder: Path) -> None:
    adding_parts(folder)
    importing_lots(folder)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
