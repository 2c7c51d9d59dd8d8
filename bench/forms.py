"""Checking a lot with 200 forms stored, beside the same with its own form alone."""

import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench import inputs
from bench.timing import costs, ratio, springqc
from springqc import Form, Lot, load_part, make_form
from springqc.base.files import read_file
from springqc.inspection.history import History
from springqc.inspection.lots import evaluate
from springqc.inspection.request import Request
from springqc.library import forms
from springqc.records.database import Database

STORED = 200
MOST = 1.1


def rivals(form: Form) -> list[Form]:
    """Make the forms that are hardest to tell from this one. They have its table, and all of its texts but one."""
    return [
        form.model_copy(update={"name": f"Rival {number}", "texts": [*form.texts[1:], f"Reparto {number}"]})
        for number in range(1, STORED)
    ]


def stored_in(path: Path, several: Sequence[Form]) -> Path:
    with Database(str(path)) as database:
        for form in several:
            forms.store(database, form, "QC")
    return path


def as_a_server(request: Request, form: Form, paths: Sequence[Path]) -> list[float]:
    """Give the median time for a lot with each of these records, once they are open. They take turns."""
    times: dict[Database, list[float]] = {Database(str(path)): [] for path in paths}
    for _ in range(200):
        for database, taken in times.items():
            started = time.perf_counter()
            result = evaluate(request, History(forms=forms.shelf(database)))
            taken.append(time.perf_counter() - started)
            if result.open_doubts or not result.form or result.form.name != form.name:
                raise SystemExit("the lot was not read by its own form")
    for database in times:
        database.close()
    return [median(taken) for taken in times.values()]


def main(folder: Path) -> None:
    part = folder / "part.toml"
    part.write_text(inputs.SIX)
    lot = inputs.sheet(folder / "lot.csv", 125, "italian")
    form = make_form(load_part(part), lot, by="QC")
    paths = [stored_in(folder / "many.db", [form, *rivals(form)]), stored_in(folder / "one.db", [form])]

    many, one = costs(*(springqc("check", part, lot, "--lot-size", 2000, "--json", "--db", path) for path in paths))
    ratio(f"check with {STORED} forms stored, not 1", many.seconds, one.seconds, MOST)
    request = Request(load_part(part), Lot(2000), [read_file(lot)])
    among_many, alone = as_a_server(request, form, paths)
    ratio("the same in a running server", among_many, alone, MOST)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
