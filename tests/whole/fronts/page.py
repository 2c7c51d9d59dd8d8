"""The page's routes, called as its forms and scripts call them."""

from urllib.parse import quote

import httpx

from tests.whole.fronts.api import given, slip
from tests.whole.fronts.html import Html
from tests.whole.fronts.reply import Reply
from tests.whole.model import Lot, Reading
from tests.whole.rules import replies

_CSRF = "the-test-browser"


class Page:
    def __init__(self, client: httpx.Client, user: str) -> None:
        self.client = client
        self.user = user

    def _ask(self, method: str, path: str, **keys: object) -> Reply:
        name = quote(self.user)
        headers = {"cookie": f"springqc_csrf={_CSRF}; springqc_name={name}", "x-csrf-token": _CSRF, "x-name": name}
        response = self.client.request(method, path, headers=headers, **keys)
        replies.check_status(response)
        reply = Reply(not response.is_error, "", leads_to=response.headers.get("location", ""))
        kind = response.headers.get("content-type", "")
        if "html" in kind:
            reply.page = Html(response.text)
            reply.questions = reply.page.questions
            replies.check_wording(reply.page.text)
        elif "json" in kind:
            reply.data = response.json()
            reply.text = reply.data["detail"] if response.is_error else ""
            replies.check_wording(reply.text)
        if "x-inset" in response.headers:
            reply.done = False
        return reply

    def get(self, path: str) -> Reply:
        reply = self._ask("GET", path)
        assert reply.done, f"{path} does not open: {reply.text}"
        return reply

    def post(self, path: str, files: dict | None = None, /, **fields: object) -> Reply:
        return self._ask("POST", path, data=given(fields) | {"by": self.user}, files=files)

    def type(self, worksheet: int, cells: list[dict]) -> Reply:
        reply = self._ask("POST", f"/work/{worksheet}/cells", json=cells)
        for cell in reply.data if reply.done else ():
            replies.check_wording(cell["message"])
        return reply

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

    def void(self, lot: Lot, reason: str) -> Reply:
        return self.post(f"/lots/{lot.id}/void", reason=reason)

    def import_lots(self, register: str) -> Reply:
        return self.post("/past-lots", {"file": ("register.csv", register.encode())}, store=True)

    def certify(self, lot: Lot, delivery: dict[str, object]) -> Reply:
        return self.post(f"/lots/{lot.id}/certificate", **delivery, approver=self.user)
