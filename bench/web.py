"""A server on loopback under 20 clients that record lots at once, and its pages during a large upload."""

import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx

from bench import earlier, inputs
from bench.timing import ratio, springqc

CLIENTS = 20
#: Each server has so many turns of so many seconds, so that both meet the same disturbances.
TURNS = 6
SECONDS = 5
#: The last commit before lots had a life of their own, and before sheets were scrutinised.
LEAN_COMMIT = "1bb426b"


def upload(client: httpx.Client, lot: str, sheet: bytes, lot_size: int) -> bool:
    files = {"part": ("part.toml", inputs.SIX.encode()), "file": ("lot.csv", sheet)}
    return client.post("/api/lots", files=files, data={"lot": lot, "lot_size": lot_size}).status_code == 200


@dataclass
class Crowd:
    """Clients that send one server lot after lot."""

    client: httpx.Client
    #: By lot, whether the server took it.
    sent: dict[str, bool] = field(default_factory=dict)
    seconds: float = 0
    _numbers: Iterator[int] = field(default_factory=count)

    def take_a_turn(self) -> None:
        """Send lots for a while. The time counts until the last of them is answered."""
        started = time.monotonic()

        def send(_: int) -> None:
            while time.monotonic() < started + SECONDS:
                number = next(self._numbers)
                self.sent[f"L{number}"] = upload(self.client, f"L{number}", inputs.lot(50, number), 200)

        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(send, range(CLIENTS)))
        self.seconds += time.monotonic() - started

    @property
    def milliseconds_a_lot(self) -> float:
        return 1000 * self.seconds / sum(self.sent.values())

    def summary(self) -> str:
        stored = set()
        for start in range(0, len(self.sent), 1000):
            page = self.client.get("/api/lots", params={"limit": 1000, "offset": start})
            stored |= {item["lot"] for item in page.json()["lots"]}
        errors = sum(not taken for taken in self.sent.values())
        lost = len(set(self.sent) - stored)
        return f"{len(self.sent):,} lots in {self.seconds:.0f} s, {errors} errors, {lost} lost"


def crowds(client: httpx.Client, folder: Path) -> None:
    ours = Crowd(client)
    theirs = None
    with ExitStack() as servers:
        if source := earlier.source(LEAN_COMMIT, folder):
            theirs = Crowd(servers.enter_context(serving(folder / "earlier.db", source)))
        for _ in range(TURNS):
            ours.take_a_turn()
            if theirs:
                theirs.take_a_turn()
        print(f"{CLIENTS} clients: {ours.summary()}")
        if theirs:
            print(f"{CLIENTS} clients at {LEAN_COMMIT}: {theirs.summary()}")
            ratio(
                f"time for each lot, beside {LEAN_COMMIT}", ours.milliseconds_a_lot, theirs.milliseconds_a_lot, 1, "ms"
            )


def page_time(client: httpx.Client) -> float:
    time.sleep(0.05)
    return client.get("/lots").raise_for_status().elapsed.total_seconds()


def during_upload(client: httpx.Client, sheet: bytes) -> None:
    idle = median(page_time(client) for _ in range(20))
    busy = []
    with ThreadPoolExecutor(1) as pool:
        done = pool.submit(upload, client, "large", sheet, 10**6)
        while not done.done():
            busy.append(page_time(client))
    print(
        f"a page during an upload of 1,000,000 rows ({'recorded' if done.result() else 'FAILED'}): "
        f"{median(busy) / idle:.1f} × its usual {idle * 1000:.0f} ms, and {max(busy):.2f} s at worst"
    )


@contextmanager
def serving(database: Path, source: Path | None = None) -> Iterator[httpx.Client]:
    """Run a server, by default from today's source, and give a client of it."""
    command = springqc("serve", "--port", 0, "--db", database, source=source)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = next(found[0] for line in server.stderr or () if (found := re.search(r"http://\S+", line)))
            with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
                yield client
        finally:
            server.terminate()


def main(folder: Path) -> None:
    large = inputs.sheet(folder / "lot.csv", 10**6).read_bytes()
    with serving(folder / "records.db") as client:
        crowds(client, folder)
        during_upload(client, large)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
