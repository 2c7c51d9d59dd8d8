"""The questions of one inspection, each with the answer that fits it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, NamedTuple, TypeVar

from springqc.base.errors import InputError, some
from springqc.base.messages import Action, Message, Place, as_message
from springqc.doubts.answers import ANSWER_OPTION, Answers
from springqc.doubts.ids import id_of, shared_id_of
from springqc.doubts.model import Doubt, Question, either

#: Up to this many cases of one kind are asked about one by one. More are one question, or nobody would read them.
FEW = 5
KEPT_BY = "an answer kept for the part"
#: So many files are named where a question is about several.
_NAMED_FILES = 3
#: An answer that is known by its id alone is still found after so many further cases.
_LOOKED_BACK = 50

T = TypeVar("T")


def batches(cases: Sequence[T]) -> list[Sequence[T]]:
    """Give a few cases one by one, and many all together.

    >>> batches("ab"), batches("abcdefg")
    (['a', 'b'], ['abcdefg'])
    """
    return [cases[i : i + 1] for i in range(len(cases))] if len(cases) <= FEW else [cases]


def among(places: Sequence[Place]) -> Place:
    """Give the place of a question about several files. It names a few of them, and keeps them all."""
    first, *others = dict.fromkeys(places)
    sources = list(dict.fromkeys(place.source or place.file for place in places))
    if len(sources) == 1:
        return replace(first, also=tuple(others))
    return replace(first, source=some(sources, _NAMED_FILES), also=tuple(others))


class Reply(NamedTuple):
    #: The likelier answer, while the doubt is open.
    answer: str
    open: bool


class Asking(NamedTuple):
    """A question, with where it arose and what stands for those bytes."""

    where: Place
    digest: str
    question: Question


class _Case(NamedTuple, Generic[T]):
    subject: T
    #: The id that it has when it is asked about alone.
    id: str


@dataclass
class Inquiry:
    """Rules ask here and go on by the reply. There is no way to have a question passed over.

    Each case has an id of its own, which depends on no other file. A doubt that gathers many cases lists their ids,
    so that its answer stays with those very cases when more of them come.
    """

    #: What the part's drawing demands, so that an answer given for one part never fits another.
    subject: str = ""
    answers: Answers = field(default_factory=Answers)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    #: By a doubt's id, the places in which it arose and the ids of its cases.
    _places: dict[str, dict[Place, None]] = field(default_factory=dict)
    _cases: dict[str, set[str]] = field(default_factory=dict)
    #: By the id under which they would be gathered, the ids of the open cases that are alike.
    _alike: dict[str, dict[str, None]] = field(default_factory=dict)
    #: Every id by which one of the questions can be answered.
    _fitting: set[str] = field(default_factory=set)
    _indexed: "_OnRecord | None" = None

    def listed(self) -> list[Doubt]:
        return [self._with_its_cases(doubt) for doubt in self.doubts.values()]

    def kept(self, header: str | None) -> str | None:
        wanted = (header or "").casefold().split()
        return next((answer for name, answer in self.answers.kept.items() if name.casefold().split() == wanted), None)

    def ask(self, where: str | Place, digest: str, question: Question, wider: str | None = None) -> Reply:
        """Ask about one case. `digest` stands for the bytes in which the doubt arose.

        `wider` stands for more than those, such as all the lot's files. An answer to the question about that holds
        too, as the first releases asked it so.
        """
        own = id_of(self.subject, digest, question)
        gathering = self._gathering(question, wider)
        place = _placed(where, question)
        known = self._known([own, *self._on_record.covering(own), *gathering], question)
        name = known or own
        if not known and gathering and not self._kept_answer(question):
            name = self._gathered(own, gathering[0])
        return self._put(name, place, question, [own])

    def is_answered(self, digest: str, question: Question, wider: str | None = None) -> bool:
        """Say whether `ask` would find an answer, without asking."""
        if not self.answers.given and not self.answers.earlier:
            return False
        own = id_of(self.subject, digest, question)
        names = [own, *self._on_record.covering(own), *self._gathering(question, wider)]
        return any(name in self.answers.given or self._on_record.answered(name, question) for name in names)

    def _gathering(self, question: Question, wider: str | None) -> list[str]:
        names = [shared_id_of(self.subject, question)] if question.shared else []
        return names if wider is None else [*names, id_of(self.subject, wider, question)]

    def ask_each(
        self,
        subjects: Sequence[T],
        asking: Callable[[Sequence[T]], Asking],
        together: Callable[[Sequence[T]], list[Sequence[T]]] = batches,
        repeats_count: bool = False,
    ) -> Iterator[tuple[Sequence[T], Reply]]:
        """Ask about cases that may lie in many files. Those that were asked about before keep their questions.

        `asking` words the question about some of them, and `together` says which of the new ones share a question.
        With `repeats_count`, a case that has the very bytes of another is a case of its own.
        """
        cases = self._numbered(subjects, asking, repeats_count)
        settled: dict[str, list[_Case[T]]] = {}
        new: dict[int, _Case[T]] = {}
        for case in cases:
            names = [case.id, *self._on_record.covering(case.id)]
            if name := next(filter(self._is_known, names), None):
                settled.setdefault(name, []).append(case)
            else:
                new[id(case.subject)] = case
        for name, own in settled.items():
            yield self._ask_together(own, asking, name)
        waiting = list(together([case.subject for case in new.values()])) if new else []
        while waiting:
            group = [new[id(subject)] for subject in waiting.pop(0)]
            size = self._answered_at_first(group, asking)
            yield self._ask_together(group[:size], asking)
            if rest := [case.subject for case in group[size:]]:
                waiting += together(rest)

    def check_used(self, again: Callable[[Answers], "Inquiry"]) -> None:
        """Refuse an answer that fits no doubt, unless another answer has done away with its doubt.

        `again` goes through the same inspection with fewer answers, as the user did when they were asked.
        """
        given = self.answers.given
        asked = {doubt.id for doubt in self.answers.earlier}
        while unused := [name for name in given if name not in self._ids and name not in asked]:
            found = again(replace(self.answers, given={name: given[name] for name in given if name in asked}))._ids
            if found <= asked:
                remedy = Action(
                    "action.see-questions",
                    "run the command without it to see the questions",
                    "load the page again to see the questions",
                )
                raise InputError(
                    Message(
                        "answer.fits-nothing",
                        "{option} {ids}: fits no question on these files and this part; {remedy}",
                        option=ANSWER_OPTION,
                        ids=some(unused),
                        remedy=remedy,
                    )
                )
            asked |= found

    @property
    def _ids(self) -> set[str]:
        return self._fitting | self.doubts.keys()

    @property
    def _on_record(self) -> "_OnRecord":
        if self._indexed is None or self._indexed.doubts is not self.answers.earlier:
            self._indexed = _OnRecord(self.answers.earlier)
        return self._indexed

    def _is_known(self, name: str) -> bool:
        return name in self.answers.given or name in self._on_record.by_id

    def _known(self, names: list[str], question: Question) -> str | None:
        """Pick the id under which a question is answered, or else the one under which it is open on record."""
        self._fitting.update(names)
        given = (name for name in names if name in self.answers.given)
        answered = (name for name in names if self._on_record.answered(name, question))
        return next(given, None) or next(answered, None) or next(filter(self._is_known, names), None)

    def _gathered(self, own: str, gathering: str) -> str:
        """Give the id under which an open case is shown. Once there are many like it, they become one doubt."""
        alike = self._alike.setdefault(gathering, {})
        alike[own] = None
        if len(alike) <= FEW:
            return own
        for name in alike if gathering not in self.doubts else ():
            if name in self._places:
                self.doubts.setdefault(gathering, self.doubts.pop(name).model_copy(update={"id": gathering}))
                self._places.setdefault(gathering, {}).update(self._places.pop(name))
                self._cases.setdefault(gathering, set()).update(self._cases.pop(name))
        return gathering

    def _numbered(
        self, subjects: Sequence[T], asking: Callable[[Sequence[T]], Asking], repeats_count: bool
    ) -> list[_Case[T]]:
        cases = []
        seen: Counter[str] = Counter()
        for subject in subjects:
            _, digest, question = asking([subject])
            name = id_of(self.subject, digest, question)
            seen[name] += 1
            if repeats_count and seen[name] > 1:
                name = id_of(self.subject, f"{digest} {seen[name]}", question)
            cases.append(_Case(subject, name))
        return cases

    def _id_together(self, cases: Sequence[_Case[T]], asked: Asking) -> str:
        if len(cases) == 1:
            return cases[0].id
        name = id_of(self.subject, asked.digest, asked.question)
        own = {case.id for case in cases}
        # Further copies of a file have the same bytes as those that were asked about before.
        taken = self._cases.get(name) or self._on_record.cases_of(name)
        if taken and not own <= taken:
            return id_of(self.subject, "".join(sorted(own)), asked.question)
        return name

    def _answered_at_first(self, cases: Sequence[_Case[T]], asking: Callable[[Sequence[T]], Asking]) -> int:
        """Count the first cases that were asked about before the others came. If there are none, count them all."""
        unplaced = (self.answers.given.keys() | self._on_record.by_id.keys()) - self._ids
        for size in range(len(cases), 1, -1)[:_LOOKED_BACK] if unplaced else ():
            asked = asking([case.subject for case in cases[:size]])
            if self._id_together(cases[:size], asked) in unplaced:
                return size
            if asked.question.shared and shared_id_of(self.subject, asked.question) in unplaced:
                return size
        return len(cases)

    def _ask_together(
        self, cases: Sequence[_Case[T]], asking: Callable[[Sequence[T]], Asking], settled: str | None = None
    ) -> tuple[Sequence[T], Reply]:
        subjects = [case.subject for case in cases]
        asked = asking(subjects)
        question = asked.question
        names = [settled or self._id_together(cases, asked)]
        if question.shared:
            names.append(shared_id_of(self.subject, question))
        name = self._known(names, question) or (names[-1] if len(cases) > FEW else names[0])
        return subjects, self._put(name, _placed(asked.where, question), question, [case.id for case in cases])

    def _put(self, name: str, place: Place, question: Question, cases: list[str]) -> Reply:
        likely = question.likely or next(iter(question.answers))
        if name not in self.doubts:
            answer, by = self._answer(name, question)
            self.doubts[name] = Doubt(
                id=name,
                kind=question.kind,
                where=Message("doubt.where", "", place),
                question=as_message(question.text),
                answers=list(question.answers),
                effects={answer: as_message(effect) for answer, effect in question.answers.items()},
                likely=likely,
                answer=answer,
                by=by,
                changed=answer is not None and answer not in question.unchanged,
                header=question.header if question.keepable else None,
                keepable=list(question.keepable),
                against=question.against,
                teaches=question.teaches,
            )
        self._places.setdefault(name, {})[place] = None
        self._cases.setdefault(name, set()).update(cases)
        doubt = self.doubts[name]
        return Reply(doubt.answer or likely, doubt.open)

    def _with_its_cases(self, doubt: Doubt) -> Doubt:
        if doubt.id not in self._places:
            return doubt
        first, *others = self._places[doubt.id]
        where = doubt.where
        if others:
            place = replace(first, also=(*first.also, *(x for other in others for x in (other, *other.also))))
            sources = dict.fromkeys(other.source or other.file for other in others)
            sources.pop(first.source or first.file, None)
            if sources:
                also = some(list(sources), _NAMED_FILES)
                place = replace(place, more=Message("doubt.also", "also {files}", files=also))
            where = where.at(place)
        cases = self._cases[doubt.id]
        return doubt.model_copy(update={"where": where, "cases": [] if cases == {doubt.id} else sorted(cases)})

    def _answer(self, name: str, question: Question) -> tuple[str | None, str | None]:
        if (given := self.answers.given.get(name)) is not None:
            if (answer := _offered(question, str(given).strip())) is None:
                raise InputError(
                    Message(
                        "answer.not-offered",
                        '{option} {id}: "{given}" is no answer to that question; use {answers}',
                        option=ANSWER_OPTION,
                        id=name,
                        given=str(given),
                        answers=either(list(question.answers)),
                    )
                )
            return answer, self.answers.others.get(name) or (self.answers.by or "").strip()
        if question.answered:
            return question.answered
        if earlier := self._on_record.answered(name, question):
            return earlier.answer, earlier.by
        kept = self._kept_answer(question)
        return (kept, KEPT_BY) if kept else (None, None)

    def _kept_answer(self, question: Question) -> str | None:
        kept = _offered(question, self.kept(question.header) or "")
        return kept if kept in question.keepable else None


class _OnRecord:
    """The doubts that were asked earlier, by their own ids and by those of their cases."""

    def __init__(self, doubts: Sequence[Doubt]) -> None:
        self.doubts = doubts
        self.by_id: dict[str, list[Doubt]] = {}
        self._by_case: dict[str, list[str]] = {}
        for doubt in doubts:
            self.by_id.setdefault(doubt.id, []).append(doubt)
        for doubt in sorted(doubts, key=lambda doubt: doubt.open):
            for case in doubt.cases:
                self._by_case.setdefault(case, []).append(doubt.id)

    def covering(self, case: str) -> list[str]:
        return self._by_case.get(case, [])

    def cases_of(self, name: str) -> set[str]:
        return {case for doubt in self.by_id.get(name, ()) for case in doubt.cases}

    def answered(self, name: str, question: Question) -> Doubt | None:
        return next((doubt for doubt in self.by_id.get(name, ()) if doubt.answer in question.answers), None)


def _offered(question: Question, typed: str) -> str | None:
    return {answer.casefold(): answer for answer in question.answers}.get(typed.casefold())


def _placed(where: str | Place, question: Question) -> Place:
    if not isinstance(where, Place):
        where = Place(source=where) if isinstance(where, Message) else Place(where)
    return where if where.cells or not question.cells else replace(where, cells=question.cells)
