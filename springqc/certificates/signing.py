"""Digital signatures, through pyHanko. Nothing here goes to the network."""

import io
import logging
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from functools import wraps
from pathlib import Path
from typing import Literal, NamedTuple, ParamSpec, TypeVar

from springqc.base.errors import InputError, missing_extra
from springqc.base.files import read_file
from springqc.base.messages import Message, Place
from springqc.certificates.keys import FEWEST_BITS, WHERE_KEYS_ARE_MADE, Key

# pyHanko imports kinds of key that are on their way out. We use none of them, and the user can do nothing about it.
warnings.filterwarnings("ignore", r".* is deprecated", UserWarning, r"pyhanko.*")

try:
    from asn1crypto import cms, x509
    from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
    from cryptography.hazmat.primitives.serialization import Encoding
    from pyhanko.keys import load_certs_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import fields, signers, validation
    from pyhanko.sign.general import SigningError
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext
    from pyhanko_certvalidator.registry import SimpleCertificateStore
    from pyhanko_certvalidator.util import get_pyca_cryptography_hash
except ImportError as error:
    raise missing_extra("sign") from error

# They log a traceback for each untrusted signer, which we report in words.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)

_NAMES = ("organization_name", "common_name")
P = ParamSpec("P")
T = TypeVar("T")


class Signature(NamedTuple):
    intact: bool
    signer: str = ""
    fingerprint: str = ""
    #: Whether a trusted certificate is the signer's own, or that of an authority which vouches for the signer.
    vouched: Literal["own", "authority"] | None = None
    #: The signer's organisation and common name.
    names: tuple[str, ...] = ()
    #: By the signer's own clock.
    made: datetime | None = None
    expires: datetime | None = None
    #: Why its key proves nothing, whoever vouches for it.
    flaw: Message | None = None


class _Signer(signers.Signer):
    """Signs with a key that is open already. pyHanko's own signer opens and checks it three more times, slowly."""

    def __init__(self, key: Key) -> None:
        own, *chain = (x509.Certificate.load(x.public_bytes(Encoding.DER)) for x in (key.certificate, *key.chain))
        authorities = SimpleCertificateStore.from_certs(chain)  # type: ignore[no-untyped-call]
        super().__init__(signing_cert=own, cert_registry=authorities)
        self._private = key.private

    async def async_sign_raw(self, data: bytes, digest_algorithm: str, dry_run: bool = False) -> bytes:
        digest = get_pyca_cryptography_hash(digest_algorithm)
        if isinstance(self._private, rsa.RSAPrivateKey):
            return self._private.sign(data, padding.PKCS1v15(), digest)
        return self._private.sign(data, ec.ECDSA(digest))


def _apart(work: Callable[P, T]) -> Callable[P, T]:
    """pyHanko starts an event loop, which fails in a thread that runs one already, as a notebook's does."""

    @wraps(work)
    def in_a_thread(*args: P.args, **keys: P.kwargs) -> T:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(work, *args, **keys).result()

    return in_a_thread


@_apart
def sign(pdf: bytes, key: Key) -> bytes:
    """The result is checked as a customer would check it, so that no key yields a certificate that fails there."""
    about = signers.PdfSignatureMetadata(
        field_name="Maker", subfilter=fields.SigSeedSubFilter.PADES, md_algorithm="sha256"
    )
    unusable = InputError(
        Message(
            "key.cannot-sign",
            "the key of {name} is of a kind that cannot sign; make one {where}",
            name=key.name,
            where=WHERE_KEYS_ARE_MADE,
        )
    )
    try:
        signer = _Signer(key)
        written = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), about, signer, output=io.BytesIO())
    except (ValueError, KeyError, NotImplementedError, SigningError) as error:
        raise unusable from error
    signed = bytes(written.getvalue())
    if not _checked(signed, [signer.signing_cert]).vouched:
        raise unusable
    return signed


def _roots(path: Path) -> list[x509.Certificate]:
    with suppress(ValueError, TypeError):
        if found := [root for root in load_certs_from_pemder_data(read_file(path).data) if root.subject.native]:
            return found
    raise InputError(
        Message(
            "trust.no-certificate",
            "this is not a certificate; give the public certificate of the maker or of its authority, as PEM or DER",
            Place(path),
        )
    )


@_apart
def check_signature(pdf: bytes, trust: Sequence[Path]) -> Signature:
    """Only the certificates in `trust` are trusted: a system's own roots vouch for web sites, not for makers."""
    return _checked(pdf, [root for path in trust for root in _roots(path)])


def _checked(pdf: bytes, roots: list[x509.Certificate]) -> Signature:
    """Keys are judged as of the time of signing, since a certificate is kept for longer than a key lasts."""
    try:
        (embedded,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        signer, made = embedded.signer_cert, embedded.self_reported_timestamp or datetime.now(UTC)
        usage = (
            KeyUsageConstraints(key_usage={"non_repudiation", "digital_signature"}, match_all_key_usages=False)
            if signer.key_usage_value
            else KeyUsageConstraints(key_usage=set())
        )
        context = ValidationContext(trust_roots=roots, allow_fetching=False, moment=made)
        status = validation.validate_pdf_signature(embedded, context, key_usage_settings=usage, skip_diff=True)
        whole = status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE
        envelope = pdf[embedded.byte_range[1] : embedded.byte_range[2]]
        if not (status.intact and status.valid and whole and _as_written(envelope, signer)):
            return Signature(False, signer.subject.human_friendly, signer.sha256.hex())
        flaw = _flaw(signer, made)
    # A damaged file can fail anywhere in the parsers, and in any way.
    except Exception:
        return Signature(False)
    own = any(root.sha256 == signer.sha256 for root in roots)
    named = (part["value"].native for rdn in signer.subject.chosen for part in rdn if part["type"].native in _NAMES)
    return Signature(
        intact=True,
        signer=signer.subject.human_friendly,
        fingerprint=signer.sha256.hex(),
        vouched=("own" if own else "authority") if status.trusted and not flaw else None,
        names=tuple(named),
        made=made,
        expires=signer.not_valid_after,
        flaw=flaw,
    )


def _flaw(signer: x509.Certificate, made: datetime) -> Message | None:
    if made > signer.not_valid_after:
        return Message(
            "signature.key-expired", "its key had expired on {day}, before it signed", day=signer.not_valid_after.date()
        )
    if made < signer.not_valid_before:
        return Message(
            "signature.key-not-yet-valid",
            "its key was not yet valid when it signed, but only from {day}",
            day=signer.not_valid_before.date(),
        )
    if signer.public_key.algorithm == "rsa" and signer.public_key.bit_size < FEWEST_BITS["RSA"]:
        return Message("signature.key-weak", "its key is too weak, with {bits} bits", bits=signer.public_key.bit_size)
    return None


def _as_written(contents: bytes, signer: x509.Certificate) -> bool:
    """A signature cannot cover itself, so its envelope and padding are compared with what signing writes."""
    envelope = cms.ContentInfo.load(bytes.fromhex(contents[1:-1].decode()))
    data = envelope["content"]
    (info,) = data["signer_infos"]
    digest = {"algorithm": "sha256"}
    expected = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": data["certificates"],
        "signer_infos": [
            {
                "version": "v1",
                "sid": {"issuer_and_serial_number": {"issuer": signer.issuer, "serial_number": signer.serial_number}},
                "digest_algorithm": digest,
                "signature_algorithm": {"algorithm": info["signature_algorithm"]["algorithm"].native},
                "signed_attrs": info["signed_attrs"],
                "signature": info["signature"].native,
            }
        ],
    }
    written = cms.ContentInfo({"content_type": "signed_data", "content": expected}).dump().hex().upper().encode()
    return bool(contents == b"<" + written.ljust(len(contents) - 2, b"0") + b">")
