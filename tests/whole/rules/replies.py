"""What holds for every reply. The fronts check it as each one comes."""

import re
from tempfile import gettempdir

import httpx

from tests.whole.inputs import FILE_NAMES, WORDS

_NOT_FOR_A_PAGE = re.compile(
    rf"(?<![\w-])--[a-z]|SPRINGQC_|`|\btokens?\b|sqlite:|postgresql:|{re.escape(gettempdir())}|fault of springqc"
)


def check_exit(code: int, errors: str) -> None:
    assert code in (0, 1, 2, 3), errors


def check_status(response: httpx.Response) -> None:
    assert response.status_code < 500, f"{response.request.url}: {response.text}"


def check_wording(text: str) -> None:
    """No page mentions an option, a path, a token or a fault of springqc, unless a user has written it."""
    for words in (*WORDS, *FILE_NAMES):
        text = text.replace(words, "…")
    found = _NOT_FOR_A_PAGE.search(text)
    assert not found, f"a page says: {text[max(0, found.start() - 200) : found.end() + 200]}"
