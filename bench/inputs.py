"""Made-up parts, lots and curves of any size. Nothing heavy is imported: a child's peak memory starts at ours."""

import random
from collections.abc import Iterator
from pathlib import Path

PART = """part = "HS-1"
[spring]
coiling = "hot"
material = "IS 3195"
surface = "rolled"
ends = "closed-ground"
wire_diameter = 25
mean_diameter = 130
active_coils = 8
free_length = 370
[tolerances]
standard = "IS 7906-5"
agreed = "lots of any size"
[sampling]
aql = 1.0
[characteristics]
F1 = { length = 310 }
R = {}
"""
SIX = PART + "L0 = {}\nDe = {}\ne1 = {}\ne2 = {}\n"
HEADER = ["id", "F1", "R", "L0", "De", "e1", "e2"]
#: Mean, standard deviation and decimals. About one spring in 3000 is out.
_SPREADS = [(13085, 490, 0), (218, 3, 2), (370, 1.5, 1), (155, 0.3, 2), (5, 1, 1), (2, 0.3, 2)]


def rows(springs: int, seed: int = 1) -> Iterator[list[str]]:
    gauss = random.Random(seed).gauss
    for spring in range(1, springs + 1):
        yield [str(spring), *(f"{abs(gauss(mean, sd)):.{decimals}f}" for mean, sd, decimals in _SPREADS)]


def lot(springs: int, seed: int) -> bytes:
    """A plain sheet with readings of its own, since another lot's would raise a question."""
    return "".join(f"{','.join(row)}\n" for row in (HEADER, *rows(springs, seed))).encode()


def lines(springs: int, layout: str = "plain") -> Iterator[str]:
    if layout == "german":
        yield from ("Prüfprotokoll HS-1", "", ";".join(HEADER))
        yield from (";".join(row).replace(".", ",") for row in rows(springs))
    elif layout == "italian":
        yield from ("Mollificio Alfa", "Rapporto di collaudo finale", "Data:;17.11.2026", "Reparto:;Molle a caldo", "")
        yield ";".join([*HEADER, "Esito"])
        yield from (";".join([*row, "Conforme"]).replace(".", ",") for row in rows(springs))
        yield from ("", "Decisione:;Lotto approvato", "Controllato da:;M. Rossi")
    elif layout == "long":
        yield "id,characteristic,value"
        for row in rows(springs):
            yield from (f"{row[0]},{name},{value}" for name, value in zip(HEADER[1:], row[1:], strict=True))
    elif layout == "across":
        yield from (",".join(column) for column in zip(HEADER, *rows(springs), strict=True))
    elif layout == "check-sheet":
        yield from (
            ",".join(["Parameter", "Instrument", "Observations"]),
            ",".join(["", "", *(row[0] for row in rows(springs))]),
        )
        yield from (
            ",".join([name, "G7", *cells]) for name, *cells in list(zip(HEADER, *rows(springs), strict=True))[1:]
        )
    elif layout == "html":
        yield "<html><table>"
        yield from (f"<tr><td>{'<td>'.join(row)}" for row in (HEADER, *rows(springs)))
    elif layout == "dfq":
        yield from ("K0100 6", "K1001 HS-1", *(f"K2002/{i} {name}" for i, name in enumerate(HEADER[1:], 1)))
        yield from ("\x0f".join(row[1:]) for row in rows(springs))
    else:
        yield ",".join(HEADER)
        yield from map(",".join, rows(springs))


def sheet(path: Path, springs: int, layout: str = "plain") -> Path:
    if layout == "xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            page = book.add_worksheet()
            page.write_row(0, 0, HEADER)
            for row in rows(springs):
                page.write_row(int(row[0]), 0, [float(cell) for cell in row])
    else:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines(springs, layout))
    return path


def pieces(folder: Path, springs: int) -> list[Path]:
    """A measuring machine's report for each spring."""
    paths = []
    for name, *cells in rows(springs):
        paths.append(folder / f"piece_{name}.csv")
        paths[-1].write_text("Dimension,Actual\n" + "".join(map("{},{}\n".format, HEADER[1:], cells)))
    return paths


def curve(path: Path, points: int, seed: int = 0) -> Path:
    """One stroke in and out, from plates 375 mm apart."""
    gauss, half = random.Random(seed).gauss, points // 2
    with path.open("w") as file:
        file.write("Time (s),Travel (mm),Force (N)\n")
        for i in range(points):
            travel = 115 * (1 - abs(i - half) / half)
            force = 218 * max(0, travel - 5) * (1 if i <= half else 0.95) + gauss(0, 10)
            file.write(f"{i / 100:.2f},{travel:.4f},{force:.1f}\n")
    return path
