"""Logging in and out."""

import threading
import time
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Request, Response

from springqc.base.messages import Message
from springqc.records import accounts
from springqc.records.names import key
from springqc.web.common import Records, go, page
from springqc.web.guard import LOGIN_COOKIE, cookie

router = APIRouter()

_LONGEST_WAIT = 900
_FORGET_AFTER = 3600


class Guesses:
    """After some free tries, each wrong password doubles the wait: for that name, and for that address."""

    def __init__(self) -> None:
        self._wrong: dict[str, tuple[int, float]] = {}
        #: One guess at a time, so that guesses sent together are counted, and hashing cannot fill the memory.
        self.lock = threading.Lock()

    def wait(self, who: str, free: int) -> float:
        now = time.monotonic()
        self._wrong = {name: entry for name, entry in self._wrong.items() if now - entry[1] < _FORGET_AFTER}
        count, last = self._wrong.get(who, (0, 0))
        return last + min(5 * 2.0 ** min(count - free, 20), _LONGEST_WAIT) - now if count >= free else 0

    def note(self, who: str, right: bool) -> None:
        self._wrong[who] = (0 if right else self._wrong.get(who, (0, 0))[0] + 1, time.monotonic())


def check_password(request: Request, database: Records, name: str, password: str) -> None:
    guesses: Guesses = request.app.state.guesses
    account, source = f"name {key(name)}", f"address {request.client.host if request.client else ''}"
    with guesses.lock:
        if (wait := max(guesses.wait(account, 5), guesses.wait(source, 30))) > 0:
            raise HTTPException(
                429,
                Message(
                    "login.too-many-tries",
                    "too many wrong passwords; try again in {seconds} seconds",
                    seconds=round(wait + 1),
                ),
            )
        right = accounts.password_fits(database, name, password)
        guesses.note(account, right)
        if not right:
            guesses.note(source, right)
            raise HTTPException(401, Message("login.wrong", "the name or the password is wrong"))


def logged_in(request: Request, database: Records, name: str, to: str = "/") -> Response:
    cookie(request, response := go(to), LOGIN_COOKIE, accounts.new_token(database, name, "login"))
    return response


def with_a_new_password(request: Request, database: Records, name: str, old: str, new: str) -> Response:
    """Change the password of whoever asks, and keep them logged in."""
    check_password(request, database, name, old)
    accounts.set_account(database, name, password=new)
    return logged_in(request, database, name)


@router.get("/login")
def login_page(request: Request) -> Response:
    return go("/") if request.state.user else page(request, "login")


@router.post("/login")
def login(
    request: Request, database: Records, name: Annotated[str, Form()], password: Annotated[str, Form()]
) -> Response:
    check_password(request, database, name, password)
    return logged_in(request, database, name)


@router.post("/logout")
def logout(request: Request, database: Records) -> Response:
    accounts.end_token(database, request.cookies.get(LOGIN_COOKIE, ""))
    (response := go("/login")).delete_cookie(LOGIN_COOKIE)
    return response
