"""A spring that comes again under a like id, in another file or a later step, does not fill the sample unasked.

A lot of 20 at AQL 2.5 has a sample of 5, and no spring may fail (IS 2500-1, table 2-A, code letter C).
"""

from pathlib import Path

import pytest

from tests.making import part_text

FOUR = "id,F1\nS1,13010\nS2,13020\nS3,13035\nS4,13041\n"


@pytest.fixture
def check(cli, database):
    Path("part.toml").write_text(part_text(sampling="aql = 2.5"))

    def check(*arguments, **files):
        for name, text in files.items():
            Path(f"{name}.csv").write_text(text)
        names = [f"{name}.csv" for name in files]
        run = cli("check", "part.toml", *names, "--lot-size", "20", "--lot", "L1", "--by", "QC", "--json", *arguments)
        assert run.out, run.err
        return run.json

    return check


def answer(result, word):
    (doubt,) = result["doubts"]
    return "--answer", f"{doubt['id']}={word}"


@pytest.mark.parametrize("like", ["S2 R", "S2-retest", "S2b"])
@pytest.mark.parametrize(("word", "verdict"), [("spring", "accept"), ("no-spring", "incomplete")])
def test_in_two_files(check, like, word, verdict):
    files = {"first": FOUR, "second": f"id,F1\n{like},13057\n"}
    asked = check(**files)
    assert (asked["verdict"], asked["doubts"][0]["answers"]) == ("incomplete", ["spring", "no-spring"])
    assert check(*answer(asked, word), **files)["verdict"] == verdict


@pytest.mark.parametrize("like", ["S2 R", "S02", "s-2"])
@pytest.mark.parametrize(("word", "verdict"), [("spring", "accept"), ("no-spring", "incomplete")])
def test_after_the_record(check, like, word, verdict):
    assert check("--record", first=FOUR)["verdict"] == "incomplete"
    second = f"id,F1\n{like},13057\n"
    asked = check("--record", second=second)
    assert (asked["verdict"], [doubt["kind"] for doubt in asked["doubts"]]) == ("incomplete", ["again"])
    answered = check("--record", *answer(asked, word), second=second)
    assert (answered["verdict"], answered["doubts"][0]["answer"]) == (verdict, word)


def test_the_same_spring_may_bring_another_characteristic(check):
    Path("part.toml").write_text(part_text("F1 = { length = 310 }\nL0 = {}", sampling="aql = 2.5"))
    check("--record", first=FOUR + "S5,13057\n")
    lengths = "id,L0\nS01,370.1\nS02,370.6\nS03,369.2\nS04,371.0\nS05,369.8\n"
    asked = check("--record", second=lengths)
    assert asked["verdict"] == "incomplete"
    replies = [text for doubt in asked["doubts"] for text in ("--answer", f"{doubt['id']}=same")]
    assert check("--record", *replies, second=lengths)["verdict"] == "accept"


def test_a_further_spring_is_not_asked_about(check):
    check("--record", first=FOUR)
    done = check("--record", second="id,F1\nS5,13057\n")
    assert (done["verdict"], done["doubts"]) == ("accept", [])


def test_a_rejection_does_not_wait_for_the_answer(check):
    check("--record", first="id,F1\nS1,13010\nS2,13020\nS3,13035\n")
    done = check("--record", second="id,F1\nS4,20000\n", third="id,F1\nS2 R,13057\n")
    assert (done["verdict"], done["doubts"]) == ("reject", [])
