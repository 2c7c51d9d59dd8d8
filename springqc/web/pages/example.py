"""The page that only the example works has: putting it back as it was."""

from fastapi import APIRouter, Request, Response

from springqc.web.common import Inspector, go, page

router = APIRouter(prefix="/reset")


@router.get("")
def ask(request: Request, _: Inspector) -> Response:
    return page(request, "example_reset")


@router.post("")
def reset(request: Request, _: Inspector) -> Response:
    request.state.example.reset()
    return go("/")
