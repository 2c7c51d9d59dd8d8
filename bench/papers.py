"""A signed certificate beside the last release's, and a dossier of 50 certificates beside one of 5."""

import os
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import earlier, inputs
from bench.commands import RELEASE
from bench.scaling import seconds
from bench.timing import cost, ratio, springqc
from springqc import Lot, Records, parse_part

_RUNS = 9
_LOT_SIZE = 2000


def certificate(folder: Path) -> None:
    """Time `certify` as a whole process. Each run gets the records as they were, so that it issues anew."""
    if (released := earlier.source(RELEASE, folder)) is None:
        return
    part = folder / "part.toml"
    part.write_text(inputs.SIX)
    lot = inputs.sheet(folder / "lot.csv", 125)
    number = parse_part(inputs.SIX).part
    work = folder / "work.db"

    def prepared(name: str, source: Path | None) -> Callable[[], float]:
        recorded = folder / name
        check = ["check", part, lot, "--lot-size", _LOT_SIZE, "--lot", 1, "--record", "--db", recorded]
        cost(springqc(*check, source=source))
        certify = ["certify", number, 1, "--pdf", folder / "c.pdf", "--approver", "QM", "--db", work]

        def timed() -> float:
            shutil.copyfile(recorded, work)
            return cost(springqc(*certify, source=source)).seconds

        return timed

    today = prepared("today.db", None)
    before = prepared("released.db", released)
    rounds = [(today(), before()) for _ in range(_RUNS)]
    ratio(f"a signed certificate, beside {RELEASE}", min(a for a, _ in rounds), min(b for _, b in rounds), 1)


def dossier(folder: Path) -> None:
    """Time the dossier without the program's start. Each certificate is of a lot of its own, with one document."""
    from PIL import Image

    part = parse_part(inputs.SIX)
    with Records(folder / "dossiers.db", create=True) as records:
        for lot in range(55):
            sheet = folder / "own.csv"
            sheet.write_bytes(inputs.lot(125, seed=lot))
            records.check(part, sheet, Lot(_LOT_SIZE, str(lot), severity="normal"), by="QC")
            Image.new("L", (600, 400), lot).save(folder / "scan.pdf")
            records.attach(folder / "scan.pdf", part=part.part, lot=str(lot), for_customer=True, by="QC")
            note = "DN-5" if lot < 5 else "DN-50"
            records.certify(part.part, str(lot), folder / "c.pdf", approver="QM", quantity=100, delivery_note=note)
        small, large = (partial(records.dossier, note, folder / "dossier.pdf") for note in ("DN-5", "DN-50"))
        rounds = [(seconds(large), seconds(small)) for _ in range(_RUNS)]
    ratio("a dossier of 50 certificates, beside 5", min(a for a, _ in rounds), min(b for _, b in rounds), 12)


def main(folder: Path) -> None:
    company = folder / "company.toml"
    company.write_text('name = "Example Spring Works"')
    os.environ["SPRINGQC_COMPANY"] = str(company)
    os.environ["SPRINGQC_KEY_PASSWORD"] = ""
    cost(springqc("key", folder / "maker.pem"))
    certificate(folder)
    dossier(folder)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
