"""The customer's page: is this certificate genuine, and does it still stand? It needs no login, and stores nothing."""

from fastapi import APIRouter, Request, Response, UploadFile

from reports import Banner
from springqc.base.errors import InputError
from springqc.certificates.verifying import Verification, verify
from springqc.web.common import Records, inset, page, uploaded

router = APIRouter(prefix="/verify")

_ASK = "Ask the maker before you use the springs."
#: By the certificate's standing. Why it does not stand is the maker's to tell, so no reason is shown.
_SAID = {
    "stands": Banner(
        "GENUINE AND CURRENT", "good", ["This is the very file that was issued here, and it still stands."]
    ),
    "on hold": Banner("GENUINE, BUT ON HOLD", "bad", ["It was issued here, but its lot has been put on hold.", _ASK]),
    "withdrawn": Banner("GENUINE, BUT WITHDRAWN", "bad", ["It was issued here, but it no longer stands.", _ASK]),
    "outdated": Banner("GENUINE, BUT OUTDATED", "bad", ["It was issued here, but is to be issued anew.", _ASK]),
    "replaced": Banner("GENUINE, BUT REPLACED", "bad", ["It was issued here, but has a later revision. Ask for that."]),
    "changed": Banner("NOT GENUINE", "bad", ["It is not the file that was issued here under this number.", _ASK]),
    None: Banner("NOT ISSUED HERE", "bad", ["These records have no such certificate, or the file is damaged.", _ASK]),
}


def _banner(found: Verification) -> Banner:
    banner = _SAID["changed" if found.standing == "stands" and not found.valid else found.standing]
    if found.lot_on_hold and found.standing != "on hold":
        return Banner(banner.text, "bad", [*banner.lines, "Its lot is on hold too. Do not use the springs for now."])
    return banner


@router.get("")
def form(request: Request) -> Response:
    return page(request, "verify")


@router.post("")
def check(request: Request, database: Records, file: UploadFile) -> Response:
    try:
        found = verify(uploaded([file])[0], database)
    except InputError as error:
        return inset(request, "verified", banner=Banner("NOT A CERTIFICATE OF OURS", "bad", error.faults), said=None)
    genuine = found.standing not in (None, "changed")
    return inset(request, "verified", banner=_banner(found), said=found.certificate if genuine else None)
