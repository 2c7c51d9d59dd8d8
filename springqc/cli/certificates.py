"""Commands that issue and verify certificates."""

import getpass
import os
import sys
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from reports import Document, Facts, Paragraph
from springqc.base.errors import InputError, count
from springqc.base.files import read_file
from springqc.base.heats import joined
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.arguments import Group
from springqc.cli.output import check_pdf, check_target, present, progress, tell, write
from springqc.cli.records import opened


def _key_password() -> str | None:
    """From SPRINGQC_KEY_PASSWORD, or else from whoever sits at the terminal, if the company's key has one."""
    from springqc.documents.company import company_if_set

    password = os.environ.get("SPRINGQC_KEY_PASSWORD")
    if password is None and sys.stdin.isatty() and (company := company_if_set()) and company.key:
        from springqc.certificates.keys import needs_password

        return getpass.getpass("Password of the company's key: ") if needs_password(company) else None
    return password


def _new_password() -> str | None:
    password = os.environ.get("SPRINGQC_KEY_PASSWORD")
    if password is None and sys.stdin.isatty():
        password = getpass.getpass("Password for the new key (empty for none): ")
        if password and password != getpass.getpass("The same again: "):
            raise InputError(
                Message("command.passwords-differ", "the two passwords differ, so no key was made; try again")
            )
    return password


def key(
    public: Annotated[
        Path, Argument(metavar="[FILE]", help="Where to write the public certificate, which customers are given.")
    ] = Path("maker.pem"),
    new: Annotated[bool, Option("--new", help="Make a new key, although the company has one.")] = False,
    years: Annotated[int, Option(min=1, max=30, metavar="N", help="For how many years a new key is valid.")] = 5,
    force: o.Force = False,
    as_json: o.Json = False,
) -> None:
    """Make the key that signs your certificates, and write the public certificate to hand to customers.

    If the company has a key already, that one is kept and its public certificate is written.

    Example: springqc key maker.pem
    """
    from springqc.certificates import keys
    from springqc.documents.company import beside, load_company

    company = load_company()
    kept = keys.key_of(company, _key_password()) if company.key and not new else None
    if not (kept and public.is_file() and read_file(public).data == kept.public):
        check_target(public, [beside(company.key)] if company.key else [], replace=force)
    if (found := kept) is None:
        password = _new_password()
        company = keys.install(company, found := keys.new_key(company.name, years), password)
        tell(f"Made a key {'with' if password else 'without'} a password. Keep a copy of it, and give it to nobody.")
    found.check_valid_now(company.key)
    write(public, found.public)
    if found.warning:
        tell(f"Warning: {found.warning}")
    data = {"key": str(beside(company.key)), "name": found.name, "expires": found.expires}
    data |= {"fingerprint": found.fingerprint, "public": str(public), "new": kept is None}
    labels = {"key": "Secret key", "name": "Name", "expires": "Valid until", "fingerprint": "SHA-256 fingerprint"}
    advice = Paragraph(
        f"Give {public} to your customers. They run: springqc verify certificate.pdf --trust {public.name}"
    )
    present(Document("", [Facts([(label, data[name]) for name, label in labels.items()]), advice]), data, as_json)


@dataclass(frozen=True, kw_only=True)
class Particulars(Group):
    """What the certificate says beside the lot's record."""

    approver: Annotated[
        str, Option(metavar="NAME", help="Who approves the certificate. This person must be independent of production.")
    ]
    position: Annotated[str | None, Option(metavar="TEXT", help="The approver's position.")] = None
    customer: Annotated[str | None, Option(metavar="TEXT", help="The customer. By default it is the lot's.")] = None
    order: Annotated[str | None, Option(metavar="TEXT", help="The order. By default it is the lot's.")] = None
    delivery_note: Annotated[str | None, Option(metavar="TEXT", help="The number of the delivery note.")] = None
    heat: Annotated[
        list[str] | None, Option(metavar="TEXT", help="The steel's heat. By default it is the lot's. May be repeated.")
    ] = None
    remark: Annotated[str | None, Option(metavar="TEXT", help="A remark to print on the certificate.")] = None
    annex: Annotated[
        bool | None,
        Option(
            "--annex/--no-annex",
            help="Whether to print every reading too. By default the customer's entry decides.",
            show_default=False,
        ),
    ] = None
    type: Annotated[
        str | None,
        Option(metavar="2.1|2.2|3.1|3.2", help="The type in EN 10204. By default it is the customer's, or else 3.1."),
    ] = None
    language: o.Language = None
    witness: Annotated[str | None, Option(metavar="NAME", help="The second validator, for type 3.2.")] = None
    witness_for: Annotated[
        str | None, Option(metavar="ORGANISATION", help="The purchaser or the authority for whom the witness acts.")
    ] = None


def certify(
    which: o.Recorded,
    pdf: Annotated[Path, Option(metavar="FILE", help="Where to write the certificate.")],
    particulars: Particulars,
    correct: Annotated[
        str | None, Option(metavar="REASON", help="Issue a new revision in place of the last one, for this reason.")
    ] = None,
    as_json: o.Json = False,
    quantity: Annotated[
        int | None,
        Option(
            parser=o.springs("--quantity"),
            metavar="N",
            help="How many springs this delivery has. Without it, the whole lot is certified.",
        ),
    ] = None,
    replaces: Annotated[
        str | None,
        Option(
            metavar="NUMBER", help="The certificate that --correct replaces. Give it if its delivery note was wrong."
        ),
    ] = None,
    group: Annotated[
        str | None,
        Option(metavar="NAME", help="Deliver this group's springs: all that are in the works, or --quantity of them."),
    ] = None,
    springs: Annotated[
        list[str] | None,
        Option(metavar="IDS", help="Deliver these springs, with commas between their ids. May be repeated."),
    ] = None,
) -> None:
    """Issue the EN 10204 certificate of an accepted lot, or of one delivery from it.

    Example: springqc certify HS-2530 2611-A --pdf certificate.pdf --approver "Quality manager"
    """
    from springqc.base.config import validate
    from springqc.certificates.issuing import certify
    from springqc.documents.certificate import Details
    from springqc.records.lots.steps import life_of

    check_pdf(pdf, certificate=True)
    texts = vars(particulars) | {"heat": joined(particulars.heat or ())}
    given = {name: value for name, value in texts.items() if value or name in ("approver", "annex")}
    details = validate(Details, given, "certify")
    password = _key_password()
    with opened(which.db) as database, progress("Issuing the certificate"):
        with database.reading() as connection:
            result = life_of(connection, which.name).result
        for warning in result.warnings if result else ():
            tell(f"Warning: {warning}")
        issued = certify(
            database, which.name, details, quantity=quantity, correction=correct, replaces=replaces, password=password,
            group=group, springs=",".join(springs) if springs else None,
        )  # fmt: skip
    statement = issued.statement
    if issued.differs_from(details, quantity):
        tell(
            Message(
                "command.details-not-applied",
                "The details given now differ from the issued certificate's and were NOT applied; --correct REASON "
                "issues a revision.",
            )
        )
    if issued.warning:
        tell(f"Warning: {issued.warning}")
    try:
        write(pdf, issued.pdf)
    except InputError as error:
        stored = Message(
            "command.certificate-unwritten",
            "Certificate {certificate} is issued and on record. The same command writes it, with this number.",
            certificate=statement.title,
        )
        raise InputError([*error.faults, stored]) from error
    line = (
        f"Certificate {statement.title}, {'issued' if issued.new else 'as issued on'} {statement.issued_on}, "
        f"for {count(statement.quantity, 'spring')}, {'signed' if statement.signed else 'not signed'}"
    )
    listed = Facts([("Group", statement.group), ("Springs", ", ".join(statement.springs))])
    present(
        Document(line, [listed] if statement.springs else []),
        statement.to_dict() | {"new": issued.new, "warning": issued.warning},
        as_json,
    )


def verify(
    pdf: Annotated[Path, Argument(metavar="PDF", help="The certificate, as it was issued.", show_default=False)],
    trust: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help=(
                "The public certificate (PEM or DER) of the maker or of its authority. The check fails unless it "
                "vouches for the signer. May be repeated."
            ),
        ),
    ] = None,
    language: o.Language = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Check a certificate: its signature, its verdict, and the records if they are at hand.

    Example: springqc verify certificate.pdf --trust maker.pem
    """
    from springqc.certificates.verification_sheet import verification_sheet
    from springqc.certificates.verifying import verify
    from springqc.languages import Languages
    from springqc.records.address import database_url, exists, is_named

    languages = Languages.named(language)
    with opened(db) if is_named(db) or exists(database_url()) else nullcontext() as database:
        found = verify(read_file(pdf), database, trust or ())
    present(verification_sheet(found, languages), found.to_dict(), as_json)
    raise typer.Exit(0 if found.valid else 1)
