"""The switching state of each class, from the history of a part and its supplier."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from sampling import Outcome, State, outcome
from sampling.switching import Decision
from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.inspection.result import Inspection, worst
from springqc.records import stored
from springqc.records.database import Database, append, stamp
from springqc.records.names import key, named
from springqc.records.schema import inspections, switching, voids
from springqc.tolerances.limit import strictest_class

Event = dict[str, Any]
STRICTNESS = ("reduced", "normal", "tightened")

_OF_STREAM = sa.and_(switching.c.part_key == sa.bindparam("part"), switching.c.supplier_key == sa.bindparam("supplier"))
_OF_CLASS = _OF_STREAM & (switching.c.class_name == sa.bindparam("class_name"))
_LAST_STATE = sa.select(switching.c.state).where(_OF_CLASS).order_by(switching.c.id.desc()).limit(1)
_EVENTS = sa.select(switching.c.event, switching.c.inspection).where(_OF_CLASS).order_by(switching.c.id)
_FIRST_CLASS = sa.select(sa.func.min(switching.c.class_name)).where(_OF_STREAM)
_NEXT_CLASS = _FIRST_CLASS.where(switching.c.class_name > sa.bindparam("class_name"))


@dataclass(frozen=True)
class Stream:
    """The lots of one part from one supplier."""

    part: str
    supplier: str | None = None

    def _keys(self, class_: str = "") -> dict[str, str]:
        return {"part": key(self.part), "supplier": key(self.supplier), "class_name": class_}

    def state(self, connection: Connection, class_: str) -> State:
        last = connection.scalar(_LAST_STATE, self._keys(class_))
        return State(**json.loads(last)) if last else State()

    def states(self, connection: Connection) -> dict[str, State]:
        """Of every class that has a history. Each is found by one look into the index."""
        found: dict[str, State] = {}
        class_ = connection.scalar(_FIRST_CLASS, self._keys())
        while class_ is not None:
            found[class_] = self.state(connection, class_)
            class_ = connection.scalar(_NEXT_CLASS, self._keys(class_))
        return found

    def _log(
        self, connection: Connection, class_: str, event: Event, state: State, by: str, inspection: int | None = None
    ) -> None:
        append(
            connection, switching, part_key=key(self.part), supplier_key=key(self.supplier), class_name=class_,
            event=json.dumps(event), state=json.dumps(asdict(state)), who=by, at=stamp(), inspection=inspection,
        )  # fmt: skip

    def count(self, connection: Connection, result: Inspection, inspection: int, by: str) -> None:
        """A class that was counted before the inspection was corrected or answered is counted anew, in its place."""
        earlier = [stored.without_readings(connection, x) for x in stored.predecessors(connection, inspection)]
        counted = {class_ for x in earlier if x.verdict != "incomplete" for class_ in _outcomes(x)}
        for class_, event in _outcomes(result).items():
            if class_ not in counted and result.verdict != "incomplete":
                self._log(connection, class_, event, _after(self.state(connection, class_), event), by, inspection)
        if counted:
            self.recount(connection, by)

    def recount(self, connection: Connection, by: str) -> None:
        """Go through the history again, without the lots that are voided, and with each other lot as it now stands."""
        c = inspections.c
        own = (c.part_key == key(self.part), c.supplier_key == key(self.supplier), c.completes.is_not(None))
        following = dict(connection.execute(sa.select(c.completes, c.id).where(*own)).all())
        voided = set(connection.scalars(sa.select(voids.c.inspection)))
        for class_, before in self.states(connection).items():
            state = State()
            for text, counted in connection.execute(_EVENTS, self._keys(class_)).all():
                event, last = json.loads(text), counted
                while last in following:
                    last = following[last]
                if last != counted:
                    result = stored.without_readings(connection, last)
                    event = {} if result.verdict == "incomplete" else _outcomes(result).get(class_, {})
                state = state if last in voided else _after(state, event)
            if state != before:
                self._log(connection, class_, {}, state, by)

    def decide(self, database: Database, decision: Decision, by: str, class_: str | None = None) -> dict[str, State]:
        """Record a person's decision, for one class or for each to which it can apply."""
        by = named(by, Message("what.decider", "the name of the person who decides"))
        with database.writing() as connection:
            states = {name: state for name, state in self.states(connection).items() if class_ in (None, name)}
            if not states:
                raise RefusedError(
                    Message(
                        "severity.no-history",
                        "{part}: no lot is on record for this part, supplier and class; check them",
                        part=self.part,
                    )
                )
            # Where it applies to none, the first says why.
            chosen = {name: state for name, state in states.items() if state.allows(decision)} or states
            decided = {name: state.decide(decision, by) for name, state in chosen.items()}
            for name, state in decided.items():
                self._log(connection, name, {"decision": decision, "by": by}, state, by)
        return decided


def _after(state: State, event: Event) -> State:
    if "decision" in event:
        return state.decide(event["decision"], event["by"]) if state.allows(event["decision"]) else state
    if not event or state.severity == "discontinued":
        return state
    # A lot that passed a laxer plan than was due earns nothing; one that failed it counts all the more.
    if event["accepted"] and STRICTNESS.index(event["severity"]) < STRICTNESS.index(state.severity):
        return state
    return state.after(Outcome(event["accepted"], event["points"]))


def _outcomes(result: Inspection) -> dict[str, Event]:
    """Each class counts its own verdict, to which its variables plans and its tests on a few springs belong."""
    by_class = {name: [sample] for name, sample in result.classes.items()}
    strictest = strictest_class(x.class_ for x in result.characteristics.values())
    for name, sample in result.alone.items():
        # A slow test that was not made must not hide what the class's sample has shown.
        if name in result.scheme.variables or sample.verdict != "incomplete":
            listed = result.characteristics.get(name)
            by_class.setdefault(listed.class_ if listed else strictest or "major", []).append(sample)
    events = {}
    for class_, samples in by_class.items():
        if (verdict := worst([sample.verdict for sample in samples])) != "incomplete":
            accepted, plan = verdict == "accept", result.scheme.classes.get(class_)
            lot = (
                outcome(plan, accepted, samples[0].nonconforming, samples[0].stages_used)
                if plan
                else Outcome(accepted, 2 * accepted)
            )
            events[class_] = asdict(lot) | {"severity": result.scheme.severity.get(class_, "normal")}
    return events
