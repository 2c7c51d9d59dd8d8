"""Lots with a file for each spring, as a watched folder brings them. Their bytes are the same on every machine."""

import random

from tests.making import file, part

PART = part("R = {}", "plan = { n = 2, ac = 1 }")
SIZES = part("F1 = { length = 310 }\nDe = {}\ne1 = { max = 8 }", "plan = { n = 2, ac = 1 }")
LOT_SIZE = 500


def curve(number, header="Travel (mm),Force (N)", unit=1, breaks=False, above="", below="", like=None):
    """The curve of spring `number`, or a copy of that of the spring `like`."""
    chance = random.Random(like or number)
    rate = 214 + 8 * chance.random()
    rows = []
    for travel in range(111):
        force = 300 if breaks and travel > 90 else rate * travel + 10 * chance.random()
        rows.append(f"{travel},{force / unit:.4f}\n")
    return file(f"{above}{header}\n{''.join(rows)}{below}", f"s{number}.csv")


def report(number, force=None, heading=""):
    """A measuring machine's report on one spring."""
    rows = f"F1,{force or 13000 + number}\nDe,155.{number}\ne1,3.{number}\n"
    return file(f"{heading}Characteristic,Value\n{rows}", f"piece_{number}.csv")


#: By name: the part, and how the file of each spring is made.
LOTS = {
    "one-footer": (PART, lambda n: curve(n, below="Sprężyna pęknięta\n" if n == 1 else "")),
    "every-footer": (PART, lambda n: curve(n, below="Zakład numer dwa\n")),
    "one-broken": (PART, lambda n: curve(n, breaks=n == 1)),
    "all-broken": (PART, lambda n: curve(n, breaks=True)),
    "no-unit": (PART, lambda n: curve(n, "Travel (mm),Load", unit=1000)),
    "copies": (PART, lambda n: curve(n, like=1)),
    "other-lot": (PART, lambda n: curve(n, above="Lot: 1802\n")),
    "one-slip": (SIZES, lambda n: report(n, force=130010 if n == 1 else None)),
    "same-slip": (SIZES, lambda n: report(n, force=130010)),
    "copied-reports": (SIZES, lambda n: file(report(1).data, f"piece_{n}.csv")),
    "other-length": (SIZES, lambda n: report(n, heading="Test length: 300\n")),
}


def files_of(name, springs):
    return [LOTS[name][1](number) for number in range(1, springs + 1)]
