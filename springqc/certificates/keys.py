"""The company's signing key: making one, and telling whether one can be used."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from pathlib import PurePath

from springqc.base.errors import InputError, missing_extra
from springqc.base.files import File, make_folder, read_file, write_whole
from springqc.base.messages import Action, Message, Place
from springqc.documents.company import Company, beside, name_the_key

try:
    from cryptography import x509
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.hazmat.primitives.serialization import pkcs12
except ImportError as error:
    raise missing_extra("sign") from error

#: The least that a customer's check of a signature accepts.
FEWEST_BITS = {"RSA": 2048, "elliptic-curve": 256}
_NEW_BITS = 3072
#: How long a new key is valid, unless another time is asked for.
YEARS = 5
WARN_BEFORE = timedelta(days=31)
#: A key is valid from a day before it is made, since a customer's clock may be behind.
_CLOCKS = timedelta(days=1)
#: X.509 allows a name no more bytes than this.
_LONGEST_NAME = 64
#: Ends a sentence such as "make a new one …".
WHERE_KEYS_ARE_MADE = Action("action.new-key", "with `springqc key --new`", "under Settings", "settings")
_MAKE_ONE = Message("key.make-one", "make a new one {where}", where=WHERE_KEYS_ARE_MADE)
_PASSWORD = Action("setting.key-password", "its password in SPRINGQC_KEY_PASSWORD", "its password")


@dataclass(frozen=True)
class Key:
    private: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    #: The authorities' certificates that came with it.
    chain: list[x509.Certificate]

    @property
    def name(self) -> str:
        return self.certificate.subject.rfc4514_string()

    @property
    def expires(self) -> date:
        return self._end.date()

    @property
    def _end(self) -> datetime:
        return self.certificate.not_valid_after_utc

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def public(self) -> bytes:
        """What customers are given, as PEM."""
        return self.certificate.public_bytes(serialization.Encoding.PEM)

    @property
    def warning(self) -> Message | None:
        if self._end - datetime.now(UTC) >= WARN_BEFORE:
            return None
        return Message(
            "key.expires-soon",
            "The signing key expires on {day}. Make a new one {where}, and give its public certificate to your "
            "customers.",
            day=self.expires,
            where=WHERE_KEYS_ARE_MADE,
        )

    def check_valid_now(self, where: str) -> None:
        if self._end < (now := datetime.now(UTC)):
            raise InputError(
                Message(
                    "key.expired",
                    "the key expired on {day}; {remedy}",
                    _file(where),
                    day=self.expires,
                    remedy=_MAKE_ONE,
                )
            )
        if now < (start := self.certificate.not_valid_before_utc):
            raise InputError(
                Message(
                    "key.not-yet-valid",
                    "the key is valid only from {day}; check this computer's clock",
                    _file(where),
                    day=start.date(),
                )
            )

    def packed(self, password: str | None = None) -> bytes:
        """As PKCS#12."""
        lock = serialization.BestAvailableEncryption(password.encode()) if password else serialization.NoEncryption()
        return pkcs12.serialize_key_and_certificates(b"springqc", self.private, self.certificate, self.chain, lock)


def _file(name: str) -> Place:
    return Place(PurePath(name))


def _of_another_kind(file: File) -> InputError:
    return InputError(
        Message(
            "key.other-kind",
            "only RSA and ECDSA keys can sign a certificate; {remedy}",
            _file(file.name),
            remedy=_MAKE_ONE,
        )
    )


def _unpacked(file: File, password: str | None) -> pkcs12.PKCS12KeyAndCertificates:
    for attempt in dict.fromkeys([password.encode() if password else None, None]):
        try:
            return pkcs12.load_pkcs12(file.data, attempt)
        except ValueError:
            continue
        except UnsupportedAlgorithm as error:
            raise _of_another_kind(file) from error
    raise InputError(
        Message(
            "key.locked",
            "cannot be opened; check that it is a PKCS#12 key, and {password}",
            _file(file.name),
            password=_PASSWORD,
        )
    )


def needs_password(company: Company) -> bool:
    try:
        _unpacked(read_file(beside(company.key)), None)
    except InputError:
        return beside(company.key).is_file()
    return False


# Checking an RSA key takes a quarter of a second, and the home page looks at the key on every visit.
@lru_cache(maxsize=2)
def key_from(file: File, password: str | None) -> Key:
    """Refuses one whose signatures a customer's check would not accept, whatever its dates are."""
    found = _unpacked(file, password)
    if found.key is None or found.cert is None:
        raise InputError(
            Message(
                "key.incomplete",
                "must hold a private key and its certificate; {remedy}",
                _file(file.name),
                remedy=_MAKE_ONE,
            )
        )
    if not isinstance(found.key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise _of_another_kind(file)
    kind = "RSA" if isinstance(found.key, rsa.RSAPrivateKey) else "elliptic-curve"
    if found.key.key_size < FEWEST_BITS[kind]:
        raise InputError(
            Message(
                "key.weak",
                "the {kind} key is too weak, with {bits} bits, where {needed} are needed; {remedy}",
                _file(file.name),
                kind=kind,
                bits=found.key.key_size,
                needed=FEWEST_BITS[kind],
                remedy=_MAKE_ONE,
            )
        )
    uses = (x.value for x in found.cert.certificate.extensions if isinstance(x.value, x509.KeyUsage))
    if any(not (use.digital_signature or use.content_commitment) for use in uses):
        raise InputError(
            Message(
                "key.not-for-signing",
                "the key's certificate does not allow it to sign documents; {remedy}",
                _file(file.name),
                remedy=_MAKE_ONE,
            )
        )
    return Key(found.key, found.cert.certificate, [item.certificate for item in found.additional_certs])


def key_of(company: Company, password: str | None) -> Key:
    return key_from(read_file(beside(company.key)), password)


def new_key(name: str, years: int = YEARS) -> Key:
    """It vouches for itself, so each customer is handed its public certificate."""
    private, now = rsa.generate_private_key(65537, _NEW_BITS), datetime.now(UTC)
    short = name.encode()[:_LONGEST_NAME].decode(errors="ignore").strip()
    subject = x509.Name([x509.NameAttribute(oid, short) for oid in (x509.OID_ORGANIZATION_NAME, x509.OID_COMMON_NAME)])
    use = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(subject, subject, private.public_key(), x509.random_serial_number())
        .not_valid_before(now - _CLOCKS)
        .not_valid_after(now + timedelta(days=round(365.25 * years)))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(use, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(private.public_key()), critical=False)
        .sign(private, hashes.SHA256())
    )
    return Key(private, certificate, [])


def install(company: Company, key: Key, password: str | None = None) -> Company:
    """In the settings folder, under a name of its own, so that no earlier key is lost."""
    name = f"signing-key-{key.fingerprint[:8]}.p12"
    make_folder(beside(name).parent)
    write_whole(beside(name), key.packed(password), private=True)
    return name_the_key(company, name)
