"""The works in which the lots are inspected: its records, its server, its people, and a diary of what they did."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from random import Random
from tempfile import mkdtemp

import httpx

from springqc.records.database import Database
from tests.springqc.web.conftest import running
from tests.whole.fronts.api import Api
from tests.whole.fronts.command import Command
from tests.whole.fronts.page import Page
from tests.whole.fronts.reply import Reply
from tests.whole.inputs import Inputs
from tests.whole.model import SUPPLIER, USERS, Lot, part_file


class World:
    def __init__(self, dice: Random, folder: Path, empty_records: Callable[[], None]) -> None:
        self.dice = dice
        self.inputs = Inputs(dice)
        self.folder = Path(mkdtemp(dir=folder))
        #: Leaves an empty database under SPRINGQC_DB.
        self.empty_records = empty_records
        self.user = USERS[0]
        self.revision = 0
        self.lots: list[Lot] = []
        self.diary: list[str] = []
        self._running = ExitStack()
        Path(os.environ["SPRINGQC_COMPANY"]).write_text('name = "Spring Works"\n')

    def start(self) -> None:
        address = self._running.enter_context(running())
        client = httpx.Client(base_url=address, trust_env=False, verify=False, timeout=60)
        self.client = self._running.enter_context(client)
        #: The rig's way to the records.
        self.database = self._running.enter_context(Database())

    def stop(self) -> None:
        self._running.close()

    @property
    def command(self) -> Command:
        return Command(self.folder, self.user)

    @property
    def page(self) -> Page:
        return Page(self.client, self.user)

    @property
    def api(self) -> Api:
        return Api(self.client, self.user)

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def note(self, text: str) -> None:
        self.diary.append(f"    {text}")

    def noted(self, what: object, reply: Reply) -> Reply:
        """Write a request and what came of it into the diary."""
        self.note(f"{what} -> {reply.leads_to or ('done' if reply.done else 'refused')} {reply.text.strip()}")
        return reply

    def by_any_front(self, action: str, *arguments: object) -> Reply:
        """Take a step by one of the fronts that have it."""
        return self._call(self._front_with(action), action, arguments)

    def answering(self, action: str, *arguments: object) -> list[Reply]:
        """Take a step by one of the fronts, and mostly take it again with answers for as long as it asks."""
        front = self._front_with(action)
        answers: list[str] = []
        replies = [self._call(front, action, (*arguments, answers))]
        while replies[-1].questions and len(replies) < 4 and self.chance(0.85):
            answers += [f"{doubt}={self.dice.choice(offered)}" for doubt, offered in replies[-1].questions.items()]
            replies.append(self._call(front, action, (*arguments, answers)))
        return replies

    def _front_with(self, action: str) -> object:
        return self.dice.choice([front for front in (self.command, self.page, self.api) if hasattr(front, action)])

    def _call(self, front: object, action: str, arguments: tuple) -> Reply:
        said = [getattr(argument, "text", argument) for argument in arguments if not isinstance(argument, Lot)]
        return self.noted(f"{type(front).__name__}.{action} {said}", getattr(front, action)(*arguments))

    def add_revision(self) -> None:
        self.revision += 1
        files = {"file": ("part.toml", part_file(self.revision))}
        assert self.page.post("/parts/import", files, reason="new limits").done

    def add_lot(self) -> Lot:
        number = self.dice.choice(("L{}", "Партия {}", "{{lot}} & {}")).format(101 + len(self.lots))
        self.lots.append(Lot(number, self.dice.choice((None, SUPPLIER))))
        return self.lots[-1]
