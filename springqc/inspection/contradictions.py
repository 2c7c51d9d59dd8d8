"""Where a sheet or the records contradict the part file or the lot's details, and the certificate hangs on it.

Each is one question with two answers. Either what was given stands, or the inspection is refused until that is put
right, so that nothing wrong goes on record.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sampling.tables import level_named
from springqc.base.errors import RefusedError, SpringQCError, some
from springqc.base.messages import Action, Message, Place
from springqc.doubts import CONTRADICTION, Inquiry, Question, among, quoted
from springqc.inspection.judge import judge
from springqc.inspection.request import Lot, Request
from springqc.inspection.scheme import Scheme, scheme_for
from springqc.measurements.forms.kinds import count_in
from springqc.measurements.readings import Claim, Cover, Readings
from springqc.measurements.scrutiny.identity import names_another_heat, other_revisions
from springqc.part import Part
from springqc.part.sampling import Sampling
from springqc.spring.materials import families_in
from springqc.tolerances import Limits

_GIVE_THE_SIZE = Action("action.give-lot-size", "give that with --lot-size", "change the lot size in the lot's details")
_GIVE_THE_HEAT = Action("action.give-heat", "give that with --heat", "change the heat in the lot's details")
_CORRECT_THE_PART = Action(
    "action.correct-part", "correct the part file", "correct the part's form, and begin the lot again", "part"
)
_USE_THAT_REVISION = Action(
    "action.use-revision",
    "check it with the part file of that revision",
    "begin the lot again by that revision",
    "part",
)


@dataclass(frozen=True)
class _Contradiction:
    where: Place
    text: Message
    #: What the answer depends on. It holds for every file of the lot that says the same.
    facts: tuple[str, ...]
    #: What follows if the given is right, and what is to be done if it is not.
    stands: Message
    remedy: Action
    #: The two answers: that the given is right, and that it is not.
    answers: tuple[str, str] = ("as-given", "sheet")
    #: Whether a rejection may be owed to the slip.
    may_reject_wrongly: bool = False


def ask_about(request: Request, part: Part, found: Limits, readings: Readings, inquiry: Inquiry) -> Readings:
    """Ask about each contradiction. Raises RefusedError once an answer says that what was given is wrong."""
    lot = request.lot
    other_size = _lot_size(part, found, lot, readings)
    contradictions = [
        _superseded(part, request.later_revision, lot),
        _revision(part, readings.claims, request.later_revision),
        _heat(lot, readings.claims),
        _material(part, readings.claims),
        _plan(part, found, lot, readings.claims),
        other_size,
    ]
    for each in filter(None, contradictions):
        if _is_open(each, inquiry) and each.may_reject_wrongly:
            readings = readings.doubting(Cover())
    if other_size:
        # A form's lot size is also one of its counts, and one fact gets one question.
        sizes = {(x.grid, x.cells, count_in(x.value)) for x in readings.claims if x.kind == "lot size"}
        rest = [x for x in readings.claims if x.kind != "count" or (x.grid, x.cells, int(x.value)) not in sizes]
        readings = replace(readings, claims=rest)
    return readings


def _is_open(found: _Contradiction, inquiry: Inquiry) -> bool:
    stands, falls = found.answers
    effects = {
        stands: found.stands,
        falls: Message("effect.given-is-wrong", "The lot is not judged like this; {remedy}.", remedy=found.remedy),
    }
    question = Question(CONTRADICTION, "", found.text, effects, place=found.facts)
    reply = inquiry.ask(found.where, "", question)
    if reply.answer == falls:
        raise RefusedError(
            Message(
                "contradiction.refused",
                'the lot is not judged, since the answer is "{answer}"; {remedy}. Nothing was changed. The question '
                "was: {question}",
                answer=falls,
                remedy=found.remedy,
                question=found.text,
            )
        )
    return reply.open


def _where(claims: Sequence[Claim]) -> Place:
    return among([claim.grid.at(claim.cells) for claim in claims])


def _values(claims: Sequence[Claim]) -> list[str]:
    return sorted({claim.value for claim in claims})


def _superseded(part: Part, later: str | None, lot: Lot) -> _Contradiction | None:
    """The part file is of revision A, and revision B is on record."""
    if later is None:
        return None
    text = Message(
        "question.superseded",
        "This is {title}, but revision {later} has superseded it on record: by which is this lot to be judged?",
        title=part.title,
        later=later,
    )
    stands = Message(
        "effect.earlier-revision", "The lot was ordered to {title}, and is judged by it.", title=part.title
    )
    facts = ("superseded", later, lot.number or "")
    return _Contradiction(part.place(), text, facts, stands, _USE_THAT_REVISION, ("earlier", "latest"))


def _revision(part: Part, claims: Sequence[Claim], later: str | None) -> _Contradiction | None:
    """The sheet says "Drawing revision: C", and the part file is of revision A."""
    others = [claim for claim in other_revisions(claims, part.revision) if claim.value != later]
    if not others:
        return None
    text = Message(
        "question.other-revision",
        "The sheet gives the revision as {said}, but this is {title}: to which was the lot made?",
        said=quoted(_values(others)),
        title=part.title,
    )
    stands = Message(
        "effect.own-revision",
        "It was made to {title}. The sheet's revision is a slip, or is not the drawing's.",
        title=part.title,
    )
    return _Contradiction(_where(others), text, ("revision", *_values(others)), stands, _USE_THAT_REVISION)


def _heat(lot: Lot, claims: Sequence[Claim]) -> _Contradiction | None:
    """The sheet says "Heat No: H-77", and the certificate would say H-88."""
    given = lot.heat
    others = [claim for claim in claims if given and claim.kind == "heat" and names_another_heat(claim.value, given)]
    if not given or not others:
        return None
    text = Message(
        "question.other-heat",
        "The sheet gives the heat as {said}, but the lot's is given as {given}: which is right?",
        said=quoted(_values(others)),
        given=quoted(given),
    )
    stands = Message("effect.own-heat", "The lot is of {given}, and of no other heat.", given=quoted(given))
    return _Contradiction(_where(others), text, ("heat", given, *_values(others)), stands, _GIVE_THE_HEAT)


def _material(part: Part, claims: Sequence[Claim]) -> _Contradiction | None:
    """The sheet says "Material: AISI 302", and the drawing has a patented wire."""
    if part.spring is None:
        return None
    stated = [(claim, families_in(claim.value)) for claim in claims if claim.kind == "material"]
    drawn = part.spring.material_title
    ours = families_in(part.spring.material or "") if stated else set()
    others = [claim for claim, families in stated if ours and families and families.isdisjoint(ours)]
    if not others:
        return None
    text = Message(
        "question.other-material",
        "The sheet gives the material as {said}, which is of another family than the part's {drawn}: what are the "
        "springs made of?",
        said=quoted(_values(others)),
        drawn=drawn,
    )
    stands = Message("effect.own-material", "They are made of {drawn}, and the sheet is wrong.", drawn=drawn)
    remedy = Action(
        "action.part-of-that-material",
        "check it with a part file that has that material",
        "begin the lot again by a part that has that material",
        "part",
    )
    return _Contradiction(_where(others), text, ("material", *_values(others)), stands, remedy)


def _scheme(part: Part, found: Limits, lot: Lot) -> Scheme | None:
    """Give the plans for a lot, or None where it can have none."""
    try:
        return scheme_for(part, found, lot.size, lot.severity or "normal")
    except SpringQCError:
        return None


def _demands(scheme: Scheme | None) -> object:
    """Give what a scheme asks of a lot, without the names that its plans go by."""
    if scheme is None:
        return None
    counted = {name: plan.stages for name, plan in scheme.classes.items()}
    estimated = {name: (plan.n, plan.k, plan.M) for name, plan in scheme.variables.items()}
    return counted, estimated, scheme.few


def _other_samplings(part: Part, claims: Sequence[Claim]) -> Iterator[tuple[list[Claim], Sampling]]:
    """Give the part's sampling as the sheet has it. A sheet may name only some of the classes' AQLs, or more."""
    own = part.sampling
    aqls = [claim for claim in claims if claim.kind == "aql" and float(claim.value)]
    stated = {float(claim.value) for claim in aqls}
    drawn = {item.class_: own.aql_of(item.class_) for item in part.characteristics.values()}
    unstated = [name for name, aql in drawn.items() if aql is not None and aql not in stated]
    if unstated and (others := [claim for claim in aqls if float(claim.value) not in drawn.values()]):
        strictest = min(float(claim.value) for claim in others)
        yield others, own.model_copy(update={"aql": own.aql | dict.fromkeys(unstated, strictest)})
    levels = {level_named(claim.value): claim for claim in claims if claim.kind == "level"}
    if own.level not in levels:
        yield from (([claim], own.model_copy(update={"level": level})) for level, claim in levels.items())


def _plan(part: Part, found: Limits, lot: Lot, claims: Sequence[Claim]) -> _Contradiction | None:
    """The sheet says "AQL 1.0", and the part file has 10. Where both give one plan, nothing is asked."""
    others = []
    for stating, sampling in _other_samplings(part, claims):
        as_stated = _scheme(part.model_copy(update={"sampling": sampling}), found, lot)
        if _demands(as_stated) != _demands(_scheme(part, found, lot)):
            others += stating
    if not others:
        return None
    said = sorted({claim.said for claim in others})
    own = Message(
        "words.aql-and-level",
        "AQL {aqls} at level {level}",
        aqls=some([f"{aql:g}" for aql in dict.fromkeys(part.sampling.aql.values())]),
        level=part.sampling.level,
    )
    text = Message(
        "question.other-plan",
        "The sheet says {said}, which gives another plan than the part's {own}: which does the contract name?",
        said=quoted(said),
        own=own,
    )
    stands = Message("effect.own-plan", "The contract names {own}, and the lot is judged by that.", own=own)
    return _Contradiction(_where(others), text, ("plan", *_values(others)), stands, _CORRECT_THE_PART)


def _lot_size(part: Part, found: Limits, lot: Lot, readings: Readings) -> _Contradiction | None:
    """The sheet says "Lot size: 500", and 50 was typed. Where both give one plan, nothing is asked."""
    stated = [(claim, count_in(claim.value)) for claim in readings.claims if claim.kind == "lot size"]
    schemes = {size: _scheme(part, found, replace(lot, size=size)) for _, size in stated if size and size != lot.size}
    own = _demands(_scheme(part, found, lot)) if schemes else None
    schemes = {size: scheme for size, scheme in schemes.items() if _demands(scheme) != own}
    if not schemes:
        return None
    sizes = [str(size) for size in sorted(schemes)]
    text = Message(
        "question.other-lot-size",
        "The sheet gives the lot size as {sizes}, which gives another plan than the {size} that was entered: how many "
        "springs has the lot?",
        sizes=some(sizes),
        size=lot.size,
    )
    stands = Message(
        "effect.own-lot-size", "It has {size}. The sheet's figure is wrong, or counts something else.", size=lot.size
    )
    where = _where([claim for claim, size in stated if size in schemes])
    may_pass = any(not _rejects(scheme, found, readings) for scheme in schemes.values() if scheme)
    facts = ("lot size", str(lot.size), *sizes)
    return _Contradiction(where, text, facts, stands, _GIVE_THE_SIZE, may_reject_wrongly=may_pass)


def _rejects(scheme: Scheme, found: Limits, readings: Readings) -> bool:
    """Say whether these readings stand against a lot of another size too, or cannot be that lot's."""
    return len(readings) > scheme.lot_size or judge(found, scheme, readings).verdict == "reject"
