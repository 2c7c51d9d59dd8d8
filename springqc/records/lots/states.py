"""The states of a lot, and the one table of the steps that lead from one to another."""

from typing import Literal

from springqc.base.messages import Action, Message

State = Literal["open", "accepted", "rejected", "conceded", "held", "scrapped", "returned", "closed"]
#: `fail` is failing readings that are offered after the verdict, and `answer` settles a rejected lot's questions.
#: `result` judges a lot again, since a result of one of its tests was entered or voided.
#: `import` stores a past lot from a register.
Step = Literal[
    "inspect", "reexamine", "fail", "correct", "sort", "rework", "concession", "certify", "hold", "release", "scrap",
    "void", "answer", "take-back", "return", "amend", "result", "import",
]  # fmt: skip
#: Events that change no state, and are allowed in each: a heat, order or customer was added, or readings of the lot
#: were discarded before they were recorded. `scrap-some` scraps springs in the works, while the lot lives on.
#: `further-result` ends a witness's confirmation, where a result has come that leaves the inspection as it is.
Remark = Literal["describe", "discard", "scrap-some", "offer", "end-offer", "confirm", "decline", "further-result"]
#: The lot is offered to a witness, the offer is taken back, or the witness answers it.
WITNESSING: tuple[Remark, ...] = ("offer", "end-offer", "confirm", "decline")
REMARKS: tuple[Remark, ...] = ("describe", "discard", "scrap-some", *WITNESSING, "further-result")

BY_VERDICT: dict[str, State] = {"accept": "accepted", "reject": "rejected", "incomplete": "open"}
_JUDGED: tuple[State, ...] = ("open", "accepted", "rejected")
#: A hold or a mistake that ends brings back the state that lay beneath it.
_EARLIER: tuple[State, ...] = (*_JUDGED, "conceded")

#: By state, the steps that it allows, each with the states to which it can lead. All others are refused.
ALLOWED: dict[State, dict[Step, tuple[State, ...]]] = {
    "open": {
        "inspect": _JUDGED,
        "correct": _JUDGED,
        "hold": ("held",),
        "scrap": ("scrapped",),
        "void": _EARLIER,
        "amend": ("open",),
        "result": _JUDGED,
        "take-back": ("open",),
        "return": ("returned",),
        "import": ("closed",),
    },
    "accepted": {
        "certify": ("accepted",),
        "release": ("accepted",),
        "hold": ("held",),
        "fail": ("held",),
        "reexamine": _JUDGED,
        "correct": _JUDGED,
        "scrap": ("scrapped",),
        "void": _EARLIER,
        "amend": ("accepted",),
        "result": ("open", "accepted"),
        "take-back": ("accepted",),
        "return": ("returned",),
    },
    "rejected": {
        "sort": ("accepted", "rejected"),
        "rework": ("rejected",),
        "reexamine": _JUDGED,
        "concession": ("conceded",),
        "scrap": ("scrapped",),
        "correct": _JUDGED,
        "answer": ("rejected",),
        "hold": ("held",),
        "void": _EARLIER,
        "amend": ("rejected",),
        "result": _JUDGED,
        "take-back": ("rejected",),
        "return": ("returned",),
    },
    "conceded": {
        "certify": ("conceded",),
        "fail": ("held",),
        "release": ("conceded",),
        "hold": ("held",),
        "scrap": ("scrapped",),
        "void": _EARLIER,
        "amend": ("conceded",),
        "result": ("conceded", "accepted"),
        "take-back": ("conceded",),
        "return": ("returned",),
    },
    "held": {
        "release": (*_EARLIER, "held"),
        "hold": ("held",),
        "sort": ("held",),
        "fail": ("held",),
        "scrap": ("scrapped",),
        "void": ("held",),
        "amend": ("held",),
        "result": ("held",),
        "concession": ("conceded",),
        "take-back": ("held",),
        "return": ("returned",),
    },
    "scrapped": {},
    "returned": {},
    "closed": {"void": ("open",)},
}

#: The steps that store an inspection.
INSPECTING: tuple[Step, ...] = (
    "inspect",
    "reexamine",
    "fail",
    "correct",
    "sort",
    "answer",
    "amend",
    "result",
    "import",
)
#: These follow from what is offered, and nobody chooses them.
UNCHOSEN: tuple[Step, ...] = ("fail", "answer", "result", "import")
#: The steps that judge the springs in the works afresh, without those that have left.
OF_THE_WORKS: tuple[Step, ...] = ("reexamine", "sort")
#: The states in which a lot is done with. No readings, hold or test result changes it.
FINAL: tuple[State, ...] = ("scrapped", "returned", "closed")
#: The states in which springs may leave.
DELIVERABLE: tuple[State, ...] = ("accepted", "conceded")

#: What is done to a lot, for a sentence such as "it can be sorted", and the command that does it.
WORDS: dict[Step, tuple[Message, str]] = {
    "inspect": (Message("step.inspect", "inspected"), "check --record"),
    "reexamine": (Message("step.reexamine", "re-examined"), "check --record --reexamined-by NAME"),
    "correct": (Message("step.correct", "corrected"), "correct"),
    "sort": (Message("step.sort", "sorted"), "dispose … sort"),
    "rework": (Message("step.rework", "reworked"), "dispose … rework"),
    "concession": (Message("step.concession", "conceded"), "dispose … concession"),
    "certify": (Message("step.certify", "certified"), "certify"),
    "hold": (Message("step.hold", "put on hold"), "hold"),
    "release": (Message("step.release", "released"), "release"),
    "scrap": (Message("step.scrap", "scrapped"), "dispose … scrap"),
    "void": (Message("step.void", "voided as a mistake"), "void"),
    "amend": (Message("step.amend", "amended"), "amend"),
    "take-back": (Message("step.take-back", "taken back from a delivery"), "dispose … take-back"),
    "return": (Message("step.return", "returned to its supplier"), "dispose … return"),
}
_SPOKEN = {
    "open": Message("state.open", "open"),
    "accepted": Message("state.accepted", "accepted"),
    "rejected": Message("state.rejected", "rejected"),
    "conceded": Message("state.conceded", "conceded"),
    "held": Message("state.held", "on hold"),
    "scrapped": Message("state.scrapped", "scrapped"),
    "returned": Message("state.returned", "returned"),
    "closed": Message("state.closed", "closed"),
}


def as_action(step: Step) -> Action:
    """Name a step that can be taken: with its command in a terminal, and by its word alone in the page."""
    done, command = WORDS[step]
    return Action("action.take-step", "{done} ({command})", "{done}", "lot", done=done, command=command)


def spoken(state: str) -> str:
    """Give a state's word for "the lot is …"."""
    return _SPOKEN.get(state, state)
