"""What an open grid costs while nothing changes, and how long a large paste holds up another typist."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import httpx

from bench import inputs
from bench.timing import ratio
from bench.web import serving, upload

POLLS = 200
PASTES = 5
PASTED_CELLS = 10_000
#: So many cells are typed before each paste, for a cell's usual time.
USUAL_CELLS = 40
#: The typist is far quicker than a person, so that no hold-up falls between two cells.
PAUSE_SECONDS = 0.005

Cell = dict[str, str]


def cells(springs: int, seed: int) -> Iterator[Cell]:
    for spring, *texts in inputs.rows(springs, seed):
        for name, text in zip(inputs.HEADER[1:], texts, strict=True):
            yield {"spring": spring, "name": name, "text": text}


def open_page(client: httpx.Client) -> None:
    client.get("/")
    client.headers["x-csrf-token"] = client.cookies["springqc_csrf"]


def begin(client: httpx.Client, lot: str, lot_size: int) -> str:
    """Begin a lot, and give the path of its worksheet."""
    return client.post("/inspect", data={"part": "HS-1", "lot": lot, "lot_size": lot_size}).headers["location"]


def filled_grid(client: httpx.Client, springs: int) -> httpx.URL:
    """Type every cell of so many springs, and give the address that the page then polls."""
    work = begin(client, f"grid of {springs}", springs)
    client.post(f"{work}/cells", json=list(cells(springs, springs))).raise_for_status()
    status = client.get(f"{work}/status").json()
    if len(status["springs"]) != springs:
        raise SystemExit(f"the grid has {len(status['springs'])} springs, and not {springs}")
    return httpx.URL(f"{work}/status", params={"unless": status["stamp"]})


def poll(client: httpx.Client, address: httpx.URL) -> float:
    answer = client.get(address)
    if answer.json() != {"same": True}:
        raise SystemExit("a grid has changed though nobody typed")
    return answer.elapsed.total_seconds()


def open_grids(client: httpx.Client) -> None:
    small = filled_grid(client, 32)
    large = filled_grid(client, 2000)
    times = [(poll(client, large), poll(client, small)) for _ in range(POLLS)]
    with_many, with_few = (1000 * median(own) for own in zip(*times, strict=True))
    ratio("an open grid of 2,000 springs, not 32", with_many, with_few, 2, "ms")


def paste(url: str, work: str, body: bytes) -> None:
    """Send all cells at once, which is harder than the pieces that the page sends, and ask for the whole grid."""
    with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
        open_page(client)
        client.post(f"{work}/cells", content=body, headers={"content-type": "application/json"}).raise_for_status()
        client.get(f"{work}/status").raise_for_status()


def pasted(seed: int) -> bytes:
    """One reading fails, since noting that on the worksheet is more work for the server."""
    block = list(islice(cells(PASTED_CELLS, seed), PASTED_CELLS))
    block[0]["text"] = "9000"
    return json.dumps(block).encode()


def typing(client: httpx.Client) -> Iterator[float]:
    """Save cell after cell on a worksheet of one's own, and give the milliseconds of each."""
    work = begin(client, "typed", 5000)
    for cell in cells(10**6, 0):
        time.sleep(PAUSE_SECONDS)
        yield 1000 * client.post(f"{work}/cells", json=[cell]).raise_for_status().elapsed.total_seconds()


def during_pastes(client: httpx.Client) -> None:
    typist = typing(client)
    usual: list[float] = []
    held_up: list[float] = []
    worst_of_each = []
    durations = []
    with ProcessPoolExecutor(1) as other_process:
        for number in range(1, PASTES + 1):
            work = begin(client, f"pasted {number}", 5000)
            body = pasted(number)
            usual += islice(typist, USUAL_CELLS)
            started = time.perf_counter()
            done = other_process.submit(paste, str(client.base_url), work, body)
            meanwhile = []
            while not done.done():
                meanwhile.append(next(typist))
            done.result()
            durations.append(time.perf_counter() - started)
            held_up += meanwhile
            worst_of_each.append(max(meanwhile))

    cell = median(usual)
    print(
        f"{PASTES} pastes of {PASTED_CELLS:,} cells, of {median(durations):.1f} s each; {len(held_up)} cells meanwhile"
    )
    ratio("a cell during a paste, the median", median(held_up), cell, 5, "ms")
    ratio("its 95th percentile", quantiles(held_up, n=20)[-1], cell, 5, "ms")
    ratio("the worst of a paste, in the median paste", median(worst_of_each), cell, 5, "ms")
    ratio("the worst of all", max(held_up), cell, 5, "ms")
    print(f"with no paste, the worst of {len(usual)} cells took {max(usual) / cell:.1f} × the usual time")


def main(folder: Path) -> None:
    with serving(folder / "records.db") as client:
        # The first lot puts its part on record.
        upload(client, "first", inputs.lot(50, 0), 200)
        open_page(client)
        open_grids(client)
        during_pastes(client)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
