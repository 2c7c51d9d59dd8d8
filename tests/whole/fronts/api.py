"""The JSON API."""

import httpx

from tests.whole.fronts.reply import Reply, questions_in
from tests.whole.model import PART, Lot, Reading, Sheet, part_file
from tests.whole.rules import replies


class Api:
    def __init__(self, client: httpx.Client, user: str) -> None:
        self.client = client
        self.user = user

    def _reply(self, response: httpx.Response) -> Reply:
        replies.check_status(response)
        data = response.json()
        return Reply(response.is_success, data.get("detail", ""), data, questions=questions_in(data))

    def get(self, path: str, **query: str | None) -> Reply:
        return self._reply(self.client.get(f"/api{path}", params=given(query)))

    def post(self, path: str, files: dict | None = None, **fields: object) -> Reply:
        return self._reply(self.client.post(f"/api{path}", data=given(fields) | {"by": self.user}, files=files))

    def download(self, path: str) -> bytes:
        return self.client.get(path).raise_for_status().content

    def check(self, revision: int, sheet: Sheet, **fields: object) -> Reply:
        return self.post("/check", upload(sheet) | {"part": ("part.toml", part_file(revision))}, **fields)

    def submit(self, revision: int, sheet: Sheet, details: dict, answers: list[str]) -> Reply:
        """The server chooses the revision."""
        return self.post("/lots", upload(sheet), **details, part_number=PART, answers=answers)

    def sort(self, lot: Lot, sheet: Sheet, answers: list[str]) -> Reply:
        return self.post(f"/lots/{lot.id}/dispose", upload(sheet), how="sort", answers=answers)

    def dispose(self, lot: Lot, how: str, words: dict[str, str], answers: list[str]) -> Reply:
        return self.post(f"/lots/{lot.id}/dispose", how=how, **words, answers=answers)

    def correct(self, lot: Lot, right: Reading, reason: str, answers: list[str]) -> Reply:
        return self.post(f"/lots/{lot.id}/correct", **slip(right), reason=reason, answers=answers)

    def amend(self, lot: Lot, words: dict[str, str], answers: list[str]) -> Reply:
        return self.post(f"/lots/{lot.id}/amend", **words, answers=answers)

    def hold(self, lot: Lot, reason: str) -> Reply:
        return self.post(f"/lots/{lot.id}/hold", reason=reason)

    def release(self, lot: Lot, reason: str, hold: int | None) -> Reply:
        return self.post(f"/lots/{lot.id}/release", reason=reason, removed=True, hold=hold)

    def heat(self, heat: str, action: str, reason: str) -> Reply:
        return self.post(f"/heat/{action}", heat=heat, reason=reason)

    def import_lots(self, register: str) -> Reply:
        return self.post("/past-lots", {"file": ("register.csv", register.encode())})

    def certify(self, lot: Lot, delivery: dict[str, object]) -> Reply:
        return self.post(f"/lots/{lot.id}/certificates", **delivery, approver=self.user)


def given(fields: dict) -> dict:
    return {name: value for name, value in fields.items() if value is not None}


def upload(sheet: Sheet) -> dict:
    return {"file": (sheet.name, sheet.text.encode())}


def slip(right: Reading) -> dict[str, str]:
    return {"spring": right.spring, "name": right.name, "value": right.text}
