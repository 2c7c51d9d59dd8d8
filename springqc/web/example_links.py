"""What keeps the example's pages from acting on the real works: their own addresses, and their own token."""

import re

from fastapi import Request

#: static/forms.js knows it too.
PREFIX = "/example"
#: A user's text cannot look like this in a page, since its quotation marks are escaped.
_ADDRESS = re.compile(r'\b(href|src|action|formaction)="(?=/(?!static/))')


def edition_of(request: Request) -> str:
    """Name the edition of the example that a request is for. It is empty for the real works."""
    return str(getattr(request.state, "edition", ""))


def form_token(request: Request, cookie: str) -> str:
    """Give the token of a page's forms. An example's is refused by the real works, and once it has been reset."""
    return f"{cookie}.{edition}" if (edition := edition_of(request)) else cookie


def leading_inside(html: str) -> str:
    """Make a page's addresses lead into the example. One that is written in single quotes is left as it is.

    >>> leading_inside('<a href="/lots"><img src="/static/icon.svg"></a>')
    '<a href="/example/lots"><img src="/static/icon.svg"></a>'
    """
    return _ADDRESS.sub(rf'\1="{PREFIX}', html)
