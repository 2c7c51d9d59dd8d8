"""Parts, sheets and curves for tests."""

import csv
import io
import zlib
from pathlib import Path

import numpy as np
from pypdf import PdfReader

import springqc
from springqc.base.files import File
from springqc.records.recording import record

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"

HOT = {
    "coiling": "hot", "material": "IS 3195", "surface": "rolled", "ends": "closed-ground", "wire_diameter": 25,
    "mean_diameter": 130, "active_coils": 8, "free_length": 370,
}  # fmt: skip
COLD = {
    "coiling": "cold", "material": "EN 10270-1", "ends": "closed-ground", "wire_diameter": 3.6, "mean_diameter": 28,
    "active_coils": 5.5, "free_length": 62,
}  # fmt: skip


def part_text(
    characteristics="F1 = { length = 310 }", sampling="aql = 1.0", tolerances=None, base=HOT, more="", **spring
):
    """With `base=None`, the part has limits alone."""
    rest = f"[characteristics]\n{characteristics}\n[sampling]\n{sampling}\n{more}\n"
    if base is None:
        return f'part = "HS-1"\n[tolerances]\n{tolerances or ""}\n{rest}'
    keys = "\n".join(f"{key} = {value!r}" for key, value in (base | spring).items() if value is not None)
    standard = 'standard = "IS 7906-5"' if base is HOT else 'standard = "EN 15800"'
    tolerances = tolerances if "standard" in (tolerances or "") else f"{standard}\n{tolerances or ''}"
    return f'part = "HS-1"\n[spring]\n{keys}\n[tolerances]\n{tolerances}\n{rest}'


def part(*args, **kwargs):
    return springqc.parse_part(part_text(*args, **kwargs))


def sheet(**columns):
    """CSV with ids from 1."""
    rows = zip(*columns.values(), strict=True)
    return (
        "\n".join([",".join(["id", *columns]), *(",".join(map(str, [i, *row])) for i, row in enumerate(rows, 1))])
        + "\n"
    )


def forces(total, bad=()):
    """F1 of the hot spring, out of its limits on the given springs."""
    return [20000 if i in bad else 13000 + i % 97 for i in range(1, total + 1)]


def file(content, name="lot.csv"):
    return File(name, content if isinstance(content, bytes) else content.encode())


def made_curve(rate=218.0, gap=3.0, top=125.0, points=1500, cycles=3, noise=15.0, glitches=4, soft=6.0, seed=0):
    """Travel and force of a spring with a soft start, a stiff end and hysteresis; earlier cycles are 3 % stiffer.

    On the last loading stroke, beyond the soft start, force = rate × (travel − gap − soft / 2).
    """
    random = np.random.default_rng(seed)
    x = np.linspace(0, top, points)
    s = np.clip(x - gap, 0, None)
    loading = rate * (np.where(s < soft, s**2 / (2 * (soft or 1)), s - soft / 2) + np.clip(s - 108, 0, None) ** 2 / 8)
    strokes = [
        np.concatenate((loading, 0.94 * loading[::-1])) * (1.03 if i else 1) for i in reversed(range(cycles + 1))
    ]
    force = np.concatenate(strokes)
    force += random.normal(0, noise, len(force)) if noise else 0
    spikes = len(force) - 2 * points + random.choice(np.arange(5, points, 7), glitches, replace=False)
    force[spikes] += random.choice([-1, 1], glitches) * random.uniform(600, 60000, glitches)
    return np.tile(np.concatenate((x, x[::-1])), cycles + 1), force


def curve_text(travel, force, header="Travel (mm),Force (N)"):
    return header + "\n" + "".join(f"{x:.4f},{f:.2f}\n" for x, f in zip(travel, force, strict=True))


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as opened:
        return list(csv.DictReader(opened))


def pdf_pages(source):
    reader = PdfReader(io.BytesIO(source if isinstance(source, bytes) else Path(source).read_bytes()))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def of_its_own(lot, values):
    """The forces with a fraction that no other lot has. Those of L1 stay whole."""
    name = str(lot).strip().upper()
    fraction = 0 if name == "L1" else zlib.crc32(name.encode()) % 400_000 / 10**6
    return [round(value + fraction, 6) if fraction else value for value in values]


def recorded(database, lot, values=None, drawing=None, lot_size=200, **keys):
    """Records a lot; by default 80 good springs, which is enough under any severity. `values` are F1, or a sheet."""
    drawing = drawing or part()
    text = values if isinstance(values, str) else sheet(F1=of_its_own(lot, forces(80) if values is None else values))
    return record(database, drawing, springqc.read_lot(drawing, file(text)), lot_size, lot, **keys)
