"""The codes by which languages are named."""

import re

ENGLISH = "en"
#: A language with perhaps a script or a country, as in de, pt-br or zh-hant.
_CODE = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}")


def code_of(text: str) -> str | None:
    """Give a language's code in its one spelling, or None for a text that is no such code.

    >>> code_of("pt_BR"), code_of("../de")
    ('pt-br', None)
    """
    code = text.strip().lower().replace("_", "-")
    return code if _CODE.fullmatch(code) else None
