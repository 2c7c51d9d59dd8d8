"""The commands, run in this process. The three fronts give the steps that they share the same names and arguments."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from springqc.cli import main
from tests.whole.fronts.reply import Reply, questions_in
from tests.whole.model import PART, Lot, Reading, Sheet, part_file
from tests.whole.rules import replies


class Command:
    def __init__(self, folder: Path, user: str) -> None:
        self.folder = folder
        self.user = user

    def run(self, *arguments: object, **options: object) -> Reply:
        words = [str(argument) for argument in arguments]
        for name, given in options.items():
            values = given if isinstance(given, list) else [given]
            words += [f"--{name.replace('_', '-')}={value}" for value in values if value is not None]
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:  # noqa: SIM117
            with pytest.raises(SystemExit) as stop:
                main(words)
        replies.check_exit(stop.value.code or 0, err.getvalue())
        data = json.loads(out.getvalue()) if "--json" in words and out.getvalue() else None
        return Reply(stop.value.code != 2, err.getvalue(), data, questions=questions_in(data))

    def _written(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def _on(self, lot: Lot, command: str, *arguments: object, **options: object) -> Reply:
        return self.run(command, PART, lot.number, *arguments, supplier=lot.record["supplier"], **options)

    def check(self, revision: int, sheet: Sheet, *flags: str, **options: object) -> Reply:
        part = self._written("part.toml", part_file(revision))
        return self.run("check", part, self._written(sheet.name, sheet.text), "--json", *flags, **options)

    def submit(self, revision: int, sheet: Sheet, details: dict, answers: list[str]) -> Reply:
        return self.check(revision, sheet, "--record", **details, answer=answers, by=self.user)

    def lot(self, lot: Lot) -> Reply:
        return self._on(lot, "lot", "--json")

    def sort(self, lot: Lot, sheet: Sheet, answers: list[str]) -> Reply:
        file = self._written(sheet.name, sheet.text)
        return self._on(lot, "dispose", "sort", file, "--json", answer=answers, by=self.user)

    def dispose(self, lot: Lot, how: str, words: dict[str, str], answers: list[str]) -> Reply:
        return self._on(lot, "dispose", how, "--json", **words, answer=answers, by=self.user)

    def correct(self, lot: Lot, right: Reading, reason: str, answers: list[str]) -> Reply:
        slip = (right.spring, right.name, right.text)
        return self._on(lot, "correct", *slip, "--json", reason=reason, answer=answers, by=self.user)

    def amend(self, lot: Lot, words: dict[str, str], answers: list[str]) -> Reply:
        return self._on(lot, "amend", "--json", **words, answer=answers, by=self.user)

    def hold(self, lot: Lot, reason: str) -> Reply:
        return self._on(lot, "hold", reason=reason, by=self.user)

    def release(self, lot: Lot, reason: str, hold: int | None) -> Reply:
        return self._on(lot, "release", "--removed", reason=reason, hold=hold, by=self.user)

    def heat(self, heat: str, action: str, reason: str) -> Reply:
        return self.run("heat", heat, **{action: reason}, by=self.user)

    def void(self, lot: Lot, reason: str) -> Reply:
        return self._on(lot, "void", reason=reason, by=self.user)

    def certify(self, lot: Lot, delivery: dict[str, object]) -> Reply:
        pdf = self.folder / f"certificate {lot.number} {lot.steps_taken}.pdf"
        return self._on(lot, "certify", **delivery, approver=self.user, pdf=pdf)

    def import_lots(self, register: str) -> Reply:
        return self.run("import", self._written("register.csv", register), by=self.user)
