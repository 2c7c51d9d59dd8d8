"""One study of three operators, five parts and three trials, written in the shapes in which such sheets are found."""

from itertools import product
from statistics import mean

OPERATORS = range(3)
PARTS = range(5)
TRIALS = range(3)
EVERY = list(product(OPERATORS, PARTS, TRIALS))
NAMES = ["Ann", "Max", "Eva"]
SIZES = [59.9, 60.2, 59.7, 60.4, 60.1]


def reading(o, p, t):
    return round(SIZES[p] + 0.01 * o + 0.01 * ((7 * o + 3 * p + t * t + p * t) % 4), 2)


VALUES = [[[reading(o, p, t) for t in TRIALS] for p in PARTS] for o in OPERATORS]


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def listed(header, row):
    return [header.split(","), *(row(o, p, t, reading(o, p, t)) for o, p, t in EVERY)]


def trials_across(header, labels, more=lambda values: []):
    rows = ([*labels(o, p), *VALUES[o][p], *more(VALUES[o][p])] for o, p in product(OPERATORS, PARTS))
    return [header.split(","), *rows]


def figures(values):
    return [round(mean(values), 3), round(max(values) - min(values), 2)]


def paper_form(header, labels, average=("", "Average"), spread=("", "Range")):
    rows = [line.split(",") for line in header.split("\n")]
    for o in OPERATORS:
        for t in TRIALS:
            values = [reading(o, p, t) for p in PARTS]
            rows.append([*labels(o, t), *values, figures(values)[0]])
        rows.append([*average, *(figures(VALUES[o][p])[0] for p in PARTS), "Xa=", 60.07])
        rows.append([*spread, *(figures(VALUES[o][p])[1] for p in PARTS), "Ra=", 0.02])
    return rows


def operators_across(header, more=lambda values: []):
    rows = ([p + 1, *(x for o in OPERATORS for x in [*VALUES[o][p], *more(VALUES[o][p])])] for p in PARTS)
    return [*(line.split(",") for line in header.split("\n")), *rows]


def parts_across(header, labels):
    rows = ([*labels(o, t), *(reading(o, p, t) for p in PARTS)] for o, t in product(OPERATORS, TRIALS))
    return [header.split(","), *rows]


def operator_columns(header):
    rows = ([p + 1, t + 1, *(reading(o, p, t) for o in OPERATORS)] for p, t in product(PARTS, TRIALS))
    return [header.split(","), *rows]


def blocks(title, parts_down=True):
    rows = []
    for o in OPERATORS:
        rows.append(title(o))
        if parts_down:
            rows += [["Part", "Trial 1", "Trial 2", "Trial 3"], *([p + 1, *VALUES[o][p]] for p in PARTS), []]
        else:
            rows += [["Trial", 1, 2, 3, 4, 5], *([t + 1, *(reading(o, p, t) for p in PARTS)] for t in TRIALS), []]
    return rows


def number(o, p, t):
    return EVERY.index((o, p, t)) + 1


def once(label, place):
    return "" if place else label


TITLES = [
    ["Gauge repeatability and reproducibility"],
    ["Part name", "Valve spring", "Gauge", "G-7", "Appraiser A", "Ann"],
    ["Trials", 3, "Parts", 5, "Appraisers", 3],
    [],
]
NOTES = [[], ["Checked by", "QM"], ["Tolerance", 2], ["EV", 0.012], ["The gauge was zeroed before each trial."]]
BESIDE = {1: ["", "Gauge", "G-7"], 2: ["", "USL =", 61, "mm"]}
MINITAB = listed("Part,Operator,Measurement", lambda o, p, t, x: [p + 1, "ABC"[o], x])
PAPER = paper_form("Appraiser,Trial,1,2,3,4,5,Average", lambda o, t: [once("ABC"[o], t), t + 1])

SHAPES = {
    "a list": MINITAB,
    "a list between titles and notes": [*TITLES, *MINITAB, *NOTES],
    "a list with its mean": [*MINITAB, ["", "Mean", 60.07]],
    "a list with a row of units": [MINITAB[0], ["", "", "mm"], *MINITAB[1:]],
    "a list with the order of the runs, and remarks beside it": listed(
        "RunOrder,Parts,Operators,L0,,Study of the tester,,",
        lambda o, p, t, x: [46 - number(o, p, t), p + 1, f"Operator {o + 1}", x, *BESIDE.get(number(o, p, t), [])],
    ),
    "R's row names and a run": listed(
        '"","prototype","operator","run","time1"',
        lambda o, p, t, x: [f'"{number(o, p, t)}"', f'"prot #{p + 1}"', f'"op #{o + 1}"', f'"run #{t + 1}"', x],
    ),
    "labels written once": listed("Operator,Part,Value", lambda o, p, t, x: [once(NAMES[o], p + t), once(p + 1, t), x]),
    "labels written once under unknown words": listed(
        "Mittaaja,Osa,Tulos", lambda o, p, t, x: [once(NAMES[o], p + t), once(p + 1, t), x]
    ),
    "numbered operators": listed("op,part,rep,y", lambda o, p, t, x: [o + 1, p + 1, t + 1, x]),
    "a drawing's number": listed("Part No,Sample,Inspector,Length (mm)", lambda o, p, t, x: ["HS-1", p + 1, o, x]),
    "readings that are times": listed("Part,Operator,Time", lambda o, p, t, x: [p + 1, NAMES[o], x]),
    "Spanish": listed("Operador,Pieza,Medición", lambda o, p, t, x: [NAMES[o], p + 1, x]),
    "Finnish": listed("Mittaaja,Osa,Toisto,Tulos", lambda o, p, t, x: [NAMES[o], p + 1, t + 1, x]),
    "an unknown word for the operator": listed("Part,Who,Value", lambda o, p, t, x: [p + 1, o + 1, x]),
    "trials across": trials_across("Technician,Parts,Trial1,Trial2,Trial3", lambda o, p: [NAMES[o], p + 1]),
    "trials across with figures": trials_across(
        "Part,Appraiser,1,2,3,Average,Range", lambda o, p: [p + 1, NAMES[o]], figures
    ),
    "trials across in Polish": trials_across("Kontroler,Detal,Pomiar 1,Pomiar 2,Pomiar 3", lambda o, p: [NAMES[o], p]),
    "ordinal trials": trials_across("Operator,Part,1st trial,2nd trial,3rd trial", lambda o, p: [o, "abcde"[p]]),
    "the paper form": PAPER,
    "the paper form between titles and notes": [*TITLES, *PAPER, ["Part average", "", *SIZES], *NOTES],
    "the paper form with two rows of headers": paper_form(
        "Appraiser/,,PART,,,,,AVERAGE\nTrial #,,1,2,3,4,5,",
        lambda o, t: [once("ABC"[o], t), t + 1],
        ("", "AVE"),
        ("", "R"),
    ),
    "the paper form with one column of labels": paper_form(
        "Appraiser/Trial #,1,2,3,4,5,Average", lambda o, t: [f"{once('ABC'[o], t)} {t + 1}"], ["Average"], ["Range"]
    ),
    "the paper form with names in the middle": paper_form(
        "Operator,Trial,Part 1,Part 2,Part 3,Part 4,Part 5,Mean", lambda o, t: [once(NAMES[o], t != 1), t + 1]
    ),
    "the paper form with numbered lines": paper_form(
        "Appraiser/,,Part\nTrial #,,1,2,3,4,5,Average",
        lambda o, t: [5 * o + t + 1 if t else f"{5 * o + 1}. {'ABC'[o]}", t + 1],
    ),
    "the paper form without trial numbers": paper_form(
        "Operator,P1,P2,P3,P4,P5,Mean", lambda o, t: [NAMES[o]], ["Mean"], ["Range"]
    ),
    "the paper form in Finnish": parts_across("Mittaaja,Toisto,1,2,3,4,5", lambda o, t: [NAMES[o], t + 1]),
    "the parts' numbers beside the word Part": parts_across("Part,1,2,3,4,5", lambda o, t: [f"{'ABC'[o]}{t + 1}"]),
    "trials across with a foreign average": trials_across(
        "Part,Operator,1,2,3,Keskiarvo,Vaihteluväli", lambda o, p: [p + 1, NAMES[o]], figures
    ),
    "headers that pandas has told apart": operators_across("Part,A,A.1,A.2,B,B.1,B.2,C,C.1,C.2"),
    "tables side by side": [
        ["Operator A", "", "", "", "", "Operator B", "", "", "", "", "Operator C"],
        ["Part", "T1", "T2", "T3", ""] * 3,
        *([x for o in OPERATORS for x in [p + 1, *VALUES[o][p], ""]] for p in PARTS),
    ],
    "operators over their trials": operators_across(",Ann,,,Max,,,Eva,,\nPart" + ",Trial 1,Trial 2,Trial 3" * 3),
    "operators over their trials and figures": [
        *operators_across(
            "Data,,Operator 1,,,,,Operator 2,,,,,Operator 3\n,Trial,,,,,Trial,,,,,Trial\nPart #"
            + ",1,2,3,Average,Range" * 3,
            figures,
        ),
        ["Average", "", "", "", 60.07, 0.02],
    ],
    "operators over each trial": operators_across("Operator,A,A,A,B,B,B,C,C,C\nPart,1,2,3,1,2,3,1,2,3"),
    "letters and numbers": operators_across("Part,A1,A2,A3,B1,B2,B3,C1,C2,C3"),
    "operators and trials in one header": operators_across(
        "Part," + ",".join(f"Op{o + 1}_Trial{t + 1}" for o, t in product(OPERATORS, TRIALS))
    ),
    "repeated operators": operators_across("Part" + ",Operator A" * 3 + ",Operator B" * 3 + ",Operator C" * 3),
    "a column for each operator": operator_columns("Part,Trial,Operator 1,Operator 2,Operator 3"),
    "a column for each letter": operator_columns("Part,Trial,A,B,C"),
    "a table for each operator": blocks(lambda o: [f"Operator {'ABC'[o]}"]),
    "a table for each name": blocks(lambda o: ["Appraiser:", NAMES[o]], parts_down=False),
}
