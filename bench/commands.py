"""Each command beside the least that a Python program would need for its input, and beside the last release."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import earlier, inputs
from bench.timing import Command, Cost, cost, costs, python, ratio, springqc

RELEASE = "2931cb7"
IMPORTS = "import pandas, pydantic"
READ = f"{IMPORTS}, sys\nfor name in sys.argv[1:]: pandas.read_csv(name)"
BULK = """import pathlib, sys
from springqc.measurements.formats import bulk
data = pathlib.Path(sys.argv[1]).read_bytes()
lines = bulk.Lines(data, data.index(b"\\n") + 1, ",", ".", 10**6, 7, range(1, 7))
assert getattr(bulk, sys.argv[2])(lines, 0)
"""


class Timer:
    """Times commands beside their baselines, and beside themselves as they were released."""

    def __init__(self, folder: Path) -> None:
        self.released = earlier.source(RELEASE, folder)

    def compare(self, name: str, arguments: Command, baseline: Command, most: float, runs: int = 11) -> list[Cost]:
        """Print the command's ratios. Gives its cost and the baseline's."""
        commands = [springqc(*arguments), baseline]
        if self.released:
            commands.append(springqc(*arguments, source=self.released))
        work, least, *as_released = costs(*commands, runs=runs)
        ratio(name, work.seconds, least.seconds, most)
        for before in as_released:
            ratio(f"  beside the release {RELEASE}", work.seconds, before.seconds, 1)
        return [work, least]


def with_a_form(form: Path, part: Path, lot: Path, large: Path) -> None:
    """Time a large lot under the form that a small one gives. The last release knew no forms."""
    cost(springqc("form", part, lot, "--out", form, "--by", "QC"))
    check = springqc("check", part, large, "--lot-size", 10**6, "--json", "--form", form)
    cost(check, form.with_suffix(".json"))
    result = json.loads(form.with_suffix(".json").read_text())
    if not result["form"] or result["doubts"]:
        raise SystemExit("the large lot was not read by its form")
    work, baseline = costs(check, python(READ, large), runs=7)
    ratio("the same rows with a form", work.seconds, baseline.seconds, 1.5)
    ratio("its peak memory", work.peak_memory / 1024, baseline.peak_memory / 1024, 1.4, "MB")


def main(folder: Path) -> None:
    timer = Timer(folder)
    part = folder / "part.toml"
    part.write_text(inputs.SIX)
    two = folder / "two.toml"
    two.write_text(inputs.PART)

    timer.compare("--help", ["--help"], python(IMPORTS), 0.75, runs=7)
    timer.compare("plan", ["plan", "--lot-size", 2000, "--aql", 1], python(IMPORTS), 0.75)
    timer.compare("limits", ["limits", part], python(IMPORTS), 0.75)

    lot = inputs.sheet(folder / "lot.csv", 125)
    check = ["check", part, lot, "--lot-size", 2000, "--json"]
    timer.compare("check --json, 125 springs", check, python(READ, lot), 1.3)
    with_pdf = [*check, "--pdf", folder / "lot.pdf"]
    timer.compare("the same with --pdf", with_pdf, python(f"import fpdf\n{READ}", lot), 1.6, runs=9)

    plain = inputs.sheet(folder / "plain.csv", 10**6)
    large = ["check", part, plain, "--lot-size", 10**6, "--json"]
    work, baseline = timer.compare("check --json, 1,000,000 rows", large, python(READ, plain), 2, runs=7)
    ratio("its peak memory", work.peak_memory / 1024, baseline.peak_memory / 1024, 1.5, "MB")
    with_a_form(folder / "form.toml", part, lot, plain)
    own, by_pandas = costs(python(BULK, plain, "by_digits"), python(BULK, plain, "by_pandas"), runs=5)
    ratio("reading them by digits, and not by pandas", own.seconds, by_pandas.seconds, 1)
    german = inputs.sheet(folder / "german.csv", 10**6, "german")
    other, work = costs(springqc("check", part, german, "--lot-size", 10**6, "--json"), springqc(*large), runs=4)
    ratio("with semicolons, decimal commas and a title", other.seconds, work.seconds, 1.5)

    curves = [inputs.curve(folder / f"spring-{i}.csv", 5000, i) for i in range(1, 126)]
    tested = ["check", two, *curves, "--lot-size", 2000, "--start-length", 375]
    timer.compare("check, 125 curves of 5,000 points", tested, python(READ, *curves), 1.5, runs=9)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
