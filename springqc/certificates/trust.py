"""Whether a certificate's signature proves who made it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from springqc.base.messages import Action, Message, sentences
from springqc.documents.certificate import Statement
from springqc.records.names import loose

if TYPE_CHECKING:
    from springqc.certificates.signing import Signature

Distrust = Literal["unsigned", "broken", "untrusted", "other-name"]

_GIVE_TRUST = Action("action.trust", "give --trust", "ask the maker for its public certificate")


class Origin(NamedTuple):
    status: Literal["pass", "fail", "not-assessed"]
    detail: Message
    signed: bool = True
    signer: str | None = None
    #: None where the signer is trusted.
    distrust: Distrust | None = None


def same_name(one: str, other: str) -> bool:
    """Word for word, whatever the case and punctuation. A name that merely holds the other is someone else's.

    >>> same_name("Acme Springs Pvt. Ltd.", "ACME SPRINGS PVT LTD"), same_name("Acme Springs", "acme.springs")
    (True, False)
    """
    return [loose(word) for word in one.split()] == [loose(word) for word in other.split()]


def origin(pdf: bytes, statement: Statement, trust: Sequence[Path]) -> Origin:
    """Whoever gives `trust` asks for proof, so the lack of it then fails."""
    unproven: Literal["fail", "not-assessed"] = "fail" if trust else "not-assessed"
    if not (statement.signed or b"/ByteRange" in pdf):
        detail = Message(
            "signature.none", "The file is not signed, so nothing proves who made it or that its pages are unchanged."
        )
        return Origin(unproven, detail, signed=False, distrust="unsigned")
    from springqc.certificates.signing import check_signature

    found = check_signature(pdf, trust)
    if not found.intact:
        detail = Message(
            "signature.broken", "The signature is broken or missing: the file was changed after it was signed."
        )
        return Origin("fail", detail, signer=found.signer or None, distrust="broken")
    distrust, words = _standing(found, statement.issuer, bool(trust))
    unchanged = Message("signature.intact", "Unchanged since it was signed by {signer}.", signer=found.signer)
    detail = sentences(unchanged, words, *_when(found))
    return Origin("fail" if trust and distrust else "pass", detail, signer=found.signer, distrust=distrust)


def _standing(found: "Signature", issuer: str, asked: bool) -> tuple[Distrust | None, Message]:
    if found.flaw:
        return "untrusted", Message("trust.flawed", "The signer is NOT trusted: {flaw}.", flaw=found.flaw)
    if not found.vouched and asked:
        return "untrusted", Message(
            "trust.not-vouched",
            "The signer is NOT trusted: none of the certificates that you trust vouches for this key, whose SHA-256 "
            "fingerprint is {fingerprint}. Ask the maker about it.",
            fingerprint=found.fingerprint,
        )
    if not found.vouched:
        return "untrusted", Message(
            "trust.none-given",
            "The signer is NOT trusted: anyone can make a key in any name. Compare its SHA-256 fingerprint "
            "{fingerprint} with the maker's, or {remedy}.",
            fingerprint=found.fingerprint,
            remedy=_GIVE_TRUST,
        )
    if any(same_name(name, issuer) for name in found.names):
        return None, Message("trust.trusted", "The signer is trusted.")
    if found.vouched == "own":
        return None, Message(
            "trust.own-key", "The signer is trusted, because you gave this very key as that of {issuer}.", issuer=issuer
        )
    return "other-name", Message(
        "trust.other-name",
        "The authority vouches for the signer under another name than that of the issuer, {issuer}. If both are "
        "one company, ask it for its own public certificate, and trust that.",
        issuer=issuer,
    )


def _when(found: "Signature") -> list[Message]:
    if not (found.made and found.expires):
        return []
    told = [
        Message("signature.dated", "It was signed on {day}; that date is the signer's own word.", day=found.made.date())
    ]
    if found.made <= found.expires < datetime.now(UTC):
        told.append(
            Message("signature.key-expired-since", "The key has expired since, on {day}.", day=found.expires.date())
        )
    return told
