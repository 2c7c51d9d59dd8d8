"""Small made-up inputs in `trials/`, each of a kind that people really bring, with the outcome that each must have.

A step has `run`, and may have `exit` (the codes allowed), `json` and `most` (values by dotted path, exactly or at
most), `says`, `lacks`, `pages` (of a PDF, at most), and `answering` (an answer for each open question that offers it).
"""

import re
import shlex
import shutil
import tomllib
from functools import reduce
from pathlib import Path

import pytest
from pytest import approx

from tests.making import pdf_pages

FOLDER = Path(__file__).with_name("trials")
TRIALS = {
    f"{path.stem}/{name}": trial
    for path in sorted(FOLDER.glob("*.toml"))
    for name, trial in tomllib.loads(path.read_text(encoding="utf-8")).items()
}


@pytest.fixture
def trial(request, cli):
    shutil.copytree(FOLDER / request.param, ".", dirs_exist_ok=True)
    Path("company.toml").write_text('name = "Example Spring Works"\n')
    return TRIALS[request.param]


def dig(data, path):
    return reduce(
        lambda x, key: len(x) if key == "#" else x[int(key) if isinstance(x, list) else key], path.split("."), data
    )


def answers_to(run, answer):
    doubts = run.json["doubts"] if run.out else []
    asked = [doubt["id"] for doubt in doubts if doubt["answer"] is None and answer in doubt["answers"]]
    return [word for name in asked for word in ("--answer", f"{name}={answer}")]


@pytest.mark.parametrize("trial", TRIALS, indirect=True)
def test_outcome(trial, cli):
    for step in trial["steps"]:
        words = shlex.split(step["run"])
        if "answering" in step:
            words += answers_to(cli(*words, "--json"), step["answering"])
        run = cli(*words, *["--json"] * ("json" in step or "most" in step))
        assert run.code in step.get("exit", [0]), run.out + run.err
        for path, wanted in step.get("json", {}).items() if run.code != 2 else ():
            found = dig(run.json, path)
            assert found if wanted == "*" else found == (approx(wanted, rel=2e-4) if type(wanted) is float else wanted)
        for path, most in step.get("most", {}).items() if run.code != 2 else ():
            assert dig(run.json, path) <= most
        text = " ".join(pdf_pages(step["pdf"])) if "pdf" in step else run.out + run.err
        assert "pages" not in step or len(pdf_pages(step["pdf"])) <= step["pages"]
        assert re.search(step.get("says", ""), text, re.I | re.M)
        assert not re.search(step.get("lacks", "(?!)"), text, re.I | re.M)


@pytest.mark.parametrize("trial", [name for name in TRIALS if name.startswith("quiet/")], indirect=True)
def test_an_ordinary_sheet_asks_nothing(trial, cli):
    for step in trial["steps"]:
        assert cli(*shlex.split(step["run"]), "--json").json["doubts"] == []


#: For each answer to a trial's first question: the verdict, and what else it must bring about.
ANSWERED = {
    "unlabelled-mean": {"spring": ("accept", {"springs": 8}), "no-spring": ("incomplete", {"springs": 7})},
    "bad-spring-dropped": {"spring": ("reject", {"remove": ["4 out of spec"]}), "no-spring": ("accept", {})},
    "id-07": {"retest": ("incomplete", {"springs": 7}), "spring": ("accept", {}), "no-spring": ("incomplete", {})},
    "hidden-rows": {"read": ("accept", {"springs": 8}), "leave-out": ("incomplete", {"springs": 3})},
    "struck-rows": {"read": ("accept", {"springs": 8}), "leave-out": ("incomplete", {"springs": 6})},
    "result-ng": {
        "nonconforming": ("reject", {"remove": ["3", "6"]}),
        "no-spring": ("incomplete", {"springs": 6}),
        "harmless": ("accept", {"remove": []}),
    },
    "retest-column": {"readings": ("reject", {"characteristics.F1.max": 15900}), "unrelated": ("accept", {})},
    "other-test-length": {"elsewhere": ("incomplete", {"characteristics.F1.count": 0}), "as-drawn": ("accept", {})},
    "decimal-comma-slips": {
        "8.9": ("reject", {"characteristics.e1.max": 8.9}),
        "unmeasured": ("incomplete", {}),
        "nonconforming": ("reject", {"remove": ["3"]}),
        "harmless": ("accept", {}),
    },
    "min-as-deviation": {"deviation": ("reject", {"characteristics.L0.lower": 367}), "wrong": ("incomplete", {})},
    "inch-sheet": {"in": ("reject", {"characteristics.e1.min": 0.41 * 25.4}), "mm": ("accept", {})},
    "deviation-column": {
        "deviation": ("reject", {"characteristics.De.min": 158.1}),
        "unmeasured": ("incomplete", {}),
        "as-written": ("reject", {"remove.#": 8}),
    },
    "negative-runout": {
        "size": ("reject", {"characteristics.runout.max": 5.8}),
        "unmeasured": ("incomplete", {}),
        "as-written": ("accept", {}),
    },
    "known-sigma": {"use-s": ("reject", {}), "remeasure": ("incomplete", {})},
    "coarse-decimals": {"drawing": ("reject", {"characteristics.e2.upper": 1.5}), "rounded": ("accept", {})},
    "weak-last-stroke": {
        "last": ("reject", {"characteristics.R.mean": 160}),
        "nonconforming": ("reject", {"remove": ["s1"]}),
        "retest": ("incomplete", {}),
    },
    "coil-contact-in-band": {
        "retest": ("incomplete", {}), "nonconforming": ("reject", {}), "progressive": ("accept", {}),
    },
    "start-length-contradicted": {
        "free-length": ("reject", {"characteristics.F1.mean": 218 * (383 - 310), "characteristics.L0.mean": 383}),
        "start-length": ("accept", {"characteristics.L0.mean": 370}),
        "retest": ("incomplete", {}),
    },
    "copied-curves": {"one-spring": ("incomplete", {"springs": 1}), "springs": ("accept", {"springs": 8})},
    "mixed-lots": {"this-lot": ("accept", {"springs": 8}), "leave-out": ("incomplete", {"springs": 2})},
    "slipped-decimal": {
        "155.1": ("accept", {"characteristics.De.max": 155.6}),
        "unmeasured": ("incomplete", {}),
        "as-written": ("reject", {"remove": ["6"]}),
    },
    "qdas-marked-invalid": {"leave-out": ("incomplete", {"springs": 3}), "read": ("accept", {"springs": 8})},
    "formulas-without-values": {"unmeasured": ("incomplete", {"springs": 9}), "leave-out": ("accept", {"springs": 8})},
}  # fmt: skip


@pytest.mark.parametrize(
    ("trial", "outcomes"), [(f"doubts/{x}", y) for x, y in ANSWERED.items()], indirect=["trial"], ids=ANSWERED
)
def test_each_answer_does_what_it_says(trial, outcomes, cli):
    command = [*shlex.split(trial["steps"][0]["run"]), "--json"]
    (doubt,) = cli(*command).json["doubts"]
    assert (set(doubt["answers"]), doubt["answer"], doubt["by"]) == (set(outcomes), None, None)
    for answer, (verdict, values) in outcomes.items():
        result = cli(*command, "--answer", f"{doubt['id']}={answer}", "--by", "QC 2").json
        assert [(x["id"], x["answer"], x["by"]) for x in result["doubts"]] == [(doubt["id"], answer, "QC 2")]
        assert (result["verdict"], *(dig(result, path) for path in values)) == (
            verdict,
            *(approx(x) if isinstance(x, int | float) else x for x in values.values()),
        ), answer
