"""Entering and voiding the results of tests, from a worksheet, a lot's page or a part's page."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Response

from springqc.library import lab_results
from springqc.web.api import Text
from springqc.web.api_lots import Needed
from springqc.web.api_results import Sent
from springqc.web.common import Actor, Approver, Records, go

router = APIRouter(prefix="/results")

_PAGES = re.compile(r"/(?:work|lots|parts)/\d+(?:/files)?", re.ASCII)


def _back_to(path: str | None) -> Response:
    return go(path if path and _PAGES.fullmatch(path) else "/")


@router.post("")
def enter(by: Actor, database: Records, sent: Sent, back: Text = None) -> Response:
    lab_results.enter(database, sent, by)
    return _back_to(back)


@router.post("/void")
def void(
    _: Approver, by: Actor, database: Records, number: Annotated[int, Form()], reason: Needed, back: Text = None
) -> Response:
    lab_results.void(database, number, by, reason)
    return _back_to(back)
