"""The customer's page: is this certificate genuine, and does it still stand? It needs no login, and stores nothing."""

import io
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile
from pypdf import PdfReader

from reports import Banner, Facts
from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.certificates.verifying import Verification, verify
from springqc.documents.certificate import Statement
from springqc.languages import Languages
from springqc.languages.offering import preferred
from springqc.web.common import Records, inset, page, uploaded

router = APIRouter(prefix="/verify")

_WORDS = {
    "title": Message("genuine.title", "Check a certificate"),
    "advice": Message(
        "genuine.advice",
        "Choose the PDF as you received it, and not a scan or a print. It is compared with the maker's records, and is "
        "not stored.",
    ),
    "file": Message("genuine.file", "The certificate's PDF"),
    "send": Message("genuine.send", "Check it"),
    "language": Message("genuine.language", "Language"),
}
_ASK = Message("genuine.ask", "Ask the maker before you use the springs.")
#: By the certificate's standing. Why it does not stand is the maker's to tell, so no reason is shown.
_SAID = {
    "stands": Banner(
        Message("genuine.current", "GENUINE AND CURRENT"),
        "good",
        [Message("genuine.current-why", "This is the very file that was issued here, and it still stands.")],
    ),
    "on hold": Banner(
        Message("genuine.on-hold", "GENUINE, BUT ON HOLD"),
        "bad",
        [Message("genuine.on-hold-why", "It was issued here, but its lot has been put on hold."), _ASK],
    ),
    "withdrawn": Banner(
        Message("genuine.withdrawn", "GENUINE, BUT WITHDRAWN"),
        "bad",
        [Message("genuine.withdrawn-why", "It was issued here, but it no longer stands."), _ASK],
    ),
    "outdated": Banner(
        Message("genuine.outdated", "GENUINE, BUT OUTDATED"),
        "bad",
        [Message("genuine.outdated-why", "It was issued here, but is to be issued anew."), _ASK],
    ),
    "replaced": Banner(
        Message("genuine.replaced", "GENUINE, BUT REPLACED"),
        "bad",
        [Message("genuine.replaced-why", "It was issued here, but has a later revision. Ask for that.")],
    ),
    "changed": Banner(
        Message("genuine.changed", "NOT GENUINE"),
        "bad",
        [Message("genuine.changed-why", "It is not the file that was issued here under this number."), _ASK],
    ),
    None: Banner(
        Message("genuine.unknown", "NOT ISSUED HERE"),
        "bad",
        [Message("genuine.unknown-why", "These records have no such certificate, or the file is damaged."), _ASK],
    ),
}
_HELD_TOO = Message("genuine.held-too", "Its lot is on hold too. Do not use the springs for now.")
_NONE_OF_OURS = Message("genuine.none-of-ours", "NOT A CERTIFICATE OF OURS")


def _banner(found: Verification) -> Banner:
    banner = _SAID["changed" if found.standing == "stands" and not found.valid else found.standing]
    if found.lot_on_hold and found.standing != "on hold":
        return Banner(banner.text, "bad", [*banner.lines, _HELD_TOO])
    return banner


def _facts(said: Statement) -> Facts:
    return Facts(
        [
            (Message("genuine.certificate", "Certificate"), said.title_in_words),
            (Message("genuine.issuer", "Issued by"), said.issuer),
            (Message("genuine.issued-on", "Issued on"), said.issued_on),
            (Message("genuine.part", "Part"), said.part),
            (Message("genuine.lot", "Lot"), said.lot),
            (Message("genuine.quantity", "Quantity"), said.quantity),
            (Message("genuine.delivery-note", "Delivery note"), said.details.delivery_note),
            (Message("genuine.heat", "Heat number"), said.details.heat),
        ]
    )


def _concession(said: Statement) -> Message | None:
    if not said.concession:
        return None
    return Message(
        "genuine.concession",
        "It was issued under the concession {reference}, and claims no conformity.",
        reference=said.concession,
    )


def _wanted(request: Request, chosen: str) -> str | None:
    return chosen or preferred(request.headers.get("accept-language", ""))


def _languages(name: str | None) -> Languages:
    """Fall back on English. A customer cannot mend a catalogue, and must still learn that a lot is on hold."""
    try:
        return Languages.named(name, "page")
    except InputError:
        return Languages.english("page")


def _language_of(certificate: File) -> str:
    """Read the language of a file that is known to be one that was issued here."""
    return str(PdfReader(io.BytesIO(certificate.data)).root_object.get("/Lang", ""))


@router.get("")
def form(request: Request, language: str = "") -> Response:
    languages = _languages(_wanted(request, language))
    chosen = languages.code if language else ""
    return page(request, "verify", words=_WORDS, languages=languages, chosen=chosen, page_language=languages.first.code)


@router.post("")
def check(request: Request, database: Records, file: UploadFile, language: Annotated[str, Form()] = "") -> Response:
    wanted = _wanted(request, language)
    try:
        given = uploaded([file])[0]
        found = verify(given, database)
    except InputError as error:
        return _answer(request, _languages(wanted), Banner(_NONE_OF_OURS, "bad", error.faults))
    if found.standing in (None, "changed"):
        return _answer(request, _languages(wanted), _banner(found))
    return _answer(request, _languages(wanted or _language_of(given)), _banner(found), found.certificate)


def _answer(request: Request, languages: Languages, banner: Banner, said: Statement | None = None) -> Response:
    return inset(
        request,
        "verified",
        language=languages.first.code,
        banner=languages.worded(banner),
        facts=said and languages.worded(_facts(said)),
        concession=said and languages.worded(_concession(said)),
    )
