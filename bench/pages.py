"""The pages with 100,000 lots of 500 parts beside the same with 100, and a typed cell beside the lightest page.

The grid's own benchmarks, in `typists`, follow.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx

import springqc
from bench import inputs, typists
from bench.records import fill
from bench.timing import ratio
from bench.web import serving
from springqc.base.files import File
from springqc.records.database import Database
from springqc.records.recording import record

VISITS = 200
PAGES = {"home": "/", "lot": "/lots/57", "search": "/search?q=H-5", "list of lots": "/lots"}

Visit = Callable[[int], httpx.Response]


@contextmanager
def plant(path: Path, lots: int) -> Iterator[httpx.Client]:
    part = springqc.parse_part(inputs.SIX)
    with Database(str(path)) as database:
        record(database, part, springqc.read_lot(part, File("lot.csv", inputs.lot(50, 0))), 200, "first")
        fill(database, lots, parts=500)
    with serving(path) as client:
        yield client


def in_turn(*visits: Visit) -> list[float]:
    times = [[visit(i).raise_for_status().elapsed.total_seconds() for visit in visits] for i in range(VISITS)]
    return [median(own) for own in zip(*times, strict=True)]


def getting(client: httpx.Client, path: str) -> Visit:
    return lambda _: client.get(path)


def typing(client: httpx.Client) -> Visit:
    typists.open_page(client)
    work = client.post("/inspect", data={"part": "p7", "lot": "typed", "lot_size": 5000}).headers["location"]
    return lambda i: client.post(f"{work}/cells", json=[{"spring": f"{i + 1}", "name": "F1", "text": f"{13000 + i}"}])


def main(folder: Path) -> None:
    with plant(folder / "few.db", 100) as few, plant(folder / "many.db", 100_000) as many:
        print(f"the first visit to the home page, with 100,000 lots: {many.get('/').elapsed.total_seconds():.1f} s")
        for name, path in PAGES.items():
            with_many, with_few = in_turn(getting(many, path), getting(few, path))
            ratio(f"{name} page with 100,000 lots, not 100", with_many, with_few, 2)
        cell, lightest = in_turn(typing(many), getting(many, "/help"))
        ratio("a typed cell, beside the help page", cell, lightest, 2)
    typists.main(folder)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
