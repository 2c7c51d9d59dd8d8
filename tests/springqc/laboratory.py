"""A works whose part has one test that belongs to no spring, driven by commands."""

from pathlib import Path
from random import Random

from tests.making import part_text

PART = "HS-1"
SIGNED = ("--by", "QM", "--reason", "as the test says")


def drawing(tests: str) -> str:
    """Give a part file with these tests. Three springs are measured, and their free length must be 365 to 375."""
    return part_text(f'L0 = {{ limits = "365-375" }}\n{tests}', "plan = { n = 3, ac = 0 }")


def lengths(dice: Random, springs: int = 3) -> list[str]:
    """Give the lines of a sheet whose springs pass."""
    return ["id,L0", *(f"{spring},{dice.uniform(368, 372):.2f}" for spring in range(1, springs + 1))]


class Works:
    def __init__(self, cli):
        self.cli = cli
        self.dice = Random(1)
        self.reports = 0

    def draw(self, test):
        self.test = test.split()[0]
        Path("part.toml").write_text(drawing(test))
        assert self.cli("part", "add", "part.toml").code == 0
        return self

    def revise(self, old, new):
        text = Path("part.toml").read_text()
        assert old in text
        Path("part.toml").write_text('revision = "B"\n' + text.replace(old, new))
        assert self.cli("part", "add", "part.toml", *SIGNED).code == 0

    def sheet(self, springs=3, above=""):
        Path("lot.csv").write_text(above + "\n".join(lengths(self.dice, springs)) + "\n")
        return "lot.csv"

    def check(self, *options):
        """Check the last sheet."""
        return self.cli("check", "part.toml", "lot.csv", "--lot-size", 10, "--json", *options)

    def inspect(self, lot, *options, above=""):
        self.sheet(above=above)
        return self.check("--lot", lot, "--record", *options)

    def enter(self, value, *options, on="2025-01-10"):
        self.reports += 1
        return self.cli("result", PART, self.test, value, "--report", f"LAB-{self.reports}", "--on", on, *options)

    def void(self, number):
        assert self.cli("result", PART, "--void", number, *SIGNED).code == 0

    def results(self):
        return self.cli("result", PART, "--json").json["results"]

    def state(self, lot, *options):
        return self.cli("lot", PART, lot, "--json", *options).json["state"]
