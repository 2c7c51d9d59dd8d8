"""Some months of made-up work, which give an example works something to look at."""

import csv
import io
import random
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from springqc import examples
from springqc.base.apart import within_example
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.certificates import issuing
from springqc.documents.certificate import Details
from springqc.documents.company import load_company
from springqc.inspection.request import Lot
from springqc.library import parts
from springqc.library.example_works import example_works
from springqc.library.records import Records
from springqc.measurements.provenance import today
from springqc.part import part_from
from springqc.records.database import Database
from springqc.records.lots.steps import LotName

_INSPECTOR = "Inspector 1"
_APPROVER = "Quality manager"
_LABORATORY = "Laboratory"
_WAGONS = "Example Wagon Works"
_VALVES = "Beispiel Armaturen"
_HEATS = {"H-2041": "0.52", "H-2057": "0.54", "H-2063": "0.51"}
_FIRST_DAY = 150
_BOGIE_RESULTS = {"decarburization": "0.12", "steel": "OK", "bar": "33.55", "bar_soundness": "OK"}


class _Scatter(NamedTuple):
    """How the made-up readings of one column lie."""

    mean: float
    deviation: float
    decimals: int
    #: How many springs have a reading, if not all of them.
    springs: int | None = None


class _Product(NamedTuple):
    file: str
    customer: str
    lot_size: int
    sample: int
    measured: Mapping[str, _Scatter]
    attributes: tuple[str, ...] = ()


_HOT = _Product(
    "hot.toml",
    _WAGONS,
    lot_size=200,
    sample=32,
    measured={
        "F1 (N)": _Scatter(13150, 300, 0),
        "R (N/mm)": _Scatter(219, 3, 1),
        "De (mm)": _Scatter(155.1, 0.35, 1),
        "e1 (mm)": _Scatter(4.2, 0.8, 1),
        "hardness (HB)": _Scatter(428, 7, 0, springs=3),
    },
    attributes=("workmanship",),
)
_COLD = _Product(
    "cold.toml",
    _VALVES,
    lot_size=500,
    sample=50,
    measured={
        "F1 (N)": _Scatter(171, 4, 1),
        "F2 (N)": _Scatter(327, 5, 1),
        "De (mm)": _Scatter(31.62, 0.07, 2),
        "e1 (mm)": _Scatter(1.4, 0.3, 2),
    },
)
_BOGIE = _Product(
    "railway.toml",
    _WAGONS,
    lot_size=24,
    sample=24,
    measured={
        "L0 (mm)": _Scatter(361.6, 0.2, 1, springs=3),
        "L0_after (mm)": _Scatter(360.7, 0.2, 1, springs=3),
        "L1 (mm)": _Scatter(286.5, 2.6, 1),
        "R (kgf/mm)": _Scatter(26.5, 0.3, 2),
        "De (mm)": _Scatter(242.1, 0.3, 1),
        "d (mm)": _Scatter(33.5, 0.04, 2),
        "nt": _Scatter(6.75, 0.015, 2),
        "e1 (mm)": _Scatter(1.7, 0.4, 1),
        "e2 (mm)": _Scatter(1.5, 0.4, 1),
        "Lc (mm)": _Scatter(209.5, 0.7, 1),
        "bow (mm)": _Scatter(0.8, 0.2, 1),
        "tip (mm)": _Scatter(2.6, 0.6, 1),
        "hardness (HB)": _Scatter(430, 7, 0, springs=3),
    },
    attributes=("set", "cracks", "hand", "pitch", "workmanship", "marking", "ends", "coating"),
)


def _sheet(product: _Product, lot: str, outliers: Mapping[int, float]) -> File:
    """Make up a lot's readings, which are the same every time. `outliers` replace those of the first column."""
    chance = random.Random(lot)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["id", *product.measured, *product.attributes])
    for spring in range(1, product.sample + 1):
        readings = [_reading(chance, scatter, spring) for scatter in product.measured.values()]
        if spring in outliers:
            readings[0] = str(outliers[spring])
        writer.writerow([spring, *readings, *("OK" for _ in product.attributes)])
    return File(f"{lot}.csv", text.getvalue().encode())


def _reading(chance: random.Random, scatter: _Scatter, spring: int) -> str:
    if scatter.springs and spring > scatter.springs:
        return ""
    return f"{chance.gauss(scatter.mean, scatter.deviation):.{scatter.decimals}f}"


class _Works:
    """The steps that the example's people take."""

    def __init__(self, records: Records, database: Database) -> None:
        self.records = records
        self.database = database
        self.parts = {x.file: part_from(examples.read(x.file)) for x in (_HOT, _COLD, _BOGIE)}

    def set_up(self) -> None:
        for part in self.parts.values():
            parts.add(self.database, part, _APPROVER)
        self.records.enter_customer(_WAGONS, by=_APPROVER, address="1 Siding Road\nChennai")
        self.records.enter_customer(_VALVES, by=_APPROVER, address="Musterweg 1\nHagen", language="de+en")
        for heat, carbon in _HEATS.items():
            self.records.enter_heat(heat, by=_APPROVER, mill="Example Steel Mill", analysis={"C": carbon})
        self.test("fatigue", "2000000")
        for name, value in _BOGIE_RESULTS.items():
            self.test(name, value, heat="H-2057")

    def test(self, name: str, value: str, lot: str | None = None, heat: str | None = None) -> None:
        report = f"LAB-{lot or heat or 'TYPE'}"
        self.records.add_result("BG-335", name, value, report=report, on=today(), by=_LABORATORY, lot=lot, heat=heat)

    def inspect(self, product: _Product, lot: str, heat: str, outliers: Mapping[int, float] | None = None) -> None:
        self.record(product, lot, heat, _sheet(product, lot, outliers or {}))

    def record(self, product: _Product, lot: str, heat: str, sheet: File) -> None:
        details = Lot(product.lot_size, lot, heat=heat, order=f"PO-{lot[:4]}", customer=product.customer)
        self.records.check(self.parts[product.file], sheet, details, by=_INSPECTOR)

    def deliver(self, part: str, lot: str, note: str, group: str | None = None) -> None:
        details = Details(approver=_APPROVER, delivery_note=note)
        issuing.certify(self.database, LotName(part, lot), details, group=group)

    def diary(self) -> list[tuple[int, Callable[[], object]]]:
        """List what happened, each with how many days ago."""
        scrap = partial(self.records.dispose, how="scrap", by=_APPROVER, reason="Too soft after tempering")
        hold = partial(self.records.hold, by=_INSPECTOR, reason="Rust was seen in the bin")
        return [
            (_FIRST_DAY, self.set_up),
            (140, partial(self.inspect, _HOT, "2540-A", "H-2041")),
            (136, partial(self.deliver, "HS-2530", "2540-A", "DN-101")),
            (118, partial(self.inspect, _HOT, "2552-A", "H-2041", {4: 11120, 17: 10980, 23: 11240})),
            (115, partial(scrap, "HS-2530", "2552-A")),
            (97, partial(self.inspect, _COLD, "2561-C", "H-2063")),
            (83, partial(self.inspect, _HOT, "2570-A", "H-2041")),
            (55, partial(self.inspect, _HOT, "2584-A", "H-2057")),
            (41, partial(self.test, "almen", "0.46", lot="2590-B")),
            (40, partial(self.inspect, _BOGIE, "2590-B", "H-2057")),
            (35, partial(self.deliver, "BG-335", "2590-B", "DN-102", "blue")),
            (21, partial(self.inspect, _COLD, "2598-C", "H-2063")),
            (12, partial(hold, "CS-3628", "2598-C")),
            (6, partial(self.inspect, _COLD, "2605-C", "H-2063", {9: 194.6, 28: 196.2})),
            (2, partial(self.inspect, _BOGIE, "2609-B", "H-2057")),
            (1, partial(self.record, _HOT, examples.LOT, "H-2057", examples.read("lot.csv"))),
        ]


def make_history(folder: Path) -> None:
    """Make an example works in a new folder, with a key of its own, parts, customers, heats, lots and certificates."""
    with example_works(folder), Database() as database, Records() as records:
        # Without the extra that signs, the example's certificates are unsigned, as the real ones then are.
        with suppress(InputError):
            from springqc.certificates import keys

            company = load_company()
            keys.install(company, keys.new_key(company.name))
        for days_ago, step in _Works(records, database).diary():
            with within_example(folder, days_ago):
                step()
