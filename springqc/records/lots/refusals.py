"""What bars a step on a lot, and the error that says so."""

from typing import TYPE_CHECKING

from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message, sentences
from springqc.inspection.lab_tests import title_of
from springqc.records.lots import late, suspects
from springqc.records.lots.states import OF_THE_WORKS, WORDS, Step, as_action, spoken

if TYPE_CHECKING:
    from springqc.records.lots.life import Life

TEST_STANDS = Message(
    "obstacle.test-stands",
    "a test that belongs to no spring stands against it. If that result was a mistake, {remedy}",
    remedy=Action("action.void-result", "void it with `springqc result --void`", "void it under “Tests”", "lot"),
)


def no_label(lot: str) -> RefusedError:
    """Give the error that refuses a label to a closed lot."""
    return RefusedError(
        Message(
            "lot.closed-has-no-label",
            "lot {lot} is a past lot from a register, and gets no label; if its springs are still in the works, void "
            "it and inspect them",
            lot=lot,
        )
    )


def obstacle(life: "Life", step: Step) -> Message | None:
    """Say what bars a step that the state allows."""
    if step in ("correct", "void") and not any(not x.voided for x in life.submissions):
        return Message("obstacle.no-inspection", "it has no inspection that counts")
    if step == "amend" and not life.standing:
        return Message("obstacle.no-inspection", "it has no inspection that counts")
    if step == "take-back" and all(x.taken_back for x in life.deliveries):
        return Message("obstacle.no-delivery", "none of its certificates is out")
    if step == "return" and not life.row.supplier:
        return Message("obstacle.no-supplier", "it is on record with no supplier")
    if step in ("sort", "rework", "reexamine") and not life.stock.in_works:
        return Message("obstacle.none-in-works", "none of its springs is in the works")
    if why := _by_its_tests(life, step):
        return why
    if step == "sort" and life.beneath == "open":
        return Message("obstacle.incomplete", "its inspection is not complete")
    if step in ("correct", "concession") and life.since_verdict("rework"):
        return Message("obstacle.reworked", "it was reworked, so its readings no longer describe it")
    if step == "certify" and life.suspects:
        return suspects.obstacle(life.suspects)
    if step == "release" and not (life.holds or life.suspects):
        return Message("obstacle.no-hold", "it has no hold")
    if step == "release" and len(life.holds) > 1:
        return None
    return bar_to_settling(life, step)


def _by_its_tests(life: "Life", step: Step) -> Message | None:
    """Say what the tests that belong to no spring have against a step."""
    tests = life.result.tests if life.result else []
    has_failed = life.held_by_a_test or any(test.status == "fail" for test in tests)
    is_its_only_hold = life.held_by_a_test and len(life.holds) == 1
    if (step in OF_THE_WORKS and has_failed) or (step == "release" and is_its_only_hold):
        return TEST_STANDS
    if step == "concession" and life.state == "held" and not (is_its_only_hold and life.beneath == "accepted"):
        return Message("obstacle.hold-first", "its hold must end first")
    if step == "concession" and (lacking := [title_of(test) for test in tests if test.is_lacking]):
        return no_result_to_concede(lacking)
    return None


def no_result_to_concede(tests: list[str]) -> Message:
    return Message(
        "obstacle.result-lacking",
        "a concession covers what was found, so enter the result for {tests} first",
        tests=some(tests),
    )


def bar_to_settling(life: "Life", step: Step) -> Message | None:
    """Say why this step cannot end the hold that late readings have caused."""
    if step in ("sort", "release") and any(result.open_doubts for result in life.unsettled):
        return Message(
            "obstacle.open-questions",
            "its later readings have open questions, so record those files again with the answers",
        )
    if step == "release" and any(x.record and life.made_by[x.record.id].details.get("rejects") for x in life.unsettled):
        return Message(
            "obstacle.must-be-sorted",
            "its failing readings would reject it, so it must be sorted, unless they were a mistake",
        )
    return late.too_many(life) if step == "release" else None


def refusal(life: "Life", step: Step, why: str | None = None) -> RefusedError:
    """Give the error that refuses a step. It says why, how the lot stands, and what can be done with it."""
    lot = life.row.lot
    state = spoken(life.state)
    done = WORDS[step][0]
    if why:
        refused = Message(
            "lot.refused-because",
            "lot {lot} is {state}, and cannot be {done}: {why}.",
            lot=lot,
            state=state,
            done=done,
            why=why,
        )
    else:
        refused = Message("lot.refused", "lot {lot} is {state}, and cannot be {done}.", lot=lot, state=state, done=done)
    if ways := [as_action(other) for other in life.next if other != step]:
        way_on = Message("lot.ways-on", "It can be {steps}.", steps=some(ways))
    else:
        way_on = Message("lot.no-way-on", "Nothing more can be done with it.")
    unchanged = Message("lot.unchanged", "Nothing was changed")
    # Why a lot was accepted never explains a refusal, and would only bury what does.
    standing = "" if life.state == "accepted" else life.reason
    return RefusedError(sentences(refused, standing, way_on, unchanged))
